"""Each method for `scs` against brute force and the table, and the bounds when they are stopped."""

import math
import random

import numpy as np
import pytest

import seqopt
from seqopt import SCS, solve
from seqopt.approx.scs.reduction import reduced
from seqopt.exact.recurrence.best_first import best_first
from seqopt.exact.scs.next_symbol import affordable_groups, next_symbol
from seqopt.instances.values.codes import encode
from seqopt.runtime.budget import Budget
from seqopt.runtime.reporter import Relay
from support import DATA, needs_data, random_strings, seeds, solve_within, within


@pytest.fixture(autouse=True)
def _auto_never_takes_the_table(monkeypatch):
    monkeypatch.setattr("seqopt.solvers.algorithms.scs.methods.SMALL_CELLS", 0)


def medium(seed):
    return SCS(random_strings(seed, 3 + seed % 4, 9, ["AB", "ACGT", "ABCDEFGH"]))


@pytest.mark.parametrize("method", ["auto", "a-star", "dp", "flow@highs", "slots@cpsat"])
def test_against_brute_force(method):
    for seed in seeds(90):
        instance = SCS(random_strings(seed, 2 + seed % 3, 3))
        result = solve(instance, method)
        expected = solve(instance, "brute-force").objective
        assert (result.status, result.objective) == ("optimal", expected), seed


@pytest.mark.parametrize("method", ["auto", "a-star", "solver"])
def test_against_the_table(method):
    for seed in seeds(12 if method == "solver" else 180):
        instance = medium(4 * seed if method == "solver" else seed)
        result = solve(instance, method, threads=1 + seed % 2)
        assert (result.status, result.objective) == ("optimal", solve(instance, "dp").objective)


def test_subsets_alone_reach_the_optimum(monkeypatch):
    monkeypatch.setattr("seqopt.solvers.algorithms.scs.search.FEW", 0)
    for instance in map(medium, seeds(60)):
        result = solve(instance, time_limit=math.inf)
        assert (result.status, result.objective) == ("optimal", solve(instance, "dp").objective)


def test_a_star_out_of_nodes_gives_a_true_bound():
    short = 0
    for seed in seeds(150):
        optimum, codes = solve(medium(seed), "dp").objective, encode(medium(seed).strings).codes
        words, bounds = [], []
        relay = Relay(Budget(), offer=words.append, prove=bounds.append)
        recurrence = next_symbol(codes, affordable_groups(codes, 1 + seed, relay))
        best_first(recurrence, False, optimum + 3, relay, most_nodes=1 + seed)
        assert max(bounds) <= optimum
        assert all(within(sequence, word) for sequence in codes for word in words)
        short += max(bounds) < optimum
    assert short


def test_a_reduction_keeps_a_supersequence_and_drops_what_is_not_needed():
    for seed in seeds(60):
        codes = [c for c in encode(medium(seed).strings).codes if len(c)] or [np.zeros(1, np.int32)]
        word = np.concatenate(codes * 3)
        cuts = sorted(random.Random(seed).choices(range(len(word)), k=6))
        shorter = reduced(
            codes, word, cuts, lambda left, window: min(np.concatenate(left), window, key=len)
        )
        assert len(shorter) < len(word)
        assert all(within(sequence, shorter) for sequence in codes)


def test_long_similar_sequences_are_merged():
    instance = SCS(seqopt.generate("mutated", strings=4, length=8000, edit_rate=0.01).strings)
    result = solve_within(1000, instance, "beam")
    assert 8000 < result.bound <= result.objective < 8300


@needs_data
@pytest.mark.parametrize(
    ("name", "length"), [("uniform_q26n004k015-025", 62), ("uniform_q05n010k010-010", 27)]
)
def test_the_published_proofs(name, length):
    result = solve(seqopt.read_instance("scs", DATA / "scs" / f"{name}.txt"))
    assert (result.status, result.objective) == ("optimal", length)
