"""Sets of vertices as arrays of 64-bit words."""

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined

ONE = np.uint64(1)


def bitsets(matrix: Array) -> Array:
    """Each row of a Boolean matrix as a bitset."""
    rows = np.zeros((len(matrix), (matrix.shape[1] + 63) // 64 * 8), np.uint8)
    packed = np.packbits(matrix, axis=1, bitorder="little")
    rows[:, : packed.shape[1]] = packed
    return rows.view("<u8")


@inlined
def flip(words: Array, vertex: int) -> None:
    """Add a vertex that is absent, or remove one that is present."""
    words[np.uint64(vertex) >> np.uint64(6)] ^= ONE << (np.uint64(vertex) & np.uint64(63))


@inlined
def holds(words: Array, vertex: int) -> bool:
    """Whether the vertex is in the set."""
    word = words[np.uint64(vertex) >> np.uint64(6)]
    return bool(word >> (np.uint64(vertex) & np.uint64(63)) & ONE)
