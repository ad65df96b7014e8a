"""A hash table of the rows of an integer matrix, with linear probing.

The table holds only row numbers. To look something up, write it into a spare row of the matrix and
ask for that row. A row must not change while it is in the table.
"""

from typing import Any, NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import prefetch
from seqopt.runtime.jit import inlined, kernel

VACANT = -1
MULTIPLIER = 0x9E3779B97F4A7C15 - 2**64  # 2**64 over the golden ratio, as a signed number
LOOK_AHEAD = 16  # rows between asking for a bucket and using it, which hides the memory's latency


class HashTable(NamedTuple):
    """Each bucket is VACANT or the number of a row. The number of buckets is a power of two."""

    rows: Array
    buckets: Array


def hash_table(rows: Array, capacity: int, filled: int = 0) -> HashTable:
    """A table with room for `capacity` rows that holds the first `filled`; of equals, the last."""
    size = 1 << (2 * max(capacity, 1) - 1).bit_length()
    table = HashTable(rows, np.full(size, VACANT, np.int32))
    if filled:
        _put_all(table, filled)
    return table


@inlined
def has_room(table: HashTable, count: int) -> bool:
    """Whether that many rows leave half of the buckets vacant, which keeps the probes short."""
    return 2 * count <= len(table.buckets)


@inlined
def home_bucket(table: HashTable, row: int) -> int:
    """The bucket at which the search for this row begins."""
    digest: Any = np.int64(0)
    for column in range(table.rows.shape[1]):
        # The functions wrap around in silence, where numpy's operators would warn.
        digest = np.multiply(np.add(digest ^ digest >> 32, table.rows[row, column]), MULTIPLIER)
    # Only the highest bits of a product depend on all the bits of its factors.
    return (digest >> 32 & 0xFFFFFFFF) * len(table.buckets) >> 32


@inlined
def find_bucket(table: HashTable, row: int) -> int:
    """The bucket that holds a row equal to this one, or else the vacant one where it belongs."""
    rows, buckets = table
    bucket, last = home_bucket(table, row), len(buckets) - 1
    while buckets[bucket] != VACANT:
        column, other = 0, buckets[bucket]
        while column < rows.shape[1] and rows[other, column] == rows[row, column]:
            column += 1
        if column == rows.shape[1]:
            break
        bucket = (bucket + 1) & last
    return bucket


@inlined
def find_or_add(table: HashTable, row: int) -> int:
    """The number of the equal row in the table. If there is none, this row is added and is it."""
    bucket = find_bucket(table, row)
    if table.buckets[bucket] == VACANT:
        table.buckets[bucket] = row
    return int(table.buckets[bucket])


@kernel
def _put_all(table: HashTable, count: int) -> None:
    """Put the first `count` rows in, each in place of any equal one."""
    for row in range(count):
        prefetch(table.buckets, home_bucket(table, min(row + LOOK_AHEAD, count - 1)))
        table.buckets[find_bucket(table, row)] = row
