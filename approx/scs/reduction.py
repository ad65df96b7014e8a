"""Building a supersequence from alignments, and shortening one a window at a time."""

from collections.abc import Callable

import numpy as np

from seqopt.approx.lcs.long_pair import good_positions
from seqopt.exact.scs.groups import DONE, padded
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import kernel

# Given sequences and a supersequence of them, one that is no longer, if it finds one.
Solver = Callable[[list[Array], Array], Array | None]


def merged(a: Array, b: Array, positions: Array) -> Array:
    """The supersequence in which the symbols at these 2 × L positions are written once."""
    only_in_b = np.setdiff1d(np.arange(len(b)), positions[1], assume_unique=True)
    before = np.append(positions[0], len(a))[np.searchsorted(positions[1], only_in_b)]
    return np.insert(a, before, b[only_in_b])


def progressive(codes: list[Array], budget: Budget) -> Array:
    """A supersequence from merging the sequences one by one, which suits similar ones."""
    word = codes[0]
    for sequence in codes[1:]:
        word = merged(word, sequence, good_positions(word, sequence, budget))
    return word


def reduced(codes: list[Array], word: Array, cuts: list[int], solve: Solver) -> Array:
    """A supersequence no longer than `word`, with each window between two cuts solved anew.

    The part before the window takes as much of each sequence as it can, and so does the part after.
    """
    lengths, rows = np.array(list(map(len, codes))), padded(codes)
    windows, backwards = np.split(word, cuts), padded([sequence[::-1] for sequence in codes])
    taken_after = [0 * lengths]
    for window in windows[:0:-1]:
        taken_after.append(point_after(backwards, window[::-1].copy(), taken_after[-1]))
    point, parts = 0 * lengths, []
    for window, after in zip(windows, reversed(taken_after), strict=True):
        left = [s[i:j] for s, i, j in zip(codes, point, lengths - after, strict=True) if i < j]
        better = solve(left, window) if left else window[:0]
        parts.append(window if better is None else better.astype(word.dtype))
        point = point_after(rows, parts[-1], point)
    return np.concatenate(parts)


@kernel
def point_after(rows: Array, word: Array, start: Array) -> Array:
    """The point that the word leads to from `start`."""
    point = np.empty(len(rows), np.int64)
    for k in range(len(rows)):
        i = start[k]
        for symbol in word:
            if rows[k, i] == DONE:
                break
            i += rows[k, i] == symbol
        point[k] = i
    return point
