"""What the clique formulations share: a binary per vertex, and the objective."""

import numpy as np

from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.core.numbering import numbered
from seqopt.instances.problems.clique import Clique, CliqueSolution
from seqopt.instances.values.codes import Array


def non_edge_matrix(instance: Clique) -> Array:
    """The matrix of the pairs of different vertices that are no edge."""
    (_, ends), _ = numbered([instance.vertices, (end for edge in instance.edges for end in edge)])
    matrix = ~np.eye(len(instance.vertices), dtype=np.bool_)
    matrix[ends[::2], ends[1::2]] = matrix[ends[1::2], ends[::2]] = False
    return matrix


def choose_most(instance: Clique, model: Model, x: Linear) -> Formulated:
    """Maximise Σ x; or, given k, require Σ x >= k."""
    if instance.k is None:
        model.maximize(x.sum())
    else:
        model.require("at_least_k", x.sum() >= instance.k)

    def decode(values: Array) -> CliqueSolution:
        chosen = np.flatnonzero(x.value(values) > 0.5)
        return CliqueSolution(vertices=[instance.vertices[v] for v in chosen])

    def encode(solution: CliqueSolution) -> list[tuple[Linear, list[bool]]]:
        chosen = set(solution.vertices)
        return [(x, [vertex in chosen for vertex in instance.vertices])]

    return Formulated(model, decode, encode)


def estimate(instance: Clique) -> int:
    """The nonzeros of `non-edges`, plus n: two for each pair of vertices that is no edge."""
    n = len(instance.vertices)
    return n * n - 2 * len(instance.numbered_edges())
