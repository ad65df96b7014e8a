"""The sweep for long pairs: only those columns of each strip of rows that a bound cannot exclude.

Given a length that some common subsequence reaches, a cell is excluded if what is matched before
it, plus a bound on what can be matched after it, falls short of that length. Every computed value
is the length of a real subsequence, and on a longest one every value is exact.
"""

from bisect import bisect_left
from functools import partial
from typing import NamedTuple

import numpy as np

from seqopt.exact.lcs.lower_bound import is_related
from seqopt.exact.lcs.seed_bound import SeedBound, gap_bound, seed_bound
from seqopt.exact.lcs.split import band_width
from seqopt.exact.lcs.sweep import TILE_ROWS, last_column
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import kernel
from seqopt.runtime.threads import run_all

SEEDED_WIDTH = 32_768  # in a narrower band, seeds cost more than they save
STRIP_ROWS = TILE_ROWS
STRIPS_PER_WIDTH = 128  # a wide band has higher strips, so their borders take 16 bytes a row
MOST_JUMPS = 16  # in the search for a strip's first column
FIRST_MARGIN = 256  # columns beyond a square, in the search for the way back through a strip


class Cut(NamedTuple):
    """A longest common subsequence has `length` symbols within a[:row] and b[:column]."""

    row: int
    column: int
    length: int


class Border(NamedTuple):
    """The columns first..last of a row of the table: the first's value, and a bit for each gain."""

    row: int
    first: int
    last: int
    base: int
    bits: Array

    def gains(self) -> Array:
        return np.unpackbits(self.bits, count=self.last - self.first)

    def lengths(self) -> Array:
        return _running_sums(self.base, self.gains())


@kernel
def _running_sums(base: int, gains: Array) -> Array:
    """The base, and its sum with each prefix. numpy would add a fifth to the time of a sweep."""
    sums = np.empty(len(gains) + 1, np.int32)
    sums[0] = total = np.int64(base)
    for j in range(len(gains)):
        total += gains[j]
        sums[j + 1] = total
    return sums


TOP = Border(0, 0, 0, 0, np.empty(0, np.uint8))


class Half(NamedTuple):
    """The sequences as one sweep reads them, from either end, and the borders of its strips."""

    a: Array
    b: Array
    borders: list[Border]


def pruned_length(a: Array, b: Array, alphabet: int, at_least: int, budget: Budget) -> int:
    """The LCS length, which must be known to be `at_least`."""
    _, ends = _sweep_halves(a, b, alphabet, at_least, budget)
    return sum(end.length for end in ends)


def pruned_cuts(a: Array, b: Array, alphabet: int, at_least: int, budget: Budget) -> list[Cut]:
    """Cells of one longest common subsequence, from the first to the last, a strip apart."""
    halves, ends = _sweep_halves(a, b, alphabet, at_least, budget)
    walks = [
        partial(_walk_back, *each, alphabet, budget) for each in zip(halves, ends, strict=True)
    ]
    forward, backward = run_all(walks, budget, min(budget.threads, 2))
    length = sum(end.length for end in ends)
    mirrored = [Cut(len(a) - i, len(b) - j, length - after) for i, j, after in backward[1:]]
    return forward[::-1] + mirrored


def _sweep_halves(
    a: Array, b: Array, alphabet: int, at_least: int, budget: Budget
) -> tuple[list[Half], list[Cut]]:
    """The sweeps from both ends, and for each the cell where a longest subsequence leaves it.

    A sweep narrows as it goes, so a single thread does better to go all the way from one end.
    """
    middle = len(a) if budget.threads == 1 else len(a) // 2
    sweeps = [
        partial(_sweep, a, b, middle, alphabet, at_least, budget),
        partial(
            _sweep, a[::-1].copy(), b[::-1].copy(), len(a) - middle, alphabet, at_least, budget
        ),
    ]
    forward, backward = run_all(sweeps, budget, min(budget.threads, 2))
    column, before, after = _meeting(forward.borders[-1], backward.borders[-1], len(b))
    if before + after < at_least:
        raise ValueError(f"no common subsequence has {at_least} symbols")
    ends = [Cut(middle, column, before), Cut(len(a) - middle, len(b) - column, after)]
    return [forward, backward], ends


