"""The states of a certificate: all that the policy reaches from the arrivals, with their moves."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from seqopt.analysis.gamma.strip.values import (
    UNKNOWN,
    Desk,
    States,
    advanced,
    clear,
    kept_for_shift,
    lay_out,
    new_desk,
    value_of,
    value_of_row_move,
)
from seqopt.analysis.gamma.strip.windows import Windows
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import highest_bit, lowest_bit
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.threads import run_all

STATES_PER_PART = 1 << 21


def policy(
    windows: Windows, states: States, rate: int, first: int, last: int, total: int | None
) -> Array:
    """The states of these heads' windows, if their `total` is known; else how many each has."""
    desk, ends = new_desk(windows, rate), (windows.of_head[first], windows.of_head[last])
    counts, listed = np.zeros(ends[1] - ends[0], np.int32), np.empty((total or 0, 2), np.int32)
    seen, stack = (
        np.zeros(len(desk.values) // 64 + 1, np.uint64),
        np.empty(len(desk.values), np.int64),
    )
    _list_states(desk, windows, states, ends[0], seen, stack, counts, listed)
    return counts if total is None else listed


def numbers(
    visit: Callable[[int, int, int], Array], windows: Windows, counts: Array, budget: Budget
) -> Iterator[Array]:
    """Only one part for each thread is in memory at a time."""
    yield counts
    before = np.append(0, np.cumsum(counts, dtype=np.int64))[windows.of_head]
    cuts = np.searchsorted(before, np.arange(0, before[-1], STATES_PER_PART))
    tasks = [
        partial(visit, first, last, int(before[last] - before[first]))
        for first, last in pairwise(np.unique(np.append(cuts, len(before) - 1)).tolist())
    ]
    for k in range(0, len(tasks), budget.threads):
        budget.checkpoint()
        yield from run_all(tasks[k : k + budget.threads], budget, budget.threads)


@kernel
def _list_states(
    desk: Desk,
    windows: Windows,
    states: States,
    first: int,
    seen: Array,
    stack: Array,
    counts: Array,
    listed: Array,
) -> None:
    """A state is listed as its row with its move in the top byte, and then its value."""
    total = 0
    for k in range(len(counts)):
        lay_out(desk, windows, states, first + k)
        head = windows.head[first + k]
        for row in states.rows[states.start[head] : states.start[head + 1]]:
            _mark_reached(desk, np.int64(row), seen, stack)
        for w in range(len(seen)):
            while seen[w]:
                row = 64 * w + lowest_bit(seen[w])
                seen[w] &= seen[w] - np.uint64(1)
                if len(listed):
                    listed[total, 0] = row | _move(desk, row) << 24
                    listed[total, 1] = value_of(desk, row)
                counts[k], total = counts[k] + 1, total + 1
        clear(desk, windows, states, first + k)


@inlined
def _move(desk: Desk, row: int) -> int:
    """0 for the row move, or how many of the row's bits a shift keeps."""
    may_read = row & 1 == 0 and desk.values[row] != UNKNOWN
    if may_read and value_of_row_move(desk, row) == desk.values[row]:
        return 0
    return highest_bit(np.uint64(kept_for_shift(desk, row))) + 1


@inlined
def _mark_reached(desk: Desk, row: int, seen: Array, stack: Array) -> None:
    depth = _push_if_new(row, seen, stack, 0)
    while depth:
        depth -= 1
        top: Any = stack[depth]
        if _move(desk, top) == 0:
            for mask in desk.masks:
                depth = _push_if_new(advanced(desk, top, mask), seen, stack, depth)


@inlined
def _push_if_new(row: int, seen: Array, stack: Array, depth: int) -> int:
    bit = np.uint64(1) << np.uint64(row & 63)
    if seen[row >> 6] & bit:
        return depth
    seen[row >> 6] |= bit
    stack[depth] = row
    return depth + 1
