"""The states of a certificate: all that the policy reaches from the arrivals, with their moves."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from seqopt.analysis.gamma.strip.tables import ranges, starts
from seqopt.analysis.gamma.strip.values import (
    UNKNOWN,
    States,
    Workspace,
    kept_for_shift,
    load_window,
    new_workspace,
    next_row,
    unload_window,
    value_of,
    value_of_row_move,
)
from seqopt.analysis.gamma.strip.windows import Windows
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import highest_bit, lowest_bit
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.threads import run_all


def numbers(
    windows: Windows, states: States, rate: int, counts: Array, budget: Budget
) -> Iterator[Array]:
    """The certificate's numbers, with only one part for each thread in memory at a time."""
    yield counts
    start = starts(counts)[windows.of_head]
    tasks = [
        partial(reached, windows, states, rate, first, last, int(start[last] - start[first]))
        for first, last in ranges(start)
    ]
    for k in range(0, len(tasks), budget.threads):
        budget.checkpoint()
        for _, listed in run_all(tasks[k : k + budget.threads], budget, budget.threads):
            yield listed


def reached(
    windows: Windows, states: States, rate: int, first: int, last: int, total: int
) -> tuple[Array, Array]:
    """The counts for the heads first:last, and their `total` states. A total of 0 only counts."""
    work, begin = new_workspace(windows, rate), windows.of_head[first]
    counts = np.zeros(windows.of_head[last] - begin, np.int32)
    listed = np.empty((total, 2), np.int32)
    seen = np.zeros(len(work.values) // 64 + 1, np.uint64)
    stack = np.empty(len(work.values), np.int64)
    _list_states(work, windows, states, begin, seen, stack, counts, listed)
    return counts, listed


@kernel
def _list_states(
    work: Workspace,
    windows: Windows,
    states: States,
    first: int,
    seen: Array,
    stack: Array,
    counts: Array,
    listed: Array,
) -> None:
    """Count the states, and list each as its row with its move in the top byte, and its value."""
    total = 0
    for k in range(len(counts)):
        load_window(work, windows, states, first + k)
        head = windows.head[first + k]
        for row in states.rows[states.start[head] : states.start[head + 1]]:
            _mark_reached(work, np.int64(row), seen, stack)
        for w in range(len(seen)):
            while seen[w]:
                row = 64 * w + lowest_bit(seen[w])
                seen[w] &= seen[w] - np.uint64(1)
                if len(listed):
                    listed[total, 0] = row | _move(work, row) << 24
                    listed[total, 1] = value_of(work, row)
                counts[k], total = counts[k] + 1, total + 1
        unload_window(work, windows, states, first + k)


@inlined
def _move(work: Workspace, row: int) -> int:
    """0 for the row move, or how many of the row's bits a shift keeps."""
    may_read = row & 1 == 0 and work.values[row] != UNKNOWN
    if may_read and value_of_row_move(work, row) == work.values[row]:
        return 0
    return highest_bit(np.uint64(kept_for_shift(work, row))) + 1


@inlined
def _mark_reached(work: Workspace, row: int, seen: Array, stack: Array) -> None:
    depth = _push_if_new(row, seen, stack, 0)
    while depth:
        depth -= 1
        top: Any = stack[depth]
        if _move(work, top) == 0:
            for mask in work.masks:
                depth = _push_if_new(next_row(work, top, mask), seen, stack, depth)


@inlined
def _push_if_new(row: int, seen: Array, stack: Array, depth: int) -> int:
    bit = np.uint64(1) << np.uint64(row & 63)
    if seen[row >> 6] & bit:
        return depth
    seen[row >> 6] |= bit
    stack[depth] = row
    return depth + 1
