"""The second construction of the graph of all LCSs, against brute force and the kernel."""

import pytest

import seqopt
from seqopt.exact.diverse.plain_graph import of_all_lcss
from seqopt.exact.lcs.brute_force import longest_common
from seqopt.runtime.budget import Budget
from seqopt.solvers.algorithms.diverse.audit import audit_graph
from support import random_strings


def spelled(graph, state):
    if not (moves := graph.moves(state)):
        return [()]
    return [(symbol, *rest) for symbol, after in moves.items() for rest in spelled(graph, after)]


@pytest.mark.parametrize("count", [2, 3])
def test_it_spells_each_lcs_once(count):
    for seed in range(100):
        strings = random_strings(seed, count, longest=10)
        graph = of_all_lcss(strings, Budget())
        expected = {tuple(word) for word in longest_common(strings, Budget())}
        assert sorted(spelled(graph, graph.start)) == sorted(expected), seed


@pytest.mark.parametrize("length", [63, 64, 65, 700])
def test_the_kernels_graph_passes_the_audit(length):
    strings = seqopt.generate("random", length=length, seed=length).strings
    assert audit_graph(seqopt.DiverseLCS(strings), Budget()) is None
