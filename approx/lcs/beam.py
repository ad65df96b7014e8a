"""Anytime beam search: settings race at growing widths, and the winner fills the time."""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from seqopt.approx.lcs.beam_pass import Pass, beam_pass
from seqopt.approx.lcs.guidance import Guidance
from seqopt.exact.lcs.many.tables import Tables, make_tables
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

MOST_BYTES = 1_000_000_000
FIRST_WIDTH = 30
GROWTH = 8
# Chosen on generated strings, of even and of uneven composition.
SMOOTHING = 0.2
AIMS = (1.1, 0.95, 1.25)
# A round of the race may take this share of the time that is left.
RACE_SHARE = 0.2


class Setting(NamedTuple):
    backwards: bool
    aim: float


class Beam:
    def __init__(self, codes: list[Array], budget: Budget) -> None:
        self.budget, self.codes = budget, codes
        self.best = np.empty(0, np.int64)
        self.tables: Tables | None = None
        self.guidance: Guidance | None = None
        self.backwards, self.guided_by = False, 0

    def passes(self) -> Iterator[Pass]:
        """Passes until the budget ends; the caller stops at one that is proved."""
        self.tables = make_tables(self.codes, self.budget, pair_cells=0)
        self.symbols = self.tables.symbols
        greedy = beam_pass(
            self.tables, Guidance(self.tables, None, 1, self.budget), 1, 1, 1, self.budget
        )
        self.best = greedy.symbols
        yield greedy
        racing = [Setting(backwards, aim) for backwards in (False, True) for aim in AIMS]
        merit, width = dict.fromkeys(racing, 0.0), FIRST_WIDTH
        while True:
            for setting in sorted(racing, key=lambda setting: setting.backwards != self.backwards):
                yield (last := self._run(setting, width))
                merit[setting] = merit[setting] / 2 + len(last.symbols) - len(self.best)
            racing = sorted(racing, key=merit.__getitem__, reverse=True)[
                : max(len(racing) * 2 // 3, 2)
            ]
            width *= GROWTH
            seconds = last.seconds_per_point * width * len(self.best) * len(racing)
            if width >= self._widest() or seconds > RACE_SHARE * self.budget.remaining:
                break
        ranked = list(dict.fromkeys([*racing, *sorted(merit, key=merit.__getitem__, reverse=True)]))
        for turn in count():
            backwards, aim = ranked[turn % len(ranked)]
            setting = Setting(backwards, aim * 0.97 ** (turn // len(ranked) % 10))
            yield self._run(setting, self._widest(), last.seconds_per_point)

    def _widest(self) -> int:
        """What memory allows: the way back, two levels of points, and the children's scores."""
        coordinate = 2 if max(map(len, self.codes)) < 2**16 else 4
        per_point = (
            4.4 * (len(self.best) + 5)
            + 2 * coordinate * len(self.codes)
            + 6 * len(self.symbols)
            + 60
        )
        return max(min(int(MOST_BYTES / per_point / 1.1), 2**30 // max(len(self.symbols), 1)), 1)

    def _run(self, setting: Setting, width: int, pace: float | None = None) -> Pass:
        # Only one direction's tables are held at a time.
        if self.tables is None or setting.backwards != self.backwards:
            self.tables = self.guidance = None
            self.backwards, way = setting.backwards, -1 if setting.backwards else 1
            self.tables = make_tables(
                [s[::way].copy() for s in self.codes], self.budget, pair_cells=0
            )
        if self.guidance is None or len(self.best) > 1.05 * self.guided_by:
            self.guidance, self.guided_by = None, len(self.best)
            longest = math.ceil(1.1 * max(AIMS) * len(self.best)) + 4
            self.guidance = Guidance(self.tables, self._weights(), longest, self.budget)
        done = beam_pass(
            self.tables, self.guidance, setting.aim, len(self.best), width, self.budget, pace
        )
        done = done._replace(symbols=done.symbols[::-1]) if setting.backwards else done
        self.best = max(self.best, done.symbols, key=len)
        return done

    def _weights(self) -> Array:
        """Symbols as frequent as in the best answer, smoothed by their frequency in the inputs."""
        size = int(self.symbols.max(initial=0)) + 1
        counts = np.array([np.bincount(s, minlength=size)[self.symbols] for s in self.codes])
        typical = np.exp(np.log(counts).mean(axis=0))
        chosen = np.bincount(self.best, minlength=size)[self.symbols]
        return chosen + SMOOTHING * (len(self.best) + 1) * typical / max(typical.sum(), 1)
