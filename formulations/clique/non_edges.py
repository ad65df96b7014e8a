"""The textbook model: maximise Σ x subject to x[u] + x[v] <= 1 for each pair that is no edge."""

import numpy as np

from seqopt.formulations.clique.choice import choose_most, estimate, non_edge_matrix
from seqopt.formulations.core.formulation import Formulation, nonzeros
from seqopt.formulations.core.model import Formulated, Model
from seqopt.instances.problems.clique import Clique


def build(instance: Clique) -> Formulated:
    u, v = np.nonzero(np.triu(non_edge_matrix(instance)))
    model = Model()
    x = model.binaries("x", len(instance.vertices))
    model.require("non_edge", x[u] + x[v] <= 1)
    return choose_most(instance, model, x)


NON_EDGES = Formulation(
    "non-edges", "a row per missing edge", build, nonzeros(estimate), reach=3000
)
