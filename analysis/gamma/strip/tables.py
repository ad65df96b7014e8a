"""Building and cutting `States`: in parts, for a wider window, and for a checkpoint."""

from itertools import pairwise
from typing import Any

import numpy as np

from seqopt.analysis.gamma.certificate import StripProgress
from seqopt.analysis.gamma.strip.values import States
from seqopt.analysis.gamma.strip.windows import Windows
from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import InputError

CLASSES_PER_COPY = 256  # keeps the index arrays of `widened` small
STATES_PER_PART = 1 << 18  # one task of a thread: a round size, which bounds its memory
DAMAGED = "the checkpoint is damaged"


def starts(counts: Any) -> Array:
    return np.append(0, np.cumsum(counts, dtype=np.int64))


def ranges(start: Array) -> list[tuple[int, int]]:
    """Ranges of classes with about equally many states. They do not depend on the threads."""
    cuts = np.searchsorted(start, np.arange(0, start[-1], STATES_PER_PART))
    return list(pairwise(np.unique(np.append(cuts, len(start) - 1)).tolist()))


def _allocated(start: Array, reader_start: Array) -> States:
    rows, values = np.empty(start[-1], np.int32), np.empty(start[-1], np.int32)
    masses, readers = np.empty(start[-1], np.float32), np.empty(reader_start[-1], np.int32)
    return States(start, rows, values, masses, reader_start, readers)


def joined(parts: list[States]) -> States:
    """The parts as one table. It empties the list, so that nothing is in memory twice."""
    whole = _allocated(
        starts(np.concatenate([np.diff(part.start) for part in parts])),
        starts(np.concatenate([np.diff(part.reader_start) for part in parts])),
    )
    end, readers_end = len(whole.rows), len(whole.readers)
    while parts:
        part = parts.pop()
        start, readers_start = end - len(part.rows), readers_end - len(part.readers)
        for field in ("rows", "values", "masses"):
            getattr(whole, field)[start:end] = getattr(part, field)
        whole.readers[readers_start:readers_end] = part.readers
        end, readers_end = start, readers_start
    return whole


def widened(windows: Windows, states: States, wider_windows: int) -> States:
    """The states for the next window: each window becomes a class, with its head's arrivals."""
    counts = np.diff(states.start)[windows.head]
    wider = _allocated(starts(counts), np.zeros(wider_windows + 1, np.int64))
    offsets = states.start[windows.head] - wider.start[:-1]
    for first in range(0, len(counts), CLASSES_PER_COPY):
        some = slice(first, min(first + CLASSES_PER_COPY, len(counts)))
        new = slice(wider.start[some.start], wider.start[some.stop])
        old = np.arange(new.start, new.stop) + np.repeat(offsets[some], counts[some])
        chances = np.repeat(windows.draws[some] / windows.alphabet, counts[some])
        wider.rows[new], wider.values[new] = states.rows[old], states.values[old]
        wider.masses[new] = states.masses[old] * chances
    return wider


def stored(states: States) -> list[Array]:
    start, rows, values, masses, reader_start, readers = states
    return [np.diff(start), rows, values, masses.view(np.int32), np.diff(reader_start), readers]


def restored(saved: StripProgress, numbers: Array, windows: Windows) -> States:
    """The states in a checkpoint. The kernels check no index, so damage must be found here."""
    sizes = [saved.classes, saved.count, saved.count, saved.count, saved.windows]
    counts, rows, values, masses, reader_counts, readers = (
        np.array(part) for part in np.split(numbers, np.cumsum(sizes))
    )
    start, reader_start = starts(counts), starts(reader_counts)
    is_sound = (
        saved.classes == len(windows.of_head) - 1
        and (start[-1], reader_start[-1]) == (len(rows), len(readers))
        and 1 <= counts.min() <= counts.max() <= 1 << saved.window - 1
        and reader_counts.min() >= 0
        and not rows[start[1:] - 1].any()
        and np.bitwise_or.reduce(rows) >> saved.window - 1 == 0
        and np.bitwise_or.reduce(readers) & ~((1 << saved.window) - 2) == 0
        and values.min() > -(2**30)
        and 0 <= masses.view(np.float32).min() <= masses.view(np.float32).max() < 2
    )
    if not is_sound:
        raise InputError(DAMAGED)
    return States(start, rows, values, masses.view(np.float32), reader_start, readers)
