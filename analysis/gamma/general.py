"""The feasible-triplet algorithm for any alphabet and number of strings, on canonical states.

A triplet with ε = 0 is a value u for each state and a rate r such that, from every state, some move
that drops N symbols has  match + mean u(next) - N · r >= u.  Then γ >= d · r. Any u has a best such
r, which each sweep computes in integers, rounding down, while it improves u.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import numpy as np

from seqopt.analysis.gamma.canonical import make_shape
from seqopt.analysis.gamma.certificate import Claim
from seqopt.analysis.gamma.states import States, all_states
from seqopt.analysis.gamma.sweep import Sweep
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import kernel
from seqopt.runtime.threads import run_in_parts

SCALE = 1 << 38
MOST_SWEEPS = 20_000  # a round cap that ensures an end; every sweep's bound is proved
WORTH_THREADS = 100_000  # states; a round choice, below which one thread does the work
MOST_ROUNDED_STATES = 2000  # rounding is plain Python, so it is for small cases only


class BestMoves(NamedTuple):
    """For each full state, the highest rate that a move proves, and how many symbols that drops."""

    rates: Array
    dropped: Array


def bytes_per_state(alphabet: int) -> int:
    """A state's memory at the peak, when the links are sorted."""
    return 60 + 16 * alphabet


class General:
    """Value iteration on the canonical states of one window."""

    def __init__(
        self, size: int, strings: int, window: int, most_states: float, budget: Budget
    ) -> None:
        self.window, self.budget = window, budget
        self.shape = make_shape(size, strings, window)
        self.states = all_states(self.shape, most_states, budget)
        self.values = np.zeros(len(self.states.keys), np.int64)
        self.scale, self.rate = SCALE, 0

    def claim(self) -> Claim:
        return Claim(
            kind="canonical",
            alphabet=self.shape.size,
            strings=self.shape.strings,
            window=self.window,
            scale=self.scale,
            rate=self.rate,
            count=len(self.values),
        )

    def numbers(self) -> Iterator[Array]:
        order = np.argsort(self.states.keys)
        yield from (self.states.keys[order], self.values[order])

    def resume(self, claim: Claim, numbers: Array) -> None:
        self.values[np.argsort(self.states.keys)] = numbers[claim.count :] * (SCALE / claim.scale)

    def sweeps(self) -> Iterator[Sweep]:
        """Yield each sweep. At every yield, `values` proves `rate`."""
        full = self.states.starts[1]
        moves = BestMoves(np.empty(full, np.int64), np.empty(full, np.int8))
        rates, dropped = moves
        for _ in range(MOST_SWEEPS):
            self._evaluate(self.values, self.scale, moves)
            self.rate, ceiling = max(int(rates.min()), 0), int(rates.max()) + 2
            stalled = ceiling - self.rate < 1000
            if stalled:
                self._round_to_fractions(moves)
            d = self.shape.strings
            yield (sweep := Sweep(self.window, self.claim().bound, Fraction(d * ceiling, SCALE)))
            if sweep.settled or stalled:
                return
            self.budget.checkpoint()
            mean = int(np.average(rates, weights=dropped))
            self._on_states(0, partial(_step, self.states, self.values, SCALE, mean))

    def _evaluate(self, values: Array, scale: int, moves: BestMoves) -> None:
        """Give the partial states their values, and find each full state's best move."""
        for lacking in range(1, self.shape.strings + 1):
            self._on_states(lacking, partial(_average, self.states.links, values))
        self._on_states(0, partial(_best_rates, self.states, values, scale, moves))

    def _on_states(self, lacking: int, task: Callable[[int, int], None]) -> None:
        """Run task(first, last) over the states that lack so many symbols."""
        first, last = self.states.starts[lacking : lacking + 2].tolist()
        threads = self.budget.threads if last - first > WORTH_THREADS else 1
        run_in_parts(task, first, last, self.budget, threads)

    def _round_to_fractions(self, moves: BestMoves) -> None:
        """Take nearby simple fractions if they prove more, such as exactly 1/2."""
        rates = moves.rates
        if len(rates) > MOST_ROUNDED_STATES:
            return
        offsets = (self.values[: len(rates)] - self.values[0]).tolist()
        simple = [Fraction(value, self.scale).limit_denominator(5000) for value in offsets]
        scale = math.lcm(*(f.denominator for f in simple)) * self.shape.size**self.shape.strings
        scale *= math.lcm(*range(1, self.shape.strings + 1))
        if scale < 2**45:
            values = self.values.copy()
            values[: len(rates)] = [int(f * scale) for f in simple]
            self._evaluate(values, scale, moves)
            if Fraction(int(rates.min()), scale) > Fraction(self.rate, self.scale):
                self.values, self.scale, self.rate = values, scale, int(rates.min())


@kernel
def _average(links: Array, values: Array, first: int, last: int) -> None:
    """Give each partial state in first:last the mean value of its draws, rounded down."""
    for state in range(first, last):
        total = 0
        for symbol in range(links.shape[1]):
            total += values[np.uint32(links[state, symbol])]
        values[state] = total // links.shape[1]


@kernel
def _best_rates(
    states: States, values: Array, scale: int, moves: BestMoves, first: int, last: int
) -> None:
    """For each full state in first:last, the greatest (match + u(next) - u) / N over its moves."""
    links, missing = states.links, states.missing
    rates, dropped = moves
    for state in range(first, last):
        gain, best = -values[state], -(1 << 62)
        for symbol in range(links.shape[1]):
            if links[state, symbol] < 0:  # every string starts with this symbol
                gain += scale
        for symbol in range(links.shape[1]):
            after = links[state, symbol]
            if after >= 0:
                rate = (gain + values[after]) // missing[after]
                if rate > best:
                    best, dropped[state] = rate, missing[after]
        rates[state] = best


@kernel
def _step(states: States, values: Array, scale: int, rate: int, first: int, last: int) -> None:
    """Move each value 13/16 of the way to what its best move earns; a full step can oscillate."""
    links, missing = states.links, states.missing
    for state in range(first, last):
        reward, best = 0, -(1 << 62)
        for symbol in range(links.shape[1]):
            after = links[state, symbol]
            if after < 0:
                reward = scale
            else:
                best = max(best, values[after] - missing[after] * rate)
        values[state] += (reward + best - values[state]) * 13 >> 4
