"""The bit-parallel kernel: sweep the columns of the LCS table, a tile of rows at a time.

A tile keeps its column and its match masks in cache, and needs masks only for the symbols that
occur in it, so memory does not grow with the alphabet. One carry per column passes to the next.
"""

import numpy as np

from seqopt.exact.lcs.vector_step import LANES, vector_step
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import is_raised, popcount
from seqopt.runtime.jit import inlined, kernel

TILE_WORDS = 64  # 512 bytes a mask
TILE_ROWS = 64 * TILE_WORDS
ONES = np.uint64(2**64 - 1)


@inlined
def words_for(rows: int) -> int:
    """Words that hold this many rows, in whole vectors."""
    return (rows + 64 * LANES - 1) // (64 * LANES) * LANES


@kernel
def aligned_words(count: int) -> Array:
    """Uninitialised words that start on a cache line."""
    words = np.empty(count + 8, np.uint64)
    start = (-np.int64(words.ctypes.data) & 63) >> 3
    return words[start : start + count]


@inlined
def fill_masks(rows: Array, words: int, offsets: Array, masks: Array) -> None:
    """Give each symbol of `rows` its mask at offsets[symbol]. Offset 0 is the empty mask."""
    for w in range(words):
        masks[w] = 0
    used = words
    for i in range(len(rows)):
        symbol = rows[i]
        if offsets[symbol] == 0:
            offsets[symbol] = used
            for w in range(words):
                masks[used + w] = 0
            used += words
        masks[offsets[symbol] + (i >> 6)] |= np.uint64(1) << np.uint64(i & 63)


@kernel
def last_column(
    a: Array, b: Array, alphabet: int, below: int, above: int, carries: Array, flag: Array
) -> Array:
    """The LCS table's last column, as bits: the zeros among the first i count LCS(a[:i], b).

    Every match a[i] = b[j] with -below <= j - i <= above is seen; others may be missed.
    `carries` has a byte for each column, which is 1 where the column adds to the length: at first
    in the row above a, which is all zeros at the top of a table, and afterwards in a's last row.
    """
    column = aligned_words(words_for(len(a)))
    for w in range(len(column)):
        column[w] = ONES
    masks = aligned_words((min(alphabet, len(a), TILE_ROWS) + 1) * min(TILE_WORDS, len(column)))
    offsets = np.zeros(alphabet, np.uint32)
    # The rows above `top` are final, and carries[j] is what they pass down in column j.
    for top in range(0, len(a), TILE_ROWS):
        if is_raised(flag):
            break
        rows = a[top : top + TILE_ROWS]
        words = words_for(len(rows))
        fill_masks(rows, words, offsets, masks)
        first, last = max(top - below, 0), min(top + len(rows) + above, len(b))
        for j in range(first, last):
            at = np.uint64(j)  # an unsigned index spares numba's test for negative ones
            mask_at = np.int64(offsets[np.uint32(b[at])])
            carry = np.int64(carries[at])
            for w in range(0, words, LANES):
                carry = vector_step(column, (top >> 6) + w, masks, mask_at + w, carry)
            carries[at] = carry
        for symbol in rows:
            offsets[symbol] = 0
    return column


@kernel
def common_ends(a: Array, b: Array) -> tuple[int, int]:
    """The lengths of the common prefix, and of the common suffix of what is left."""
    shorter = min(len(a), len(b))
    prefix = suffix = 0
    while prefix < shorter and a[prefix] == b[prefix]:
        prefix += 1
    while prefix + suffix < shorter and a[len(a) - 1 - suffix] == b[len(b) - 1 - suffix]:
        suffix += 1
    return prefix, suffix


@kernel
def short_length(a: Array, b: Array, alphabet: int, flag: Array) -> int:
    """The LCS length in one call, for inputs too short to repay bands or threads."""
    prefix, suffix = common_ends(a, b)
    a, b = a[prefix : len(a) - suffix], b[prefix : len(b) - suffix]
    if len(a) < len(b):
        a, b = b, a  # a column costs the same for 1 row as for 64 * LANES
    length = prefix + suffix
    for word in last_column(a, b, alphabet, len(a), len(b), np.zeros(len(b), np.uint8), flag):
        length += popcount(~word)
    return length
