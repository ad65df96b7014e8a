"""Choosing the states to keep, by following the policy's probability mass through one shift.

A little of the mass takes the worse move, so that its states get true values and the policy can
improve. Nothing here bears on the proof: any set of states gives a true bound.
"""

from typing import NamedTuple

import numpy as np

from seqopt.analysis.gamma.strip.values import (
    SCALE,
    UNKNOWN,
    States,
    Workspace,
    kept_for_shift,
    load_window,
    new_workspace,
    next_row,
    unload_window,
    value_of_row_move,
    value_of_shift,
    without_last_one,
)
from seqopt.analysis.gamma.strip.windows import Windows
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import popcount
from seqopt.runtime.jit import inlined, kernel

# Round choices, which bear on how good the kept states are.
EXPLORATION = 0.002  # the probability of the worse move at a tie
NEAR_TIE = 0.03 * SCALE  # the difference in value at which that probability is halved
RESTARTS = 1e-5  # the mass that restarts from the empty row, so that its value stays true
READER_FACTOR = 0.1  # of the threshold: a row move costs less to keep than an arrival
LEAST_MASS = 1e-30  # a mass of 0 means that a row is not in the queue
BINS, BINS_PER_OCTAVE = 4096, 32
END = -1


class Queue(NamedTuple):
    """A bucket queue of the rows that hold mass, with a linked list for each height."""

    masses: Array
    links: Array
    first: Array


class Chosen(NamedTuple):
    """The new states of a range of classes, and a histogram of the arrivals' masses."""

    states: States
    histogram: Array


