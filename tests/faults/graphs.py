"""Faults for `clique` and `3dm`."""

import numpy as np

from faults.common import EAGER_PRUNING
from faults.planting import Case, Fault, result_becomes, returns
from seqopt import Clique, ThreeDM

TRIANGLE = Case(Clique([(1, 2), (2, 3), (1, 3), (3, 4)]), 3)
MATCHING = Case(ThreeDM([("a", "p", "x"), ("b", "q", "y"), ("a", "q", "y"), ("b", "p", "y")]), 2)


def clique_faults():
    no_edges = {"instances.problems.clique:Clique.adjacency": result_becomes(np.zeros_like)}
    return [
        Fault("adjacency matrix", TRIANGLE, "auto branch-and-bound tabu", no_edges),
        Fault("clique search", TRIANGLE, "auto branch-and-bound", EAGER_PRUNING),
    ]


def matching_faults():
    one_lost = {
        "instances.problems.three_dm.instance:ThreeDM.numbered_triples": result_becomes(
            lambda triples: triples[1:]
        )
    }
    gives_up = {"exact.three_dm.exact_cover:exact_cover": returns(None)}
    return [
        Fault("numbered triples", MATCHING, "auto exact-cover", one_lost),
        Fault("exact-cover search", MATCHING, "auto exact-cover", gives_up),
    ]
