"""Anchors: long unique seeds that two related sequences share in the same order."""

from itertools import pairwise

import numpy as np

from seqopt.exact.lcs.seeds import chain_lengths, seed_length, seed_matches
from seqopt.instances.values.codes import Array

SPACING = 1900  # of cuts, so that most pieces fill two vectors of rows
NEIGHBOURS = 8  # on each side of an anchor, which must agree with it
MOST_DRIFT = 0.05  # diagonals per row, between anchors that agree
MOST_AREA = 1 / 8  # of the table, for all the pieces together

Piece = tuple[slice, slice]


def anchored_pieces(a: Array, b: Array, alphabet: int) -> list[Piece]:
    """Both sequences cut at anchors, or no pieces if that would leave much of the table.

    A longest common subsequence probably passes near the cuts. No proof relies on that.
    """
    length = seed_length(a, b, alphabet, len(a) * len(b))
    _, i, j = seed_matches(a, b, length, len(a), len(b))
    is_unique = (np.diff(i, prepend=-1) != 0) & (np.diff(i, append=-1) != 0)
    i, j = _reliable(*_longest_chain(i[is_unique], j[is_unique]))
    is_cut = np.diff(i // SPACING, prepend=-1) != 0
    rows, columns = [0, *i[is_cut].tolist(), len(a)], [0, *j[is_cut].tolist(), len(b)]
    if (np.diff(rows) * np.diff(columns)).sum() > MOST_AREA * len(a) * len(b):
        return []
    return _pieces(rows, columns)


def even_pieces(a: Array, b: Array) -> list[Piece]:
    """Both sequences cut into equally many equal pieces, which suits unrelated ones."""
    count = 1 + min(len(a), len(b)) // SPACING
    return _pieces(*([len(s) * k // count for k in range(count + 1)] for s in (a, b)))


def _longest_chain(i: Array, j: Array) -> tuple[Array, Array]:
    """The most matches that increase in j as they do in i."""
    lengths = chain_lengths(j.astype(np.int64)).tolist()
    chain, wanted = [], max(lengths, default=0)
    for k in reversed(range(len(lengths))):
        if lengths[k] == wanted:
            chain.append(k)
            wanted -= 1
    chosen = np.array(chain[::-1], np.int64)
    return i[chosen], j[chosen]


def _reliable(i: Array, j: Array) -> tuple[Array, Array]:
    """The anchors that are not near a long insertion, where the best path is hard to foresee."""
    span = 2 * NEIGHBOURS
    rows, columns = i[span:] - i[:-span], j[span:] - j[:-span]
    chosen = np.flatnonzero(np.abs(columns - rows) <= MOST_DRIFT * rows) + NEIGHBOURS
    return i[chosen], j[chosen]


def _pieces(rows: list[int], columns: list[int]) -> list[Piece]:
    return [(slice(*i), slice(*j)) for i, j in zip(pairwise(rows), pairwise(columns), strict=True)]