def next_states(
    windows: Windows, old: States, rate: int, threshold: float, growth: float, first: int, last: int
) -> Chosen:
    """The next states of the tails first:last, about `growth` times as many as the old."""
    length, places = windows.symbols.shape[1], windows.of_tail[last] - windows.of_tail[first]
    room = int(3 * max(growth, 1) * (old.start[last] - old.start[first])) + last - first
    room = min(room, last - first << length)
    reader_room = min(4 * room * places // (last - first), places << length)
    new = States(
        np.zeros(last - first + 1, np.int64),
        np.empty(room, np.int32),
        np.empty(room, np.int32),
        np.empty(room, np.float32),
        np.zeros(places + 1, np.int64),
        np.empty(reader_room, np.int32),
    )
    chosen, queues = Chosen(new, np.zeros(BINS, np.int64)), (_new_queue(length), _new_queue(length))
    _follow(new_workspace(windows, rate), windows, old, first, last, threshold, *queues, chosen)
    used = slice(new.start[-1])
    rows, values, masses = new.rows[used].copy(), new.values[used].copy(), new.masses[used].copy()
    readers = new.readers[: new.reader_start[-1]].copy()
    trimmed = States(new.start, rows, values, masses, new.reader_start, readers)
    return Chosen(trimmed, chosen.histogram)


def threshold_for(wanted: int, histogram: Array, before: float) -> float:
    """The mass that about `wanted` arrivals exceed. `before` is the threshold so far."""
    last_bin = np.searchsorted(np.cumsum(histogram), wanted, side="right")
    return before / 4 if last_bin == BINS else 2 * 2 ** (-int(last_bin) / BINS_PER_OCTAVE)


def _new_queue(length: int) -> Queue:
    heights = length * (length + 1) // 2 + 1
    masses, links = np.zeros(1 << length, np.float32), np.zeros(1 << length, np.int32)
    return Queue(masses, links, np.full(heights, END))


@inlined
def height(row: int, length: int) -> int:
    """The sum of the row's cells above its left end. A row move that changes them raises it."""
    word, places = np.uint64(row), 0
    for k, mask in enumerate((0xAAAAAAAA, 0xCCCCCCCC, 0xF0F0F0F0, 0xFF00FF00, 0xFFFF0000)):
        places += popcount(word & np.uint64(mask)) << k
    return length * popcount(word) - places


@inlined
def add(queue: Queue, row: int, mass: float, length: int) -> None:
    if queue.masses[row] == 0:
        level = height(row, length)
        queue.links[row], queue.first[level] = queue.first[level], row
    queue.masses[row] += max(mass, LEAST_MASS)


@inlined
def take(queue: Queue, level: int) -> tuple[int, float]:
    row = queue.first[level]
    mass, queue.masses[row], queue.first[level] = queue.masses[row], 0, queue.links[row]
    return row, np.float64(mass)


@kernel
def _follow(
    work: Workspace,
    windows: Windows,
    old: States,
    first: int,
    last: int,
    threshold: float,
    waiting: Queue,
    arriving: Queue,
    chosen: Chosen,
) -> None:
    """Fill `chosen` for these tails with what gets more mass than the threshold."""
    new, length = chosen.states, windows.symbols.shape[1]
    for tail in range(first, last):
        for place in range(windows.of_tail[tail], windows.of_tail[tail + 1]):
            window, own = windows.by_tail[place], place - windows.of_tail[first]
            load_window(work, windows, old, window)
            head, chance, total = windows.head[window], windows.draws[window] / work.alphabet, 0.0
            for k in range(old.start[head], old.start[head + 1]):
                add(waiting, np.int64(old.rows[k]), chance * old.masses[k] * (1 - RESTARTS), length)
                total += old.masses[k]
            add(waiting, np.int64(0), chance * total * RESTARTS, length)
            new.reader_start[own + 1] = _move_all(
                work, waiting, arriving, threshold, new.readers, new.reader_start[own], length
            )
            if place + 1 == windows.of_tail[tail + 1]:
                _keep_arrivals(work, arriving, threshold, chosen, tail - first, length)
            unload_window(work, windows, old, window)


@inlined
def _move_all(
    work: Workspace,
    waiting: Queue,
    arriving: Queue,
    threshold: float,
    readers: Array,
    count: int,
    length: int,
) -> int:
    """Move all waiting mass to `arriving`, lowest row first. Returns the number of readers."""
    for level in range(len(waiting.first)):
        while waiting.first[level] != END:
            row, mass = take(waiting, level)
            reading = 0.0
            if not row & 1 and mass > READER_FACTOR * threshold and count < len(readers):
                reading = mass * _row_move_probability(work, row)
            if reading > READER_FACTOR * threshold:
                readers[count], count, mass, changes = row, count + 1, mass - reading, 0
                for mask in work.masks:
                    changes += next_row(work, row, mask) != row
                for mask in work.masks:
                    if next_row(work, row, mask) != row:
                        add(waiting, next_row(work, row, mask), reading / changes, length)
            add(arriving, row >> 1, mass, length)
    return count


@inlined
def _row_move_probability(work: Workspace, row: int) -> float:
    reading = value_of_row_move(work, row)
    if reading == UNKNOWN:
        return 0.0
    advantage = reading - value_of_shift(work, row)
    other = EXPLORATION / (1 + (advantage / NEAR_TIE) ** 2)
    return 1 - other if advantage > 0 else other


@inlined
def _keep_arrivals(
    work: Workspace, arriving: Queue, threshold: float, chosen: Chosen, own: int, length: int
) -> None:
    """Keep the rows with enough mass. Each other passes it to the row without its last one."""
    new, count = chosen.states, chosen.states.start[own]
    room = len(new.rows) - (len(new.start) - 1 - own)  # each class to come needs its empty row
    add(arriving, np.int64(0), 0.0, length)
    for level in range(len(arriving.first) - 1, -1, -1):
        while arriving.first[level] != END:
            row, mass = take(arriving, level)
            chosen.histogram[min(max(int(-BINS_PER_OCTAVE * np.log2(mass / 2)), 0), BINS - 1)] += 1
            if row == 0 or (mass > threshold and count < room):
                value = work.values[kept_for_shift(work, 2 * row)] - SCALE + work.rate
                new.rows[count], new.values[count], new.masses[count] = row, value, mass
                count += 1
            else:
                add(arriving, without_last_one(row), mass, length)
    new.start[own + 1] = count
