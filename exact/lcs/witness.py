"""A longest common subsequence itself, in linear space (Hirschberg's recursion)."""

from functools import partial
from itertools import pairwise

import numpy as np

from seqopt.exact.lcs.lower_bound import is_long, reached_length
from seqopt.exact.lcs.pruned import Cut, pruned_cuts
from seqopt.exact.lcs.split import PARALLEL_CELLS, best_split, proved_split
from seqopt.exact.lcs.sweep import ONES, aligned_words, common_ends, fill_masks, words_for
from seqopt.exact.lcs.vector_step import LANES, vector_step
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.threads import run_all, run_in_parts

# A piece this short is traced back through its whole table: 2 MB of bits.
LEAF_LENGTH = 4096


def lcs_positions(a: Array, b: Array, alphabet: int, budget: Budget, at_least: int = 0) -> Array:
    """A 2 × L array: the positions in a and in b of one longest common subsequence.

    `at_least` is the length of a good one that the caller has, which spares the search for one.
    """
    prefix, suffix = common_ends(a, b)
    x, y = a[prefix : len(a) - suffix], b[prefix : len(b) - suffix]
    if not is_long(x, y):
        return _trace(a, b, None, alphabet, budget, budget.threads)
    inner = at_least - prefix - suffix
    if inner <= 0:
        inner = reached_length(x, y, alphabet, budget).length
    cuts = pruned_cuts(x, y, alphabet, inner, budget)
    return _with_ends(_trace_pieces(x, y, cuts, alphabet, budget), prefix, suffix, a, b)


def _trace_pieces(a: Array, b: Array, cuts: list[Cut], alphabet: int, budget: Budget) -> Array:
    """The positions of a longest common subsequence that passes through the cuts."""
    positions = np.empty((2, cuts[-1].length), np.int64)

    def trace_between(first: int, last: int) -> None:
        for start, end in pairwise(cuts[first : last + 1]):
            x, y = a[start.row : end.row], b[start.column : end.column]
            piece = _trace(x, y, end.length - start.length, alphabet, budget, 1)
            corner = np.array([[start.row], [start.column]])
            positions[:, start.length : end.length] = corner + piece

    run_in_parts(trace_between, 0, len(cuts) - 1, budget, min(budget.threads, 2))
    return positions


def _trace(
    a: Array, b: Array, length: int | None, alphabet: int, budget: Budget, threads: int
) -> Array:
    """The positions of an LCS. Its `length`, if the caller knows it, gives the band at once."""
    budget.checkpoint()
    prefix, suffix = common_ends(a, b)
    x, y = a[prefix : len(a) - suffix], b[prefix : len(b) - suffix]
    inner = None if length is None else length - prefix - suffix
    if inner == 0 or not len(x) or not len(y):
        middle = np.empty((2, 0), np.int64)
    elif max(len(x), len(y)) <= LEAF_LENGTH:
        middle = _trace_table(x, y, alphabet)
    elif len(x) <= len(y):
        middle = _trace_halves(x, y, inner, alphabet, budget, threads)
    else:
        middle = _trace_halves(y, x, inner, alphabet, budget, threads)[::-1]
    return _with_ends(middle, prefix, suffix, a, b)


def _with_ends(middle: Array, prefix: int, suffix: int, a: Array, b: Array) -> Array:
    """The positions in a and b, given those between their common prefix and suffix."""
    head = np.tile(np.arange(prefix), (2, 1))
    tail = np.arange(-suffix, 0) + np.array([[len(a)], [len(b)]])
    return np.hstack([head, middle + prefix, tail])


def _trace_halves(
    a: Array, b: Array, length: int | None, alphabet: int, budget: Budget, threads: int
) -> Array:
    if length is None:
        row, column, before, after = proved_split(a, b, alphabet, budget)
    else:
        row, column, before, after = best_split(a, b, alphabet, length, budget, threads)
    threads_each = max(threads // 2, 1)
    halves = [
        partial(_trace, a[:row], b[:column], before, alphabet, budget, threads_each),
        partial(_trace, a[row:], b[column:], after, alphabet, budget, threads_each),
    ]
    worth_threads = len(a) * len(b) >= PARALLEL_CELLS
    first, second = run_all(halves, budget, min(threads, 2) if worth_threads else 1)
    return np.hstack([first, second + np.array([[row], [column]])])


@kernel
def _trace_table(a: Array, b: Array, alphabet: int) -> Array:
    """The 2 × L positions of an LCS, from a table that keeps every column of bits."""
    words = words_for(len(a))
    offsets = np.zeros(alphabet, np.uint32)
    masks = aligned_words((min(alphabet, len(a)) + 1) * words)
    fill_masks(a, words, offsets, masks)
    table = aligned_words(len(b) * words)
    for j in range(len(b)):
        for w in range(words):
            table[j * words + w] = table[(j - 1) * words + w] if j else ONES
        carry = 0
        for w in range(0, words, LANES):
            carry = vector_step(table, j * words + w, masks, offsets[b[j]] + w, carry)
    positions = np.empty((2, min(len(a), len(b))), np.int64)
    return positions[:, _walk_back(a, b, table, words, positions) :]


@inlined
def _walk_back(a: Array, b: Array, table: Array, words: int, positions: Array) -> int:
    """Write the matches of an LCS into the last columns of `positions`. Returns the first used."""
    free = positions.shape[1]
    i, j = len(a) - 1, len(b) - 1
    # The matches so far complete any LCS of a[: i + 1] and b[: j + 1] to one of a and b.
    while i >= 0 and j >= 0:
        if a[i] == b[j]:
            free -= 1
            positions[0, free], positions[1, free] = i, j
            i, j = i - 1, j - 1
        elif np.int64(table[j * words + (i >> 6)]) >> (i & 63) & 1:
            i -= 1  # row i adds nothing in this column
        else:
            j -= 1
    return free
