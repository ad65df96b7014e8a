"""Hirschberg's split of two sequences, by two half sweeps over a band of the LCS table."""

from functools import partial
from typing import NamedTuple

import numpy as np

from seqopt.exact.lcs.sweep import last_column
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import popcount
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.threads import run_all

SHORT_CELLS = 100_000_000  # a few milliseconds, which need no band, thread or Ctrl-C
# Below this many cells, starting threads costs more than they save.
PARALLEL_CELLS = 300_000_000
# The slack is how many symbols of the shorter sequence a band lets a subsequence skip.
FIRST_SLACK = 512


class Split(NamedTuple):
    """`before` symbols match within a[:row] and b[:column], and `after` within the rest."""

    row: int
    column: int
    before: int
    after: int

    @property
    def length(self) -> int:
        return self.before + self.after


def proved_split(a: Array, b: Array, alphabet: int, budget: Budget) -> Split:
    """The middle of a longest common subsequence, in time O(n · D / 64) for D skipped symbols.

    A narrow band is swept first. What it finds is a real subsequence, so its length says how wide
    the band must be at most.
    """
    shorter = min(len(a), len(b))
    at_least = max(shorter - FIRST_SLACK, 0)
    if abs(len(a) - len(b)) > shorter // 2:
        at_least = 0  # even the narrowest band covers much of the table
    split = best_split(a, b, alphabet, at_least, budget, budget.threads)
    if split.length >= at_least:
        return split
    return best_split(a, b, alphabet, split.length, budget, budget.threads)


def band_width(a: Array, b: Array, at_least: int) -> int:
    """The diagonals that a common subsequence with so many symbols can stray over."""
    return len(a) + len(b) - 2 * at_least


def best_split(
    a: Array, b: Array, alphabet: int, at_least: int, budget: Budget, threads: int
) -> Split:
    """Where a common subsequence crosses the middle of b; a longest one if that has `at_least`.

    A subsequence that long skips at most len(a) - at_least symbols of a and len(b) - at_least of
    b, which confines it to a band. The band looks the same from either end.
    """
    middle = len(b) // 2
    below, above = len(a) - at_least, len(b) - at_least
    reach = min(len(a), len(b) - middle + below)
    halves = [(a[:reach], b[:middle]), (a[::-1][:reach].copy(), b[middle:][::-1].copy())]
    sweeps = [
        partial(last_column, x, y, alphabet, below, above, np.zeros(len(y), np.uint8), budget.flag)
        for x, y in halves
    ]
    worth_threads = len(a) * min(below + above, len(b)) >= PARALLEL_CELLS
    forward, backward = run_all(sweeps, budget, min(threads, 2) if worth_threads else 1)
    budget.checkpoint()
    row, before, after = _best_row(forward, backward, len(a), reach)
    return Split(row, middle, before, after)


@kernel
def _best_row(forward: Array, backward: Array, rows: int, reach: int) -> tuple[int, int, int]:
    """The first row where the two halves match most in all, and what each matches there.

    Each half's column covers `reach` rows, counted from its own end. Moving the cut down by a row
    gives that row to the first half and takes it from the second.
    """
    before = after = 0
    for word in backward:
        after += popcount(~word)
    best = (0, before, after)
    for row in range(rows):
        if row < reach:
            before += _gain(forward, row)
        if rows - 1 - row < reach:
            after -= _gain(backward, rows - 1 - row)
        if before + after > best[1] + best[2]:
            best = (row + 1, before, after)
    return best


@inlined
def _gain(column: Array, row: int) -> int:
    """What the row adds to the length in this column: 1 where its bit is 0."""
    return 1 - int(np.int64(column[row >> 6]) >> (row & 63) & 1)
