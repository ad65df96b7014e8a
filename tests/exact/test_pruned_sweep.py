"""Each pruning rule for long pairs, on short ones with tiny seeds and strips."""

import random
from itertools import pairwise

import numpy as np
import pytest
from rapidfuzz.distance import LCSseq

import seqopt
from seqopt import LCS
from seqopt.approx.lcs.long_pair import anchored_positions
from seqopt.exact.lcs import anchors, lower_bound, pruned, seed_bound, split
from seqopt.exact.lcs.length import coded_length
from seqopt.exact.lcs.seeds import seed_matches
from seqopt.exact.lcs.sweep import short_length
from seqopt.exact.lcs.witness import lcs_positions
from seqopt.instances.values.codes import encode
from seqopt.runtime.budget import Budget, Stopped
from seqopt.solvers.algorithms.lcs import large
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import Run
from support import seeds

ALPHABETS = ["AB", "ACGT", "ACGT", "AAAACCCGGGTTTRYN", [chr(256 + k) for k in range(300)]]


def related_pair(rng, longest):
    """Two descendants of one sequence, with all that happens to genomes."""
    letters = rng.choice(ALPHABETS)

    def text(most):
        return "".join(rng.choices(letters, k=rng.randint(1, most)))

    def changed(s):
        for _ in range(rng.choice([0, 1, 3, longest // 10])):
            at = rng.randint(0, len(s))
            s = s[:at] + rng.choice(["", text(2)]) + s[at + rng.randint(0, 2) :]
        for _ in range(rng.randint(0, 2)):
            start = rng.randint(0, len(s))
            stop = start + rng.randint(1, longest // 4)
            head, block, tail = s[:start], s[start:stop], s[stop:]
            others = ["", block * 2, block[::-1], "N" * len(block), block[:3] * 9, text(longest)]
            s = rng.choice([head + tail + block, *(head + other + tail for other in others)])
        return s or text(2)

    ancestor = text(longest)
    return changed(ancestor), changed(ancestor) if rng.random() < 0.9 else text(longest)


def coded(strings):
    (a, b), alphabet = encode(strings)
    return a, b, len(alphabet)


def prefix_table(a, b):
    table = np.zeros((len(a) + 1, len(b) + 1), int)
    for i, symbol in enumerate(a):
        from_above = np.maximum(table[i, 1:], table[i, :-1] + (b == symbol))
        table[i + 1, 1:] = np.maximum.accumulate(from_above)
    return table


def suffix_table(a, b):
    return prefix_table(a[::-1], b[::-1])[::-1, ::-1]


def shrink(monkeypatch, rng):
    length = rng.randint(1, 6)
    monkeypatch.setattr(seed_bound, "seed_length", lambda *_: length)
    monkeypatch.setattr(pruned, "SEEDED_WIDTH", rng.choice([0, 0, 0, 10**9]))
    monkeypatch.setattr(lower_bound, "RELATED_SHARE", rng.choice([0, 0, 0.8]))
    monkeypatch.setattr(pruned, "STRIP_ROWS", rng.choice([1, 3, 8, 30]))
    monkeypatch.setattr(pruned, "STRIPS_PER_WIDTH", rng.choice([4, 128]))
    monkeypatch.setattr(pruned, "MOST_JUMPS", rng.choice([1, 16]))
    monkeypatch.setattr(pruned, "FIRST_MARGIN", 0)


def test_a_listed_seed_has_all_its_matches_listed():
    left_out = 0
    for seed in seeds(300):
        rng = random.Random(seed)
        x, y = related_pair(rng, 80)
        length, below, above = rng.randint(1, 6), rng.randint(0, 80), rng.randint(0, 80)
        starts, rows, columns = seed_matches(*coded([x, y])[:2], length, below, above)
        assert sorted(zip(rows, columns, strict=True)) == [
            (i, j)
            for i in starts
            for j in range(len(y))
            if -below <= j - i <= above and y.startswith(x[i : i + length], j)
        ], seed
        left_out += len(x) // length - len(starts)
    assert left_out


def test_the_bound_holds_in_every_cell(monkeypatch):
    is_ever_better = False
    for seed in seeds(240):
        rng = random.Random(seed)
        shrink(monkeypatch, rng)
        a, b, size = coded(related_pair(rng, 24))
        bound = seed_bound.seed_bound(a, b, size, 0)
        for (i, j), left in np.ndenumerate(suffix_table(a, b)):
            most, shorter = bound.most_matches(i, j), min(len(a) - i, len(b) - j)
            assert left <= most <= shorter, seed
            is_ever_better |= most < shorter
    assert is_ever_better


def test_every_cell_of_every_long_enough_subsequence_is_kept_and_exact(monkeypatch):
    for seed in seeds(900):
        rng = random.Random(seed)
        shrink(monkeypatch, rng)
        a, b, size = coded(related_pair(rng, 120))
        before, after = prefix_table(a, b), suffix_table(a, b)
        at_least = max(int(after[0, 0]) - rng.choice([0, 0, 1, 5]), 0)
        for border in pruned._sweep(a, b, len(a), size, at_least, Budget()).borders[1:]:
            exact, lengths = before[border.row], border.lengths()
            needed = np.flatnonzero(exact + after[border.row] >= at_least)
            assert border.first <= needed[0] <= needed[-1] <= border.last, seed
            assert (lengths[needed - border.first] == exact[needed]).all(), seed
            assert (lengths <= exact[border.first : border.last + 1]).all(), seed


@pytest.mark.parametrize("threads", [1, 2])
def test_lengths_and_witnesses_against_the_plain_kernel(threads, monkeypatch):
    monkeypatch.setattr(lower_bound, "LONG_LENGTH", 1)
    monkeypatch.setattr(lower_bound, "FIRST_SLACK", 1)
    monkeypatch.setattr(split, "FIRST_SLACK", 1)
    monkeypatch.setattr(anchors, "SPACING", 10)
    monkeypatch.setattr(anchors, "NEIGHBOURS", 1)
    for seed in seeds(300):
        rng, budget = random.Random(2 * seed + threads), Budget(threads=threads)
        shrink(monkeypatch, rng)
        monkeypatch.setattr(lower_bound, "NARROW_WIDTH", rng.choice([0, 20]))
        monkeypatch.setattr(lower_bound, "SHORT_CELLS", rng.choice([0, 1000]))
        instance = LCS(related_pair(rng, 300))
        a, b, size = coded(instance.strings)
        expected = short_length(a, b, size, budget.flag)
        assert coded_length(a, b, size, budget) == expected == LCSseq.similarity(*instance.strings)
        positions = lcs_positions(a, b, size, budget, rng.choice([0, expected // 2, expected]))
        assert instance.evaluate(instance.solution_at(positions)) == expected, seed


def test_a_length_that_nothing_reaches_is_never_taken_for_proved(monkeypatch):
    for seed in seeds(90):
        rng = random.Random(seed)
        shrink(monkeypatch, rng)
        a, b, size = coded(strings := related_pair(rng, 60))
        if (too_long := LCSseq.similarity(*strings) + 1) <= min(len(a), len(b)):
            with pytest.raises(ValueError, match="no common subsequence"):
                pruned.pruned_length(a, b, size, too_long, Budget(threads=1 + seed % 2))


@pytest.fixture(scope="module")
def strains():
    """Long enough for the usual settings, with an insertion in each, and their optimum."""
    a, b = seqopt.generate("mutated", length=150_000, edit_rate=0.01, seed=1).strings
    first, second = seqopt.generate("random", length=20_000, seed=2).strings
    instance = LCS([a[:20_000] + first + a[20_000:], b[:130_000] + second + b[130_000:]])
    return instance, short_length(*coded(instance.strings), Budget().flag)


def test_anchors_give_a_nearly_longest_subsequence_and_seeds_save_cells(strains, monkeypatch):
    (instance, optimum), cells = strains, []
    a, b, size = coded(instance.strings)
    found = instance.evaluate(instance.solution_at(anchored_positions(a, b, size, Budget())))
    assert found >= 0.995 * optimum
    for width in (pruned.SEEDED_WIDTH, 10**9):
        monkeypatch.setattr(pruned, "SEEDED_WIDTH", width)
        borders = pruned._sweep(a, b, len(a), size, found, Budget()).borders
        assert borders[-1].lengths()[-1] == optimum
        cells.append(sum((y.row - x.row) * (y.last - y.first) for x, y in pairwise(borders)))
    assert cells[0] < cells[1] < 0.75 * len(a) * split.band_width(a, b, found)


def test_unrelated_sequences_have_no_anchors():
    assert not anchors.anchored_pieces(*coded(seqopt.generate("random", length=50_000).strings))


@pytest.mark.parametrize("time_limit", [None, 1e6])
def test_auto_proves_a_related_pair(strains, time_limit):
    instance, optimum = strains
    run = Run(instance, Options(time_limit=time_limit))
    large.long_pair(instance, run)
    assert (run.status, run.objective) == ("optimal", optimum)


def test_a_stopped_proof_leaves_the_anchored_solution_and_the_seed_bound(strains, monkeypatch):
    def stop(*_):
        raise Stopped

    instance, optimum = strains
    monkeypatch.setattr(large, "lcs_positions", stop)
    monkeypatch.setattr(large, "CHECKED_SAMPLE", 100_000)
    run = Run(instance, Options(time_limit=1e6))
    large.long_pair(instance, run)
    assert run.status == "feasible"
    assert 0.99 * optimum <= run.objective <= optimum <= run.bound < 0.97 * instance.trivial_bound
