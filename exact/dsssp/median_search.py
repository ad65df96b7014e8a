"""The exact median by branch and bound over its prefixes, for words too many for a table.

A prefix has a row for each word: the cost of editing each of the word's prefixes into it. Whatever
follows is aligned with a suffix of each word, and for two words that costs at least the median of
those suffixes. The words stand in a ring, so each is in two such pairs.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.dsssp.pairs import fill_suffix_costs, with_median_prices
from seqopt.exact.dsssp.words import INFINITE, Words, padded_letters, price_of
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel


class Ring(NamedTuple):
    """The words, and suffixes[k, i, j]: the median cost of word k from i and the next from j."""

    names: Array
    lengths: Array
    suffixes: Array
    letters: Array  # those worth writing


def search_median(words: Words, column: Array, cutoff: int, flag: Array) -> tuple[int, Array]:
    """The cost and letters of a best label; if none costs less than `cutoff`, that and no letters.

    If it is stopped, they are of the best so far.
    """
    names, lengths = padded_letters(words, column)
    m, side = names.shape
    # With equal costs, only the words' own letters are worth writing.
    letters = np.unique(names[names >= 0]) if words.unit else np.arange(len(words.masks))
    ring = Ring(names, lengths, np.zeros((m, side, side), np.int64), letters)
    _fill_ring(with_median_prices(words), ring)
    # A letter that stands against no word's letter can go, so no longer label is needed.
    return _search(words, ring, int(lengths.sum()), cutoff, flag)


@kernel
def _fill_ring(paired: Words, ring: Ring) -> None:
    """Fill the suffix costs of each word with the next."""
    names, lengths, m = ring.names, ring.lengths, len(ring.names)
    for k in range(m if m > 1 else 0):
        other = (k + 1) % m
        a, b = names[k, : lengths[k]], names[other, : lengths[other]]
        fill_suffix_costs(paired, a, b, ring.suffixes[k])


@kernel
def _search(words: Words, ring: Ring, longest: int, cutoff: int, flag: Array) -> tuple[int, Array]:
    """Search the labels of up to `longest` letters, depth first."""
    m, side = ring.names.shape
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


@inlined
def _extend(words: Words, ring: Ring, rows: Array, letter: int, longer: Array) -> None:
    """Write the rows of the prefix with one more letter, by the textbook recurrence."""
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
                    least = min(least, rows[k, i] + rows[other, j] + ring.suffixes[k, i, j])
        twice += least
        if twice > 2 * cutoff - 2:
            return False
    return True
