"""Putting `States` together: from parts, from the window before, and from a checkpoint."""

from typing import Any

import numpy as np

from seqopt.analysis.gamma.certificate import StripProgress
from seqopt.analysis.gamma.strip.values import States
from seqopt.analysis.gamma.strip.windows import Windows
from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import InputError

CLASSES_PER_COPY = 256
DAMAGED = "the checkpoint is damaged"


def _starts(counts: Any) -> Array:
    return np.append(0, np.cumsum(counts, dtype=np.int64))


def _with_room(start: Array, reader_start: Array) -> States:
    rows, values = np.empty(start[-1], np.int32), np.empty(start[-1], np.int32)
    masses, readers = np.empty(start[-1], np.float32), np.empty(reader_start[-1], np.int32)
    return States(start, rows, values, masses, reader_start, readers)


def joined(parts: list[States]) -> States:
    """The list is emptied on the way, so that nothing is in memory twice."""
    whole = _with_room(
        _starts(np.concatenate([np.diff(part.start) for part in parts])),
        _starts(np.concatenate([np.diff(part.reader_start) for part in parts])),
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
    """Each window becomes a class of arrivals, and starts with those of its head."""
    counts = np.diff(states.start)[windows.head]
    wider = _with_room(_starts(counts), np.zeros(wider_windows + 1, np.int64))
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
    """The kernels check no index, so a damaged file must stop here."""
    sizes = [saved.classes, saved.count, saved.count, saved.count, saved.windows]
    counts, rows, values, masses, reader_counts, readers = (
        np.array(part) for part in np.split(numbers, np.cumsum(sizes))
    )
    start, reader_start = _starts(counts), _starts(reader_counts)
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
