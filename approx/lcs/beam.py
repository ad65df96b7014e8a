"""Anytime beam search for the LCS of many sequences.

Several settings are tried at growing widths, and the worse ones drop out. The best then gets a pass
that is as wide as the time and the memory allow.
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from seqopt.approx.lcs.beam_level import next_level
from seqopt.approx.lcs.guidance import Guidance
from seqopt.exact.lcs.many.tables import make_tables
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

MOST_BYTES = 1_000_000_000  # for the points and the history of one pass
FIRST_WIDTH = 30
GROWTH = 8
TRIAL_SHARE = 0.2  # of the time that is left, for one round of trials
# Chosen on generated strings, of even and of uneven composition.
SMOOTHING = 0.2
AIMS = (1.1, 0.95, 1.25)


class Setting(NamedTuple):
    """A pass reads in `direction`, 1 or -1, and expects `aim` times the best length so far."""

    direction: int
    aim: float


class Pass(NamedTuple):
    """A common subsequence in codes. It is optimal if no level was cut for width."""

    symbols: Array
    is_optimal: bool
    seconds_per_point: float


class Beam:
    """The best word so far, and the tables and guidance for the current direction."""

    def __init__(self, codes: list[Array], budget: Budget) -> None:
        self.budget, self.codes = budget, codes
        self.best = np.empty(0, np.int64)
        self.tables = make_tables(codes, budget, pair_cells=0)
        self.guidance = Guidance(self.tables, None, 1, budget)
        self.direction, self.guided_length = 1, -1

    def passes(self) -> Iterator[Pass]:
        """A greedy pass, and then ever better ones until the budget ends."""
        yield self._pass(aim=1, width=1)
        settings = [Setting(direction, aim) for direction in (1, -1) for aim in AIMS]
        merit, width = dict.fromkeys(settings, 0.0), FIRST_WIDTH
        while True:
            for setting in sorted(settings, key=lambda each: each.direction != self.direction):
                self._prepare(setting.direction)
                yield (last := self._pass(setting.aim, width))
                merit[setting] = merit[setting] / 2 + len(last.symbols) - len(self.best)
            settings.sort(key=merit.__getitem__, reverse=True)
            settings = settings[: max(len(settings) * 2 // 3, 2)]
            width *= GROWTH
            seconds = last.seconds_per_point * width * len(self.best) * len(settings)
            if width >= self._widest() or seconds > TRIAL_SHARE * self.budget.remaining:
                break
        ranked = list(dict.fromkeys(settings + sorted(merit, key=merit.__getitem__, reverse=True)))
        for cycle in count():
            for direction, aim in ranked:
                self._prepare(direction)
                yield self._pass(aim * 0.97 ** (cycle % 10), self._widest(), last.seconds_per_point)

    def _widest(self) -> int:
        """The width that memory allows, for the history, two levels and the children's scores."""
        symbols = max(len(self.tables.symbols), 1)
        coordinates = 2 * self.tables.jump.itemsize * len(self.codes)
        per_point = 4.4 * (len(self.best) + 5) + coordinates + 6 * symbols + 60
        return max(min(int(MOST_BYTES / per_point / 1.1), 2**30 // symbols), 1)

    def _prepare(self, direction: int) -> None:
        """Renew the tables and guidance where they are outdated, freeing the old ones first."""
        if direction != self.direction:
            del self.tables
            codes = [sequence[::direction].copy() for sequence in self.codes]
            self.tables = make_tables(codes, self.budget, pair_cells=0)
            self.direction, self.guided_length = direction, -1
        if len(self.best) > 1.05 * self.guided_length:
            del self.guidance
            longest = math.ceil(1.1 * max(AIMS) * len(self.best)) + 4
            self.guidance = Guidance(self.tables, self._weights(), longest, self.budget)
            self.guided_length = len(self.best)

    def _pass(self, aim: float, width: int, pace: float | None = None) -> Pass:
        """Extend words until no symbol fits. Given seconds per point, it narrows to end in time."""
        tables, budget, began = self.tables, self.budget, self.budget.elapsed
        points, is_optimal = np.zeros((1, len(self.codes)), tables.jump.dtype), True
        history: list[Array] = []
        while len(tables.symbols):
            budget.checkpoint()
            to_go = max(len(self.best) - len(history), 1)
            allowed, level_began = width, budget.elapsed
            if pace:
                allowed = int(min(max(0.96 * budget.remaining / (to_go + 2) / pace, 1), width))
            logs = self.guidance.for_length(aim * to_go)
            level = next_level(tables.jump, logs, points, allowed, budget)
            if not len(level.points):
                break
            if pace and not level.is_whole and 3 * len(points) > allowed:
                pace = 0.7 * pace + 0.3 * (budget.elapsed - level_began) / allowed
            points, is_optimal = level.points, is_optimal and level.is_whole
            history.append(level.origins)
        index, columns = 0, []
        for origins in reversed(history):
            index, column = divmod(int(origins[index]), len(tables.symbols))
            columns.append(column)
        word = tables.symbols[columns[:: -self.direction]]
        self.best = max(self.best, word, key=len)
        return Pass(word, is_optimal, (budget.elapsed - began) / (width * (len(history) + 1)))

    def _weights(self) -> Array:
        """Each symbol's count in the best word, smoothed by its frequency in the inputs."""
        symbols = self.tables.symbols
        size = int(symbols.max(initial=0)) + 1
        counts = np.array([np.bincount(s, minlength=size)[symbols] for s in self.codes])
        typical = np.exp(np.log(counts).mean(axis=0))
        chosen = np.bincount(self.best, minlength=size)[symbols]
        return chosen + SMOOTHING * (len(self.best) + 1) * typical / max(typical.sum(), 1)
