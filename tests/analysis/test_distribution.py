from collections import Counter
from itertools import product

import pytest

import seqopt
from seqopt.exact.lcs.brute_force import longest_common
from seqopt.runtime.budget import Budget

CASES = [(0, 0, "01"), (0, 3, "01"), (2, 2, "a"), (5, 4, "01"), (3, 4, "xyz"), (2, 3, "TGCAN")]


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(("n", "m", "letters"), CASES)
def test_against_brute_force_with_no_symmetry(n, m, letters, threads):
    pairs, budget = product(product(letters, repeat=n), product(letters, repeat=m)), Budget()
    expected = Counter("".join(word) for pair in pairs for word in longest_common(pair, budget))
    assert Counter(seqopt.lcs_distribution(n, m, letters, threads=threads)) == expected


def test_against_the_graph_of_all_lcs():
    strings = ["".join(word) for word in product("01", repeat=4)]
    expected = Counter(word for pair in product(strings, strings) for word in seqopt.all_lcs(pair))
    assert seqopt.lcs_distribution(4, 4) == expected


def test_the_reports_figure_4_13():
    assert seqopt.lcs_distribution(3, 4)["1"] == 11


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((-1, 2), "length"),
        ((2.5, 2), "length"),
        ((2, 2, 0), "alphabet"),
        ((2, 2, "AA"), "distinct"),
        ((16, 16), "pairs to visit"),
        ((6, 6, 20), "strings to list"),
    ],
)
def test_bad_or_oversized_input(arguments, cause):
    with pytest.raises(seqopt.InputError, match=cause):
        seqopt.lcs_distribution(*arguments)
