"""Maximise Σ x subject to Σ x[I] <= 1 for maximal independent sets I that cover all non-edges.

It has fewer rows than `non-edges`, and a tighter relaxation.
"""

from collections.abc import Iterator

import numpy as np

from seqopt.formulations.clique.choice import choose_most, estimate, non_edge_matrix
from seqopt.formulations.core.formulation import Formulation, nonzeros
from seqopt.formulations.core.model import Formulated, Model
from seqopt.instances.problems.clique import Clique
from seqopt.instances.values.codes import Array


def build(instance: Clique) -> Formulated:
    sets = list(_covering_sets(non_edge_matrix(instance)))
    members = np.array([vertex for chosen in sets for vertex in chosen], np.int64)
    row = np.repeat(np.arange(len(sets)), np.array(list(map(len, sets)), np.int64))
    model = Model()
    x = model.binaries("x", len(instance.vertices))
    model.require("independent", x[members].sum_by(row, len(sets)) <= 1)
    return choose_most(instance, model, x)


def _covering_sets(non_edges: Array) -> Iterator[list[int]]:
    """Independent sets that cover all non-edges, each grown greedily to cover most new ones."""
    uncovered = non_edges.copy()
    for first in range(len(non_edges)):
        while uncovered[first].any():
            chosen = [first]
            fits = non_edges[first].copy()
            gain = uncovered[first].astype(np.int64)
            while fits.any():
                chosen.append(vertex := int(np.where(fits, gain, -1).argmax()))
                fits &= non_edges[vertex]
                gain += uncovered[vertex]
            uncovered[np.ix_(chosen, chosen)] = False
            yield chosen


INDEPENDENT_SETS = Formulation(
    "independent-sets",
    "a row per independent set of a cover",
    build,
    nonzeros(estimate),
    reach=6000,
)
