"""One sweep of value iteration.

A row is a word whose bit p is h[p]. Values are stored only for *arrivals*: the states just after
a shift, before the new symbol is drawn. Row moves keep the window and only raise the row, so all
the values of one window follow from the arrivals at its tail in one pass, highest row first.

A shift whose arrival is not kept clears the row's last ones until it is. The empty row always is.
Every division rounds down.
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
    """Class t has the arrivals from start[t] on. `masses` tells how often each is visited.

    The window at place k may make a row move from readers[reader_start[k] : reader_start[k + 1]],
    which come lowest first. From any other row it shifts.
    """

    start: Array
    rows: Array
    values: Array
    masses: Array
    reader_start: Array
    readers: Array


class Desk(NamedTuple):
    """A thread's room for the window in hand: a value for each row, and each symbol's places."""

    values: Array
    masks: Array
    rate: int
    alphabet: int


def new_desk(windows: Windows, rate: int) -> Desk:
    length = windows.symbols.shape[1]
    masks = np.zeros(min(length, windows.alphabet), np.int64)
    return Desk(np.full(1 << length, UNKNOWN, np.int32), masks, rate, windows.alphabet)


@inlined
def _wide(number: Any) -> Any:
    return np.int64(number)


@inlined
def advanced(desk: Desk, row: int, mask: int) -> int:
    """One step of the bit-parallel LCS."""
    zeros = ~row
    matched = zeros & mask
    return ~((zeros + matched) | (zeros - matched)) & (len(desk.values) - 1)


@inlined
def without_last_one(row: int) -> int:
    return row ^ 1 << highest_bit(np.uint64(row))


@inlined
def kept_for_shift(desk: Desk, row: int) -> int:
    """The row that is left for the shift, with h[0] = 1: only a kept arrival gives that a value."""
    row |= 1
    while desk.values[row] == UNKNOWN:
        row = without_last_one(row)
    return row


@inlined
def value_of_shift(desk: Desk, row: int) -> int:
    return _wide(desk.values[kept_for_shift(desk, row)]) - SCALE * (~row & 1)


@inlined
def value_of(desk: Desk, row: int) -> int:
    value = desk.values[row]
    return value_of_shift(desk, row) if value == UNKNOWN else _wide(value)


@inlined
def value_of_row_move(desk: Desk, row: int) -> int:
    """Symbols that change nothing lead back here, so the move is repeated until one does."""
    total, changes = -desk.alphabet * desk.rate, 0
    for mask in desk.masks:
        following = advanced(desk, row, mask)
        # Products, since the processor could not predict a branch here. Row 1 is always known.
        is_new = _wide(following != row)
        total += is_new * value_of(desk, is_new * (following - 1) + 1)
        changes += is_new
    if changes == 0:
        return UNKNOWN
    # Unsigned division is quicker, and rounds down once the numbers are positive.
    return _wide(np.uint64(total + (changes << 44)) // np.uint64(changes)) - (1 << 44)


@inlined
def lay_out(desk: Desk, windows: Windows, states: States, window: int) -> None:
    """After this, `value_of` is right for every row of the window."""
    for symbol in range(len(desk.masks)):
        desk.masks[symbol] = 0
    for p in range(windows.symbols.shape[1]):
        desk.masks[windows.symbols[window, p]] |= 1 << p
    tail, place = windows.tail[window], windows.place[window]
    for k in range(states.start[tail], states.start[tail + 1]):
        row, value = 2 * states.rows[k], states.values[k] - desk.rate
        desk.values[row], desk.values[row + 1] = value, value + SCALE
    for k in range(states.reader_start[place + 1] - 1, states.reader_start[place] - 1, -1):
        row = np.int64(states.readers[k])
        desk.values[row] = max(desk.values[row], value_of_row_move(desk, row))


@inlined
def clear(desk: Desk, windows: Windows, states: States, window: int) -> None:
    tail, place = windows.tail[window], windows.place[window]
    for row in states.rows[states.start[tail] : states.start[tail + 1]]:
        desk.values[2 * row] = desk.values[2 * row + 1] = UNKNOWN
    for row in states.readers[states.reader_start[place] : states.reader_start[place + 1]]:
        desk.values[row] = UNKNOWN


@kernel
def sweep(
    desk: Desk, windows: Windows, states: States, first: int, last: int, new: Array
) -> tuple[int, int, float]:
    """Write these heads' new values. Returns the least, greatest and weighted gain."""
    least, most, weighted = 1 << 40, -(1 << 40), 0.0
    totals = np.zeros(len(desk.values), np.int64)
    for head in range(first, last):
        start, stop = states.start[head], states.start[head + 1]
        for window in range(windows.of_head[head], windows.of_head[head + 1]):
            lay_out(desk, windows, states, window)
            draws = windows.draws[window]
            for k in range(start, stop):
                totals[k - start] += draws * value_of(desk, np.int64(states.rows[k]))
            clear(desk, windows, states, window)
        for k in range(start, stop):
            value, totals[k - start] = totals[k - start] // desk.alphabet, 0
            gain, new[k] = value - states.values[k], value
            least, most = min(least, gain), max(most, gain)
            weighted += gain * np.float64(states.masses[k])
    return least, most, weighted