def _sweep(a: Array, b: Array, rows: int, alphabet: int, at_least: int, budget: Budget) -> Half:
    """Sweep the first `rows` rows, strip by strip."""
    width = band_width(a, b, at_least)
    is_seeded = rows and width >= SEEDED_WIDTH and is_related(a, b, at_least)
    bound = seed_bound(a, b, alphabet, at_least) if is_seeded else gap_bound(a, b)
    height = STRIP_ROWS * (1 + width // (STRIPS_PER_WIDTH * STRIP_ROWS))
    borders = [TOP]
    for top in range(0, rows, height):
        border, strip = borders[-1], a[top : min(top + height, rows)]
        lengths = border.lengths()
        first = _first_column(border, lengths, bound, at_least)
        last = _last_column(top + len(strip), first, int(lengths[-1]) + len(strip), bound, at_least)
        borders.append(_next_border(border, strip, b, first, last, alphabet, budget))
    return Half(a, b, borders)


def _first_column(border: Border, lengths: Array, bound: SeedBound, at_least: int) -> int:
    """A column such that no subsequence with `at_least` symbols crosses the border before it.

    A later column has no more left to match, so those with too little matched can be jumped over.
    """
    column = border.first
    for _ in range(MOST_JUMPS):
        needed = np.int32(at_least - bound.most_matches(border.row, column))
        if lengths[column - border.first] >= needed:
            break
        column = min(border.first + int(lengths.searchsorted(needed)), border.last)
    return column


def _last_column(row: int, first: int, most_before: int, bound: SeedBound, at_least: int) -> int:
    """A column such that no subsequence with `at_least` symbols reaches the row after it."""

    def falls_short(column: int) -> bool:
        return most_before + bound.most_matches(row, column) < at_least

    return bisect_left(range(bound.columns), True, lo=first, key=falls_short)


def _next_border(
    border: Border, strip: Array, b: Array, first: int, last: int, alphabet: int, budget: Budget
) -> Border:
    """The columns first..last below a strip. Columns beyond the old border enter with no gain."""
    gains, carries = border.gains(), np.zeros(last - first, np.uint8)
    shared = gains[first - border.first : last - border.first]
    carries[: len(shared)] = shared
    last_column(strip, b[first:last], alphabet, len(strip), last - first, carries, budget.flag)
    budget.checkpoint()
    base = border.base + int(np.count_nonzero(gains[: first - border.first]))
    return Border(border.row + len(strip), first, last, base, np.packbits(carries))


def _meeting(forward: Border, backward: Border, columns: int) -> tuple[int, int, int]:
    """The column where two sweeps from opposite ends match most, and what each matches there."""
    first = max(forward.first, columns - backward.last)
    last = min(forward.last, columns - backward.first)
    if first > last:
        return 0, 0, 0
    before = forward.lengths()[first - forward.first : last + 1 - forward.first]
    after = backward.lengths()[::-1][first - (columns - backward.last) :][: len(before)]
    best = int(np.argmax(before + after))
    return first + best, int(before[best]), int(after[best])


def _walk_back(half: Half, end: Cut, alphabet: int, budget: Budget) -> list[Cut]:
    """Where a longest subsequence crosses each border, from `end` back to the first cell."""
    cuts = [end]
    for border in reversed(half.borders[1:-1]):
        cuts.append(_crossing(half, border, cuts[-1], alphabet, budget))
    return [*cuts, Cut(0, 0, 0)] if end.row else cuts


def _crossing(half: Half, border: Border, cut: Cut, alphabet: int, budget: Budget) -> Cut:
    """Sweep the strip backwards from the cut, over more columns until its length is explained."""
    strip = half.a[border.row : cut.row][::-1].copy()
    reach, most = len(strip) + FIRST_MARGIN, cut.column - border.first
    while True:
        window = half.b[cut.column - min(reach, most) : cut.column][::-1].copy()
        backward = _next_border(TOP, strip, window, 0, len(window), alphabet, budget)
        column, before, after = _meeting(border, backward, cut.column)
        if before + after == cut.length or reach >= most:
            return Cut(border.row, column, before)
        reach *= 2
