"""An upper bound on what is left to match from any cell: the seed heuristic with gap chaining.

A path through the table pays 1 for each symbol that it skips, and each skip moves it to the next
diagonal. It passes each seed either along a match of that seed, or with a skip inside it.

Give a cell the coordinates x = s + g and y = s - g, where s seeds lie ahead and the last cell is g
diagonals away. Seen from the end, a matched seed raises x and y by 1, and a seed with its first
skip lowers neither. Every further skip lowers one of them by 1, which keeps at most one match out
of a *chain*: matches that increase strictly in x and y, from (0, 0) up to the cell. So a path
skips at least s symbols, less the length of the longest chain. It also skips at least |g|.

The idea is from Groot Koerkamp's "A*PA2: Up to 19x Faster Exact Global Alignment", where it serves
the edit distance.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.lcs.seeds import chain_lengths, seed_length, seed_matches
from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import kernel

LOW_HALF = 2**32 - 1  # two numbers share one key, since numpy sorts keys far sooner than pairs


class SeedBound(NamedTuple):
    """The seeds of a table, and their matches in layers.

    Layer k has the matches in which a longest chain has k + 1 matches. They are the entries
    layers[k] : layers[k + 1] of x and y. Within a layer x never falls and y never rises.
    """

    rows: int
    columns: int
    starts: Array
    layers: Array
    x: Array
    y: Array

    def most_matches(self, i: int, j: int) -> int:
        """No common subsequence of a[i:] and b[j:] within the band is longer than this."""
        rows, columns = self.rows - i, self.columns - j
        skips = _least_skips(self.starts, self.layers, self.x, self.y, i, columns - rows)
        return (rows + columns - skips) // 2


def seed_bound(a: Array, b: Array, alphabet: int, at_least: int) -> SeedBound:
    """The bound for the band that holds every common subsequence with `at_least` symbols."""
    below, above = len(a) - at_least, len(b) - at_least
    length = seed_length(a, b, alphabet, min(below + above, len(b)))
    starts, i, j = seed_matches(a, b, length, below, above)
    ahead, gap = len(starts) - np.searchsorted(starts, i), (len(b) - j) - (len(a) - i)
    reaches_the_end = ahead > np.abs(gap)
    x, y = (ahead + gap)[reaches_the_end], (ahead - gap)[reaches_the_end]
    return SeedBound(len(a), len(b), starts, *_in_layers(x, y))


def gap_bound(a: Array, b: Array) -> SeedBound:
    """The bound with no seeds, which is the length of the shorter remainder."""
    none = np.empty(0, np.int64)
    return SeedBound(len(a), len(b), np.empty(0, np.int32), *_in_layers(none, none))


def _in_layers(x: Array, y: Array) -> tuple[Array, Array, Array]:
    keys = np.sort(x << 32 | LOW_HALF - y)  # y falls where x is equal, so those form no chain
    lengths = chain_lengths(LOW_HALF - (keys & LOW_HALF))
    keys = keys[np.sort(lengths << 32 | np.arange(len(keys))) & LOW_HALF]
    return np.cumsum(np.bincount(lengths, minlength=1)), keys >> 32, LOW_HALF - (keys & LOW_HALF)


@kernel
def _least_skips(starts: Array, layers: Array, x: Array, y: Array, row: int, gap: int) -> int:
    """What a path must skip from this row, if it has `gap` more columns than rows to go."""
    ahead = len(starts) - int(np.searchsorted(starts, row))
    # A chain of `low` matches fits below the cell, and none of more than `high`.
    low, high = 0, len(layers) - 1
    while low < high:
        layer = (low + high) // 2
        first, last = layers[layer], layers[layer + 1]
        fitting = np.searchsorted(x[first:last], ahead + gap + 1)
        if fitting and y[first + fitting - 1] <= ahead - gap:
            low = layer + 1
        else:
            high = layer
    return max(ahead - low, abs(gap))
