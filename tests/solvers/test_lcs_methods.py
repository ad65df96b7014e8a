"""One suite for every method; a new one joins by being in the table."""

import pytest
from rapidfuzz.distance import LCSseq

import seqopt
from seqopt import LCS
from support import method_names, random_strings, seeds

METHODS = method_names("lcs")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("strings", "expected"),
    [
        (["ABAC", "BACA"], 3),
        (["GATTACA", "GATTACA"], 7),
        (["AAB", "CDD"], 0),
        (["AAAAA", "AAA"], 3),
        (["", ""], 0),
        (["", "AB"], 0),
        (["AB", ""], 0),
        (["A", "A"], 1),
        (["😀𝔸😀𐍈", "𝔸😀𐍈😀"], 3),
        ([["to", "be", "or", 1], ["be", "1", 1]], 2),
    ],
)
def test_edge_cases(method, strings, expected):
    result = seqopt.solve(LCS(strings), method)
    assert (result.status, result.objective, result.bound) == ("optimal", expected, expected)
    for string, positions in zip(strings, result.solution.positions, strict=True):
        assert [string[i] for i in positions] == list(result.solution.subsequence)


@pytest.mark.parametrize("method", METHODS)
def test_random_pairs(method):
    for seed in seeds(30):
        strings = random_strings(seed)
        result = seqopt.solve(LCS(strings), method, seed=seed, threads=1 + seed % 2)
        assert (result.status, result.objective) == ("optimal", LCSseq.similarity(*strings)), seed


@pytest.mark.parametrize("method", METHODS)
def test_a_poor_warm_start_does_not_hide_the_optimum(method):
    result = seqopt.solve(LCS(["ABCBDAB", "BDCABA"]), method, warm_start="AB")
    assert (result.status, result.objective) == ("optimal", 4)


@pytest.mark.parametrize("seed", seeds(10))
def test_three_strings(seed):
    agreement = seqopt.check(LCS(random_strings(seed, count=3)))
    assert agreement
    assert {"dp", "brute-force", "automaton@cpsat"} <= {r.method for r in agreement.results}


def test_an_oversized_instance_is_refused_with_a_method_that_fits():
    instance = seqopt.generate("random", length=50_000)
    for method in ("match-pair@highs", "staircase@mip", "automaton@cpsat", "dp", "brute-force"):
        with pytest.raises(seqopt.TooLargeError, match=r"past the limit.*use auto"):
            seqopt.solve(instance, method)
    with pytest.raises(seqopt.TooLargeError, match=r"use auto.*--max-size"):
        seqopt.solve(instance, "dp")


def test_the_size_limit_can_be_moved():
    instance = LCS(["A" * 40, "A" * 40])
    assert seqopt.solve(instance, "brute-force", max_size=1e20).objective == 40
    with pytest.raises(seqopt.TooLargeError):
        seqopt.solve(instance, "dp", max_size=100)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "staircase"}, "needs a back end; use staircase@pulp"),
        ({"method": "automaton@mip"}, "cannot run automaton; use automaton@cpsat"),
        ({"method": "staircase@abacus"}, "no back end 'abacus'"),
        ({"method": "bruteforce"}, "did you mean brute-force"),
        ({"time_limit": 0}, "time limit"),
        ({"time_limit": float("nan")}, "time limit"),
        ({"threads": 0}, "threads"),
        ({"seed": -1}, "seed"),
        ({"warm_start": "CC"}, "warm start is no solution"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(seqopt.InputError, match=cause):
        seqopt.solve(LCS(["ABAC", "BACA"]), **options)
