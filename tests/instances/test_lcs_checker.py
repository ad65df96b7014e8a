import pytest

from seqopt import LCS, InvalidSolutionError, LCSSolution

INSTANCE = LCS(["ABAC", "BACA"])


def test_a_valid_witness_has_its_length_as_value():
    assert INSTANCE.evaluate(LCSSolution(subsequence="BA", positions=[[1, 2], [0, 3]])) == 2


@pytest.mark.parametrize(
    ("subsequence", "positions", "cause"),
    [
        ("BA", [[1, 2]], "1 lists of positions for 2"),
        ("BAC", [[1, 2], [0, 1]], "2 positions for 3 symbols"),
        ("AB", [[0, 1], [1, 0]], "do not increase"),
        ("AA", [[0, 0], [1, 3]], "do not increase"),
        ("C", [[-1], [2]], "outside sequence 1"),
        ("C", [[3], [4]], "outside sequence 2"),
        ("C", [[3], [3]], "has 'A' at 3"),
    ],
)
def test_each_way_of_being_wrong_is_caught(subsequence, positions, cause):
    with pytest.raises(InvalidSolutionError, match=cause):
        INSTANCE.evaluate(LCSSolution(subsequence=subsequence, positions=positions))


def test_a_bare_subsequence_is_placed_or_refused():
    assert INSTANCE.as_solution("AA").positions == [[0, 2], [1, 3]]
    with pytest.raises(InvalidSolutionError, match="not a subsequence of sequence 2"):
        INSTANCE.as_solution("AB")
