"""The exact median by branch and bound over its prefixes, for words too many for a table.

A prefix has a row for each word: the cost of editing each of the word's prefixes into it. Whatever
follows must explain the rest of each word, and for two words that costs at least the median of
their two rests. The words stand in a ring, so each is in two such pairs.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.dsssp.pairs import between, fill_rests
from seqopt.exact.dsssp.words import INFINITE, Words, length_of, price_of
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel


class Ring(NamedTuple):
    """names[k, : lengths[k]] is word k. rests[k, i, j] is for it from i, and the next from j."""

    names: Array
    lengths: Array
    rests: Array
    letters: Array  # those worth writing


def search_median(words: Words, column: Array, cutoff: int, flag: Array) -> tuple[int, Array]:
    """The cost and letters of a best label if it costs less than `cutoff`, and else just that.

    If it is stopped, they are of the best so far.
    """
    return _search(words, _ring(words, between(words), column), cutoff, flag)


@kernel
def _search(words: Words, ring: Ring, cutoff: int, flag: Array) -> tuple[int, Array]:
    """Depth first, by rising letters."""
    m, side = ring.names.shape
    # A letter that stands against no word's letter can go, so no longer label is needed.
    longest = 0
    for length in ring.lengths:
        longest += length
    rows = np.zeros((longest + 2, m, side), np.int64)
    tried, best = np.zeros(longest + 2, np.int64), np.zeros(longest + 1, np.int64)
    for k in range(m):
        for i in range(ring.lengths[k]):
            rows[0, k, i + 1] = min(rows[0, k, i] + price_of(words, ring.names[k, i], -1), INFINITE)
    depth, best_length = 0, 0
    # The prefix has letter number tried[d] - 1 at each d below `depth`.
    while depth >= 0 and not is_raised(flag):
        if tried[depth] == 0:
            cost = 0
            for k in range(m):
                cost += rows[depth, k, ring.lengths[k]]
            if cost < cutoff:
                cutoff, best_length = cost, depth
                for d in range(depth):
                    best[d] = ring.letters[tried[d] - 1]
        if tried[depth] == len(ring.letters) or depth == longest:
            depth -= 1
            continue
        tried[depth] += 1
        _extend(words, ring, rows[depth], ring.letters[tried[depth] - 1], rows[depth + 1])
        if _may_cost_less(ring, rows[depth + 1], cutoff):
            depth += 1
            tried[depth] = 0
    return cutoff, best[:best_length]


@kernel
def _ring(words: Words, paired: Words, column: Array) -> Ring:
    """With equal costs, only the words' own letters are worth writing."""
    m, side, count = len(column), 1, 0
    lengths, is_used = np.zeros(m, np.int64), np.full(len(words.masks), 0 if words.unit else 1)
    for k in range(m):
        lengths[k] = length_of(words, column[k])
        side = max(side, lengths[k] + 1)
    names, letters = np.zeros((m, side), np.int64), np.zeros(len(is_used), np.int64)
    for k in range(m):
        for i in range(lengths[k]):
            names[k, i] = words.letters[words.start[column[k]] + i]
            is_used[names[k, i]] = 1
    for letter in range(len(is_used)):
        if is_used[letter]:
            letters[count] = letter
            count += 1
    ring = Ring(names, lengths, np.zeros((m, side, side), np.int64), letters[:count])
    for k in range(m if m > 1 else 0):
        other = (k + 1) % m
        fill_rests(paired, names[k, : lengths[k]], names[other, : lengths[other]], ring.rests[k])
    return ring


@inlined
def _extend(words: Words, ring: Ring, rows: Array, letter: int, longer: Array) -> None:
    """The textbook recurrence, for one more letter of the label."""
    inserting = price_of(words, -1, letter)
    for k in range(len(rows)):
        longer[k, 0] = left = min(rows[k, 0] + inserting, INFINITE)
        for i in range(ring.lengths[k]):
            own = ring.names[k, i]
            direct = min(rows[k, i] + price_of(words, own, letter), rows[k, i + 1] + inserting)
            longer[k, i + 1] = left = min(direct, left + price_of(words, own, -1), INFINITE)


@inlined
def _may_cost_less(ring: Ring, rows: Array, cutoff: int) -> bool:
    """Whether the pairs leave room for a label with this prefix that costs less than `cutoff`."""
    twice = 0
    for k in range(len(rows)):
        other, least = (k + 1) % len(rows), 4 * INFINITE
        for i in range(ring.lengths[k] + 1):
            if rows[k, i] < least:
                for j in range(ring.lengths[other] + 1):
                    least = min(least, rows[k, i] + rows[other, j] + ring.rests[k, i, j])
        twice += least
        if twice > 2 * cutoff - 2:
            return False
    return True
