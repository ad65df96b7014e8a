"""One step of the binary recurrence, on blocks of a vector with interleaved bits.

Both strings' symmetries are built into what is stored. M[b, x] is the mean value when one window
is b, which starts with 0, and the other is x and one more bit, yet to be drawn. Swapping and
complementing the strings give every other state, so M has 4^(window - 1) entries. With h its side:

    x starts with 0, a match:   M'[b, x] = 1 + mean of M[2b + i, 2x + j]     (complemented past h)
    x starts with 1:            M'[b, h/2 + x] = mean over t = 2x, 2x + 1
                                                 of max(M[b, t], M[h - 1 - t, h - 1 - b])

M[b, x] lies at the index whose odd bits are b and whose even bits are x. So every square block is
contiguous, complementing is reversal, and a block's inputs are four other blocks.

Values are 32-bit fixed point and means are rounded down, so each step is a proof.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import kernel

SCALE = 1 << 26
LARGEST_TILE_SIDE = 32


class Tiling(NamedTuple):
    """Where a block's tiles lie, and the inputs of each place in a tile."""

    side: int
    spread: Array
    direct: Array
    mirrored: Array


def spread(numbers: Array) -> Array:
    """The numbers with bit k moved to bit 2k, as in a Morton (Z-order) index."""
    return np.asarray(sum((numbers >> bit & 1) << 2 * bit for bit in range(31)))


@cache
def make_tiling(block_side: int) -> Tiling:
    side = min(LARGEST_TILE_SIDE, block_side // 2)
    b, x = np.divmod(np.arange(side * side), side)
    order = np.argsort(2 * spread(b) + spread(x))
    direct = 2 * spread(b) + spread(2 * x)
    mirrored = 2 * spread(2 * side - 2 - 2 * x) + spread(side - 1 - b)
    tiles = spread(np.arange(block_side // side))
    return Tiling(side, tiles, direct[order].astype(np.uint32), mirrored[order].astype(np.uint32))


@kernel
def match_block(inputs: Array, forward: Array, backward: Array, reward: int) -> None:
    """Fill a quarter of a block of matching states, and the quarter that mirrors it."""
    last, bonus = np.uint64(len(forward) - 1), np.int32(reward)
    for place in range(np.uint64(len(forward))):
        at = np.uint64(4) * place
        upper = np.int32(inputs[at] + inputs[at + np.uint64(1)]) >> 1
        lower = np.int32(inputs[at + np.uint64(2)] + inputs[at + np.uint64(3)]) >> 1
        forward[place] = (np.int32(upper + lower) >> 1) + bonus
    for place in range(np.uint64(len(forward))):
        backward[last - place] = forward[place]


@kernel
def mismatch_block(
    direct: Array, mirrored: Array, out: Array, half: int, tiling: Tiling, shift: int
) -> None:
    """Fill the left (0) or right (1) half of a block of mismatches."""
    tiles, size, places = len(tiling.spread), tiling.side**2, tiling.spread
    one, two, offset = np.uint64(1), np.uint64(2), np.int32(shift)
    for row in range(tiles):
        for column in range(tiles // 2):
            here = direct[size * (2 * places[row] + places[2 * column]) :]
            opposite = 2 * places[tiles - 2 - 2 * column] + places[tiles - 1 - row]
            there = mirrored[size * opposite :]
            tile = out[size * (2 * places[row] + places[half * tiles // 2 + column]) :]
            for place in range(np.uint64(size)):
                p, q = np.uint64(tiling.direct[place]), np.uint64(tiling.mirrored[place])
                total = np.int32(max(here[p], there[q + two]) + max(here[p + one], there[q]))
                tile[place] = (total >> 1) - offset


@kernel
def rise_range(new: Array, old: Array) -> tuple[int, int]:
    """The least and the greatest entry of new - old."""
    least, greatest = np.int32(2**31 - 1), np.int32(-(2**31))
    for place in range(np.uint64(len(new))):
        rise = np.int32(new[place] - old[place])
        least, greatest = min(least, rise), max(greatest, rise)
    return int(least), int(greatest)
