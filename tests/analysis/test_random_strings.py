from itertools import permutations
from statistics import fmean

import pytest

import seqopt


def test_the_estimate_brackets_the_accepted_value(cli):
    found = cli("gamma --estimate --length 40000 --json").json
    low, high = found["interval"]
    assert found["mean"] < found["estimate"]
    assert low < 0.8124 < high < low + 0.002


def test_the_estimate_depends_on_the_seed_alone():
    one, two, other = (
        seqopt.estimate_gamma(4, length=800, seed=seed, threads=threads)
        for seed, threads in [(1, 1), (1, 2), (2, 2)]
    )
    assert one == two != other


def test_the_permutation_test_agrees_with_all_permutations():
    a, b = "AABCD", "ABCA"
    lengths = [seqopt.lcs_length(x, y) for x in permutations(a) for y in permutations(b)]
    found = seqopt.significance(a, b, shuffles=4000)
    assert (found.length, found.normalised) == (3, 3 / 4.5)
    assert found.expected == pytest.approx(fmean(lengths) / 4.5, abs=0.01)
    assert found.p_value == pytest.approx(fmean(length >= 3 for length in lengths), abs=0.03)


def test_composition_alone_is_not_significant():
    assert seqopt.significance("A" * 30, "A" * 30, shuffles=20).p_value == 1


def test_the_command(cli):
    related = "significance --shuffles 99 -s GATTACAGGCTTACGATCCGATAGC -s GATTACAGCTTACGATCGGATAGC"
    assert cli(related, "--json").json["p_value"] == 0.01
    assert "the least that" in cli(related).out
    assert "two sequences, not 3" in cli(related, "-s", "A").err
    assert "from 1 up" in cli("significance -s A -s A --shuffles 0").err
