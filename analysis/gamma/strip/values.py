"""One sweep of value iteration for the strip method.

A row is a word whose bit p is h[p]. Values are stored only for *arrivals*: the states just after
a shift, before the new symbol is drawn (post-decision states). Row moves keep the window and only
raise the row, so a window's values follow from the arrivals at its tail, highest row first.

A shift to an arrival that is not kept clears the row's last ones until it reaches one that is.
The empty row is always kept. Every division rounds down.
"""

from typing import Any, NamedTuple

import numpy as np

from seqopt.analysis.gamma.strip.windows import Windows
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import highest_bit
from seqopt.runtime.jit import inlined, kernel

SCALE = 1 << 26
UNKNOWN = -(1 << 31)


class States(NamedTuple):
    """The kept arrivals, and the *readers*: the rows from which a row move is allowed.

    Class t has the arrivals start[t]:start[t + 1], and `masses` are their probabilities under the
    policy. The window at place k has readers[reader_start[k] : reader_start[k + 1]], lowest first.
    """

    start: Array
    rows: Array
    values: Array
    masses: Array
    reader_start: Array
    readers: Array


class Workspace(NamedTuple):
    """A thread's tables for one window: each row's value, and each symbol's match mask."""

    values: Array
    masks: Array
    rate: int
    alphabet: int


def new_workspace(windows: Windows, rate: int) -> Workspace:
    length = windows.symbols.shape[1]
    masks = np.zeros(min(length, windows.alphabet), np.int64)
    return Workspace(np.full(1 << length, UNKNOWN, np.int32), masks, rate, windows.alphabet)


@inlined
def _wide(number: Any) -> Any:
    return np.int64(number)


@inlined
def next_row(work: Workspace, row: int, mask: int) -> int:
    """The row after one bit-parallel LCS step with this match mask."""
    zeros = ~row
    matched = zeros & mask
    return ~((zeros + matched) | (zeros - matched)) & (len(work.values) - 1)


@inlined
def without_last_one(row: int) -> int:
    return row ^ 1 << highest_bit(np.uint64(row))


@inlined
def kept_for_shift(work: Workspace, row: int) -> int:
    """The row with h[0] = 1 and its last ones cleared until it shifts to a kept arrival."""
    row |= 1
    while work.values[row] == UNKNOWN:
        row = without_last_one(row)
    return row


@inlined
def value_of_shift(work: Workspace, row: int) -> int:
    return _wide(work.values[kept_for_shift(work, row)]) - SCALE * (~row & 1)


@inlined
def value_of(work: Workspace, row: int) -> int:
    value = work.values[row]
    return value_of_shift(work, row) if value == UNKNOWN else _wide(value)


@inlined
def value_of_row_move(work: Workspace, row: int) -> int:
    """The value of repeating the row move until a symbol changes the row, or else UNKNOWN."""
    total, changes = -work.alphabet * work.rate, 0
    for mask in work.masks:
        following = next_row(work, row, mask)
        # Products, since the processor could not predict a branch here. Row 1 is always known.
        is_new = _wide(following != row)
        total += is_new * value_of(work, is_new * (following - 1) + 1)
        changes += is_new
    if changes == 0:
        return UNKNOWN
    # Unsigned division is quicker, and rounds down once the numbers are positive.
    return _wide(np.uint64(total + (changes << 44)) // np.uint64(changes)) - (1 << 44)


@inlined
def load_window(work: Workspace, windows: Windows, states: States, window: int) -> None:
    """Fill the workspace, so that `value_of` is right for every row of the window."""
    for symbol in range(len(work.masks)):
        work.masks[symbol] = 0
    for p in range(windows.symbols.shape[1]):
        work.masks[windows.symbols[window, p]] |= 1 << p
    tail, place = windows.tail[window], windows.place[window]
    for k in range(states.start[tail], states.start[tail + 1]):
        row, value = 2 * states.rows[k], states.values[k] - work.rate
        work.values[row], work.values[row + 1] = value, value + SCALE
    for k in range(states.reader_start[place + 1] - 1, states.reader_start[place] - 1, -1):
        row = np.int64(states.readers[k])
        work.values[row] = max(work.values[row], value_of_row_move(work, row))


@inlined
def unload_window(work: Workspace, windows: Windows, states: States, window: int) -> None:
    tail, place = windows.tail[window], windows.place[window]
    for row in states.rows[states.start[tail] : states.start[tail + 1]]:
        work.values[2 * row] = work.values[2 * row + 1] = UNKNOWN
    for row in states.readers[states.reader_start[place] : states.reader_start[place + 1]]:
        work.values[row] = UNKNOWN


@kernel
def sweep(
    work: Workspace, windows: Windows, states: States, first: int, last: int, new: Array
) -> tuple[int, int, float]:
    """Write these heads' new values. Returns the least, greatest and weighted gain."""
    least, most, weighted = 1 << 40, -(1 << 40), 0.0
    totals = np.zeros(len(work.values), np.int64)
    for head in range(first, last):
        start, stop = states.start[head], states.start[head + 1]
        for window in range(windows.of_head[head], windows.of_head[head + 1]):
            load_window(work, windows, states, window)
            draws = windows.draws[window]
            for k in range(start, stop):
                totals[k - start] += draws * value_of(work, np.int64(states.rows[k]))
            unload_window(work, windows, states, window)
        for k in range(start, stop):
            value, totals[k - start] = totals[k - start] // work.alphabet, 0
            gain, new[k] = value - states.values[k], value
            least, most = min(least, gain), max(most, gain)
            weighted += gain * np.float64(states.masses[k])
    return least, most, weighted
