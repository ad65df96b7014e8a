"""`calibrate`: a family's parameters for instances that take a method about so long."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import count
from statistics import median
from typing import Any

import numpy as np
from pydantic import JsonValue

from seqopt.bench.timing import seconds_of
from seqopt.hardness.generate import FAMILIES, Dial, find_family, generate
from seqopt.instances.values.document import Document, Record
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError, TooLargeError, UnsupportedError
from seqopt.runtime.progress import as_steps
from seqopt.runtime.uncompiled import only_compiled
from seqopt.solvers.engine.run import is_settled
from seqopt.solvers.engine.solve import solve

FIRST_SEED = 1_000_000  # far from the seeds that people choose, so that theirs are fresh
# Round choices, which trade the length of the search against how near it comes.
GROWTH = 1.25  # from one size to the next
SEEDS = 5  # whose median is a size's time
LIMIT_FACTOR = 3  # a run is stopped at this multiple of the time sought
NEAR = 1.6  # a median within this factor of the time sought is accepted
MOST_SIZES_TIMED = 4
MOST_REFUSALS = 12  # of sizes that are too small for the family


class Timing(Record):
    """One run. Unless it `finished`, it would have taken longer than `seconds`."""

    parameters: dict[str, JsonValue]
    seed: int
    seconds: float
    finished: bool


class Calibration(Document):
    """The parameters found: `generate(family, seed=..., **parameters)` gives such instances.

    `seconds` is the median of the runs with these parameters. `timings` has every run.
    """

    family: str
    method: str
    parameters: dict[str, JsonValue]
    seconds: float
    timings: list[Timing]


def calibrate(
    family: str,
    method: str,
    seconds: float,
    *,
    threads: int | None = 1,
    progress: Callable[[Timing], object] | None = None,
    **fixed: Any,
) -> Calibration:
    """Search a family's size and density for instances that take a method about `seconds`.

    fixed: parameters of `generate` that the search must keep, such as `density` or `to`.
    progress: called after each run.

    The search takes some twenty times `seconds`. Its result holds for this machine only.
    """
    if not 0 < seconds < math.inf:
        raise InputError(f"the seconds must be a positive number, not {seconds!r}")
    dial = find_family(family).dial or Dial.by_first_number(FAMILIES[family])
    if dial.size in fixed:
        raise InputError(f"the search chooses {dial.size}; leave it out")
    budget = Budget(threads=threads, listener=as_steps(progress))
    search = _Search(family, method, seconds, budget, fixed, dial)
    densities = [fixed["density"]] if "density" in fixed else dial.densities
    search.density, size = search.hardest(densities)
    size = search.refine(search.climb(size, seconds / 3))
    times = [timing.seconds for timing in search.at(size)]
    return Calibration(
        family=family,
        method=method,
        parameters=search.parameters(size),
        seconds=median(times),
        timings=search.timings,
    )


@dataclass
class _Search:
    family: str
    method: str
    seconds: float
    budget: Budget
    fixed: dict[str, Any]
    dial: Dial
    density: Any = None
    timings: list[Timing] = field(default_factory=list)
    seeds: Iterator[int] = field(default_factory=lambda: count(FIRST_SEED))

    def parameters(self, size: int) -> dict[str, Any]:
        return self.dial.parameters(size, self.density) | self.fixed

    def at(self, size: int) -> list[Timing]:
        return [timing for timing in self.timings if timing.parameters == self.parameters(size)]

    def time(self, size: int, limit: float) -> float:
        parameters, seed = self.parameters(size), next(self.seeds)
        instance = generate(self.family, seed=seed, **parameters)
        with only_compiled():
            result = solve(instance, self.method, time_limit=limit, threads=self.budget.threads)
        took = max(seconds_of(result), 1e-4)
        finished = is_settled(instance, result.status)
        timing = Timing(parameters=parameters, seed=seed, seconds=took, finished=finished)
        self.timings.append(timing)
        self.budget.report(step=timing)
        return took

    def hardest(self, densities: Any) -> tuple[Any, int]:
        """The density that gets hard at the smallest size, and that size."""
        reached: list[tuple[int, float, Any]] = []
        refusal = None
        for density in densities:
            self.density = density
            try:
                size = self.climb(self.dial.least, self.seconds / 15, min(reached, default=(0,))[0])
            except UnsupportedError as error:
                refusal = error
            else:
                reached.append((size, -self.at(size)[-1].seconds, density))
        if not reached:
            raise refusal or InputError(f"{self.family} has no density to try")
        size, _, density = min(reached)
        return density, size

    def climb(self, size: int, enough: float, give_up_past: int = 0) -> int:
        """The first size, in growing steps, at which two runs in a row take `enough` seconds."""
        refusals = 0
        while not give_up_past or size <= give_up_past:
            try:
                if all(self.time(size, LIMIT_FACTOR * enough) >= enough for _ in range(2)):
                    return size
            except UnsupportedError as error:
                raise type(error)(f"no instance within reach is that hard: {error}") from None
            except InputError:  # the family has no instance this small
                if (refusals := refusals + 1) > MOST_REFUSALS:
                    raise
            size = math.ceil(size * (GROWTH if enough < self.seconds / 10 else GROWTH**0.5))
        raise TooLargeError("another density is harder")

    def refine(self, size: int) -> int:
        """Time several seeds at one size after another, until their median is near the aim."""
        medians: dict[int, float] = {}
        for _ in range(MOST_SIZES_TIMED):
            medians[size] = self._median_at(size)
            if self._log_error(medians[size]) <= math.log(NEAR):
                break
            if (size := self._next_size(size, medians)) in medians:
                break
        return min(medians, key=lambda size: self._log_error(medians[size]))

    def _median_at(self, size: int) -> float:
        """The median time over several seeds, or fewer if most are already far off on one side."""
        self.timings = [t for t in self.timings if t.finished or t not in self.at(size)]
        times = [timing.seconds for timing in self.at(size)]
        while len(times) < SEEDS:
            low = sum(took < self.seconds / NEAR for took in times)
            if max(low, sum(took > self.seconds * NEAR for took in times)) > SEEDS // 2:
                break
            times.append(self.time(size, LIMIT_FACTOR * self.seconds))
        return median(times)

    def _log_error(self, took: float) -> float:
        return abs(math.log(took / self.seconds))

    def _next_size(self, size: int, medians: dict[int, float]) -> int:
        """The size to time next: between a too easy and a too hard one, once there are both."""
        predicted = self._predicted(size, medians[size])
        easy = max((s for s, took in medians.items() if took < self.seconds), default=None)
        hard = min((s for s, took in medians.items() if took > self.seconds), default=None)
        if easy is None or hard is None or easy > hard:
            return predicted
        share = math.log(self.seconds / medians[easy]) / math.log(medians[hard] / medians[easy])
        return min(max(round(easy + share * (hard - easy)), easy + 1), hard)

    def _predicted(self, size: int, took: float) -> int:
        """The size that a power law through the longer runs predicts. It differs from `size`."""
        sizes = {int(t.parameters[self.dial.size]) for t in self.timings}  # type: ignore[arg-type]
        points = [
            (s, t.seconds) for s in sizes for t in self.at(s) if t.seconds > self.seconds / 100
        ]
        power = 3.0
        if len({s for s, _ in points}) > 1:
            log_sizes, log_times = np.log(np.array(points).T)
            power = max(np.polyfit(log_sizes, log_times, 1)[0], 1.0)
        factor = float(np.clip((self.seconds / took) ** (1 / power), 1 / 2, 2))
        moved = round(size * factor)
        if moved == size:
            moved += 1 if factor > 1 else -1
        return max(moved, self.dial.least)
