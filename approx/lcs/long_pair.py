"""A long common subsequence of two long sequences, in time that grows with their length."""

import numpy as np

from seqopt.exact.lcs.anchors import anchored_pieces
from seqopt.exact.lcs.witness import LEAF_LENGTH, lcs_positions
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

QUICK_CELLS = 2e10  # solved exactly in well under a second
FIRST_SYMBOLS = 1_000_000  # few enough to align and check in a fraction of a second
KEPT_FRACTION = 0.75  # an alignment is least reliable towards the window's end


def good_positions(a: Array, b: Array, budget: Budget) -> Array:
    """The 2 × L positions of a longest common subsequence if that is quick, or of a long one."""
    alphabet = 1 + int(max(a.max(initial=0), b.max(initial=0)))
    a, b = a.astype(np.int32, copy=False), b.astype(np.int32, copy=False)
    if len(a) * len(b) <= QUICK_CELLS:
        return lcs_positions(a, b, alphabet, budget)
    return windowed_positions(a, b, alphabet, LEAF_LENGTH, budget)


def anchored_positions(a: Array, b: Array, alphabet: int, budget: Budget) -> Array:
    """A common subsequence through a chain of anchors, or an empty one if they are too few."""
    positions, length = np.empty((2, min(len(a), len(b))), np.int32), 0
    for rows, columns in anchored_pieces(a, b, alphabet):
        corner = np.array([[rows.start], [columns.start]])
        piece = corner + good_positions(a[rows], b[columns], budget)
        positions[:, length : length + piece.shape[1]] = piece
        length += piece.shape[1]
    return positions[:, :length]


def first_positions(a: Array, b: Array, alphabet: int) -> Array:
    """A common subsequence of the beginnings. Its time is bounded, so it needs no budget."""
    longer = max(len(a), len(b), FIRST_SYMBOLS)
    a, b = (s[: -(-len(s) * FIRST_SYMBOLS // longer)] for s in (a, b))
    return windowed_positions(a, b, alphabet, LEAF_LENGTH, Budget(threads=1))


def windowed_positions(a: Array, b: Array, alphabet: int, window: int, budget: Budget) -> Array:
    """Align a window of each exactly, keep the first part, and go on from where that ends.

    The two windows are in the ratio of what is left, so that both sequences end together.
    """
    parts, start, lengths = [np.empty((2, 0), np.int64)], np.zeros(2, np.int64), (len(a), len(b))
    while (left := lengths - start).all():
        sizes = -(-left * min(window, left.max()) // left.max())
        (i, j), (last_i, last_j) = start, start + sizes
        positions = lcs_positions(a[i:last_i], b[j:last_j], alphabet, budget)
        if (sizes < left).any():
            sizes = np.maximum(sizes * KEPT_FRACTION, sizes == sizes.max()).astype(np.int64)
            positions = positions[:, (positions < sizes[:, None]).all(axis=0)]
            if positions.size:
                sizes = np.maximum(positions[:, -1] + 1, sizes // 2)
        parts.append(positions + start[:, None])
        start = start + sizes
    return np.hstack(parts)
