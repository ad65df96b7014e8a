"""What Python users pass by mistake gets an InputError, and never a wrong answer."""

import numpy as np
import pandas
import pytest

import seqopt

PAIR = seqopt.LCS(["ABAC", "BACA"])
NAMED = {"x": "ACGT", "y": "ACGA"}
MISTAKES = {
    "dict": (lambda: seqopt.LCS(NAMED), r"\.values\(\)"),
    "dict of candidates": (lambda: seqopt.DiverseSet(NAMED), r"\.values\(\)"),
    "dict of letters": (lambda: seqopt.DSSSP(NAMED, node_cost=1), r"\.values\(\)"),
    "dict of rows": (lambda: seqopt.lcs_matrix(NAMED), r"\.values\(\)"),
    "dict of neighbours": (lambda: seqopt.Clique({1: [2]}), "networkx"),
    "table": (lambda: seqopt.LCS(pandas.DataFrame({"id": ["a"], "seq": ["AC"]})), "columns"),
    "no list": (lambda: seqopt.LCS("AB", "BA"), "one list"),
    "bytes and text": (lambda: seqopt.lcs_length(b"AC", "AC"), "bytes with text"),
    "bytes in an instance": (lambda: seqopt.LCS([b"AC", "AC"]), "bytes with text"),
    "byte strings": (lambda: seqopt.lcs_length(np.array(["A"], "S1"), b"A"), "cannot compare"),
    "short triple": (lambda: seqopt.ThreeDM([(1, 2)]), "too few items"),
    "pairs as costs": (lambda: seqopt.DSSSP(["a"], costs={("a", "b"): 2}), "EditCosts"),
    "a third": (lambda: seqopt.solve(seqopt.DSSSP(["ab cd"] * 99, node_cost=1 / 3)), '"1/3"'),
    "named alphabet": (lambda: seqopt.estimate_gamma("dna"), "size of the alphabet"),
    "float length": (lambda: seqopt.estimate_gamma(length=1e3), "the length"),
    "instance as graph": (lambda: seqopt.plot_graph(PAIR), "all_lcs"),
    "dict as result": (lambda: seqopt.verify(PAIR, {}), "load_result"),
    "result as tree": (lambda: seqopt.tree_distance(*[seqopt.solve(PAIR)] * 2), r"\.solution"),
}


@pytest.mark.parametrize("name", MISTAKES)
def test_the_error_says_what_to_pass(name):
    call, advice = MISTAKES[name]
    with pytest.raises(seqopt.InputError, match=advice):
        call()


def test_numpy_integers_serve_wherever_integers_do():
    one, four = np.int64(1), np.int64(4)
    assert seqopt.solve(PAIR, threads=one, seed=four).objective == 3
    assert (
        seqopt.generate("random", seed=one).to_json() == seqopt.generate("random", seed=1).to_json()
    )
    assert seqopt.gamma_bound(window=four).lower_bound == 0.758576
    assert seqopt.significance("AC", "CA", shuffles=four).shuffles == 4
