"""What `auto` does with large inputs, tried on small ones against the exact methods."""

import random
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from rapidfuzz.distance import LCSseq, Levenshtein

import seqopt
from seqopt import LCS, EditCosts
from seqopt.approx.lcs.long_pair import windowed_positions
from seqopt.bench.targets.scaling import versions
from seqopt.exact.dsssp.median import median
from seqopt.exact.dsssp.median_search import search_median
from seqopt.exact.dsssp.words import INFINITE, Encoded
from seqopt.exact.lcs.many.frontier import Index, sweep
from seqopt.instances.values.codes import encode
from seqopt.runtime.budget import Budget
from seqopt.solvers.algorithms.lcs import large, many
from support import random_strings, seeds, within

NAMES = Path(__file__).parents[1] / "instances" / "as-saved" / "median-names.txt"
# Far more than any machine needs, so that no step is cut short or left out for lack of time.
AMPLE_SECONDS = 1e6
solve = partial(seqopt.solve, time_limit=AMPLE_SECONDS)


def test_a_sweep_is_complete_only_with_the_optimum():
    outcomes = set()
    for seed in seeds(600):
        strings = random_strings(seed, 3 + seed % 2, 14)
        if not all(strings):
            continue
        optimum, (codes, _) = solve(LCS(strings), "dp").objective, encode(strings)
        known = max(optimum - 1 - seed % 3, 0)
        symbols, is_complete = sweep(Index.of(codes), known, 1 + seed % 5, Budget())
        assert all(within(symbols, sequence) for sequence in codes)
        assert not is_complete or max(len(symbols), known) == optimum, seed
        outcomes.add(is_complete)
    assert outcomes == {True, False}


def test_auto_without_tables(monkeypatch):
    monkeypatch.setattr(many, "MOST_TABLE_CELLS", -1)
    for seed in seeds(150):
        instance = LCS(random_strings(seed, 3, 25)) if seed % 2 else versions(40 + seed, 0.3)
        result = solve(instance)
        assert (result.status, result.objective) == ("optimal", solve(instance, "dp").objective)


def test_three_versions_of_a_long_file_are_proved():
    assert solve(versions(20_000, 0.01)).status == "optimal"


def test_windows_give_a_nearly_longest_subsequence():
    for seed in seeds(30):
        rng = random.Random(seed)
        a, b = ("".join(rng.choices("ACGT", k=rng.choice([1, 700, 2000]))) for _ in range(2))
        positions = windowed_positions(*encode([a, b]).codes, 4, 100, Budget())
        instance = LCS([a, b])
        assert (
            instance.evaluate(instance.solution_at(positions)) >= 0.9 * LCSseq.similarity(a, b) - 1
        )


def test_every_bound_of_a_long_pair_holds(monkeypatch):
    for name, value in [("LONG_PAIR_CELLS", 0), ("BAND_SAVING", 0), ("FIRST_SLACK", 1)]:
        monkeypatch.setattr(large, name, value)
    for seed in seeds(60):
        strings = random_strings(seed, 2, 600, ["ACGT"])
        result = solve(LCS(strings))
        assert (result.status, result.objective) == ("optimal", LCSseq.similarity(*strings))


def test_inserting_letters_one_by_one_gives_a_real_summary(monkeypatch):
    instance = seqopt.generate("small-fork", sequences=12, names=20, name_length=20)
    usual = solve(instance, "local-search").objective
    monkeypatch.setattr("seqopt.approx.dsssp.first_tree.MOST_SEQUENCES_FOR_ALL_PAIRS", 0)
    assert solve(instance, "local-search").objective <= 1.03 * usual
    monkeypatch.setattr("seqopt.approx.dsssp.first_tree.INSERTING_SHARE", -1)
    assert solve(instance, "local-search").objective <= 1.1 * usual


def test_the_median_search_against_the_table():
    prices = [0, 0.5, 1, 2, np.inf]
    for seed in seeds(600):
        rng, strings = random.Random(seed), random_strings(seed, 1 + seed % 5, 4, ["AB", "ABC"])
        special = [
            (old, new, rng.choice(prices)) for old, new in ["AB", "BA", ("", "A"), ("B", "")]
        ]
        costs = EditCosts(special=special) if seed % 2 else None
        encoded = Encoded(seqopt.DSSSP([list(filter(None, strings))], node_cost=0, costs=costs))
        column, flag = np.array([encoded.number[s] for s in strings]), Budget().flag
        expected = median(encoded.words, column, flag)[0]
        for cutoff in (min(expected + 3, INFINITE), expected + 1, expected):
            assert search_median(encoded.words, column, cutoff, flag)[0] == expected, seed


def test_eight_surnames_have_a_proved_median():
    found = seqopt.median_string(NAMES.read_text().split(), time_limit=None)
    assert (found, found.proved) == (("Hartwell", 8), True)


def test_a_median_that_is_not_proved_says_so():
    strings = seqopt.generate("random", strings=9, length=40, alphabet=20).strings
    with pytest.warns(seqopt.SeqoptWarning, match="not proved"):
        found = seqopt.median_string(strings, time_limit=0.1)
    assert not found.proved
    assert found[1] == sum(Levenshtein.distance(string, found[0]) for string in strings)
