"""The shortest common supersequence as a recurrence: a move writes what a sequence needs next.

A state is a point, a position in each sequence. Its bound is the greater of the most that any small
group of sequences needs, and the sum over the symbols of the most that any sequence has left.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.scs.groups import (
    DONE,
    Groups,
    cells_for_all_groups,
    padded,
    solved_groups,
    still_needed,
)
from seqopt.formulations.core.recurrence import NO_MOVE, Recurrence
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import inlined

MOST_TABLE_CELLS = 30_000_000  # 2 bytes each: 60 MB
MOST_GROUPS = 60  # each costs a lookup at every node
LARGEST_GROUP = 5  # a table grows with the length to this power
LONGEST = 5000  # a group's lengths fit in 16 bits, and one pair's table in memory


class Tables(NamedTuple):
    """left[c, k, i] counts symbol c in sequence k from position i on. It may be empty."""

    rows: Array
    groups: Groups
    left: Array


def next_symbol(codes: list[Array], groups: Groups) -> Recurrence:
    """The recurrence. Choice k writes the next symbol of sequence k; a path decodes into codes."""
    rows = padded(codes)

    def decode(choices: list[int]) -> Array:
        word, point, everyone = [], np.zeros(len(rows), np.int64), np.arange(len(rows))
        for k in choices:
            word.append(rows[k, point[k]])
            point += rows[everyone, point] == word[-1]
        return np.array(word, np.int64)

    return Recurrence(
        start=[0] * len(codes),
        choices=len(codes),
        move=_write,
        finish=_stop_if_all_are_written,
        bound=_symbols_needed,
        data=Tables(rows, groups, _counts_left(rows)),
        decode=decode,
    )


def affordable_groups(codes: list[Array], most_nodes: int, budget: Budget) -> Groups:
    """Tables for the largest groups that cost no more than a search of so many nodes may."""
    side, cells = max(map(len, codes)) + 1, min(MOST_TABLE_CELLS, 20 * most_nodes)
    size = 2
    for larger in range(3, min(LARGEST_GROUP + 1, len(codes))):
        if min(cells_for_all_groups(codes, larger), MOST_GROUPS * side**larger) <= cells:
            size = larger
    size = size if len(codes) < 40 else 2  # listing the larger groups would take too long
    return solved_groups(codes, size, max(min(MOST_GROUPS, cells // side**size), 1), budget)


def _counts_left(rows: Array) -> Array:
    symbols = np.arange(rows.max() + 1 if rows.size * rows.max() <= MOST_TABLE_CELLS else 0)
    counts = (rows[:, ::-1] == symbols[:, None, None]).cumsum(axis=2, dtype=np.int16)
    return counts[:, :, ::-1].copy()


@inlined
def _write(tables: Tables, point: Array, k: int, after: Array) -> int:
    """Of the sequences that need one symbol next, only the first has the move."""
    symbol = tables.rows[k, np.uint64(point[k])]
    for other in range(len(point)):
        if tables.rows[other, np.uint64(point[other])] == symbol:
            if other < k or symbol == DONE:
                return NO_MOVE
            after[other] += 1
    return 1


@inlined
def _stop_if_all_are_written(tables: Tables, point: Array) -> int:
    for k in range(len(point)):
        if tables.rows[k, point[k]] != DONE:
            return NO_MOVE
    return 0


@inlined
def _symbols_needed(tables: Tables, point: Array, enough: int) -> int:
    bound = 0
    for g in range(len(tables.groups.members)):
        bound = max(bound, still_needed(tables.groups, g, point))
        if bound >= enough:
            return bound
    by_counts = 0
    for symbol in range(len(tables.left)):
        most = 0
        for k in range(len(point)):
            most = max(most, tables.left[symbol, k, np.uint64(point[k])])
        by_counts += most
    return max(bound, by_counts)
