"""The search of the strip method, which widens the window one symbol at a time.

At each window, rounds alternate between choosing the states and a few sweeps of value iteration.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from seqopt.analysis.gamma.certificate import Claim, StripClaim, StripProgress
from seqopt.analysis.gamma.strip import flow, proof, tables
from seqopt.analysis.gamma.strip.sizes import WIDEST, states_at_window
from seqopt.analysis.gamma.strip.values import SCALE, States, new_workspace, sweep
from seqopt.analysis.gamma.strip.windows import windows_of
from seqopt.analysis.gamma.sweep import Sweep
from seqopt.analysis.patterns import pattern_count
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError
from seqopt.runtime.threads import run_all

# Round choices of effort. They bear on how good the bound is, and never on its proof.
ROUNDS_PER_WINDOW, ROUNDS_AT_LAST_WINDOW = 4, 8
SWEEPS_PER_ROUND, MOST_FINAL_SWEEPS = 3, 500
ROUNDING_NOISE = Fraction(16, SCALE)


class Strip:
    """The state of the search. After each sweep, `states` and `rate` prove the rate `proved`."""

    def __init__(self, alphabet: int, window: int, most_states: int, budget: Budget) -> None:
        self.alphabet, self.last, self.most_states = alphabet, window, most_states
        self.budget, self.windows = budget, windows_of(alphabet, 1)
        empty = np.zeros(1, np.int32)
        self.states = States(
            np.arange(2), empty, empty, np.ones(1, np.float32), np.zeros(2, np.int64), empty[:0]
        )
        self.rate, self.proved = SCALE // (alphabet + 1), 0
        self.rounds, self.threshold = 0, 0.0

    @property
    def window(self) -> int:
        return self.windows.symbols.shape[1]

    def sweeps(self) -> Iterator[Sweep]:
        while True:
            is_last = self.window == self.last
            while self.rounds < (ROUNDS_AT_LAST_WINDOW if is_last else ROUNDS_PER_WINDOW):
                self._choose_states()
                yield from islice(self._iterate(), SWEEPS_PER_ROUND)
            if is_last:
                break
            self._widen()
        for done in islice(self._iterate(), MOST_FINAL_SWEEPS):
            yield done
            if done.settled or done.high - done.low <= ROUNDING_NOISE:
                return

    def _iterate(self) -> Iterator[Sweep]:
        """Sweeps without end. At each yield, `states` still has the values that prove it."""
        while True:
            states, new = self.states, np.empty_like(self.states.values)
            least, most, weighted = zip(*self._in_parts(partial(self._sweep, new)), strict=True)
            self.proved = max(self.rate + min(*least, 0), 0)
            high = self.rate + max(*most, 0)
            yield Sweep(self.window, Fraction(2 * self.proved, SCALE), Fraction(2 * high, SCALE))
            # A shift comes at least once in 1 / rate moves, so this step never overshoots.
            gain = sum(weighted) / states.masses.sum(dtype=np.float64)
            self.rate += round(gain * self.rate / SCALE)
            new -= new[states.start[1] - 1]
            self.states = states._replace(values=new)

    def _sweep(self, new: Array, first: int, last: int) -> tuple[int, int, float]:
        return sweep(
            new_workspace(self.windows, self.rate), self.windows, self.states, first, last, new
        )

    def _choose_states(self) -> None:
        wanted = states_at_window(self.alphabet, self.window, self.last, self.most_states)
        growth = wanted / len(self.states.rows)
        follow = partial(flow.next_states, self.windows, self.states, self.rate, self.threshold)
        parts = self._in_parts(partial(follow, growth))
        histogram = np.sum([part.histogram for part in parts], axis=0)
        parts = [part.states for part in parts]
        self.threshold = flow.threshold_for(wanted, histogram, self.threshold)
        del self.states  # before its successor is put together
        self.states, self.rounds = tables.joined(parts), self.rounds + 1

    def _widen(self) -> None:
        self.threshold /= len(self.windows.head) / (len(self.windows.of_head) - 1)
        wider = windows_of(self.alphabet, self.window + 1)
        self.states = tables.widened(self.windows, self.states, len(wider.head))
        self.windows, self.rounds = wider, 0

    def _in_parts(self, task: Callable[[int, int], Any]) -> list[Any]:
        """Run task(first, last) on ranges of classes with about as many arrivals each."""

        def run(first: int, last: int) -> Any:
            self.budget.checkpoint()
            return task(first, last)

        tasks = [partial(run, *ends) for ends in tables.ranges(self.states.start)]
        return run_all(tasks, self.budget, self.budget.threads)

    def _common_fields(self) -> dict[str, Any]:
        shape = {"alphabet": self.alphabet, "strings": 2, "window": self.window}
        return shape | {"scale": SCALE, "rate": self.proved, "windows": len(self.windows.head)}

    def claim(self) -> StripProgress:
        return StripProgress(
            **self._common_fields(),
            count=len(self.states.rows),
            classes=len(self.states.start) - 1,
            readers=len(self.states.readers),
            working_rate=self.rate,
            rounds=self.rounds,
            threshold=self.threshold,
        )

    def numbers(self) -> list[Array]:
        return tables.stored(self.states)

    def resume(self, saved: Any, numbers: Array) -> None:
        if saved.window > WIDEST or pattern_count(self.alphabet, saved.window) != saved.windows:
            raise InputError(tables.DAMAGED)
        self.windows = windows_of(self.alphabet, saved.window)
        self.states = tables.restored(saved, numbers, self.windows)
        self.rate, self.proved = saved.working_rate, saved.rate
        self.rounds, self.threshold = saved.rounds, saved.threshold

    def proof(self) -> tuple[Claim, Iterator[Array]]:
        """The certificate's header, and its numbers, which are made as they are asked for."""
        policy = self.windows, self.states, self.rate
        parts = self._in_parts(partial(proof.reached, *policy, total=0))
        counts = np.concatenate([counts for counts, _ in parts])
        claim = StripClaim(**self._common_fields(), count=int(counts.sum(dtype=np.int64)))
        return claim, proof.numbers(*policy, counts, self.budget)
