"""Timing one run fairly: warm, and repeated if it is too short to measure."""

import math
import os
import time
from collections.abc import Callable
from contextlib import suppress
from statistics import median_low
from typing import Any, NamedTuple

import psutil

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.result import Result
from seqopt.instances.values.stream import Stream
from seqopt.runtime.uncompiled import only_compiled
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import Run, is_settled
from seqopt.solvers.engine.solve import run_method
from seqopt.solvers.workers.pool import worker_ids

# A run this short is repeated until its samples, less the slowest, add up to ENOUGH_SECONDS.
# These are round choices; docs/benchmarks.md has the spread that remains.
SHORT_SECONDS, ENOUGH_SECONDS = 0.25, 0.05
LEAST_SAMPLES, MOST_SAMPLES = 3, 15
FLOOR_SAMPLES = 5
WARM_UP_SIZE, WARM_UP_TRIES = 6, 8

Solve = Callable[[Instance], Result]


class Timed(NamedTuple):
    """The result with the median time, the number of samples, and their mean CPU time."""

    result: Result
    samples: int
    cpu_seconds: float


def seconds_of(result: Result) -> float:
    return result.timings.build + result.timings.solve


@only_compiled()
def warm_up(solve: Solve, like: Instance) -> None:
    """Solve a tiny instance of the same problem, to pay for imports and first calls."""
    stream = Stream(0)
    for _ in range(WARM_UP_TRIES):
        with suppress(Exception):  # users' code need not be ready for so odd an instance
            tiny = type(like).random(stream, WARM_UP_SIZE)
            if tiny.extent > 2:  # smaller ones are often answered before the method starts
                solve(tiny.as_optimisation())
                return


@only_compiled()
def timed(solve: Solve, instance: Instance, *, repeat: bool) -> Timed:
    before = _cpu_seconds()
    results = [solve(instance)]
    while repeat and _wants_another(results, instance):
        results.append(solve(instance))
    spent = sum(now - before.get(pid, 0) for pid, now in _cpu_seconds().items())
    apart = sum(result.timings.compile + result.timings.startup for result in results)
    median = sorted(results, key=seconds_of)[(len(results) - 1) // 2]
    return Timed(median, len(results), max(spent - apart, 0) / len(results))


@only_compiled()
def floor_seconds(instance: Instance, result: Result) -> float:
    """Our own share of a run's time: that of a method which hands in this solution at once."""

    def hand_in(instance: Instance, run: Run) -> None:
        if result.solution is not None:
            run.offer(result.solution)

    idle = Method("idle", "Hands in a known solution.", hand_in, rests_on=())
    times: list[float] = []
    while len(times) < FLOOR_SAMPLES and sum(times) < ENOUGH_SECONDS:
        times.append(seconds_of(run_method(idle, instance, Options(threads=result.threads))))
    return median_low(times)


def _wants_another(results: list[Result], instance: Instance) -> bool:
    times = list(map(seconds_of, results))
    # A heuristic settles nothing, and yet ends by itself.
    has_ended_early = times[-1] < (results[-1].time_limit or math.inf) / 2
    has_finished = has_ended_early or is_settled(instance, results[-1].status)
    if not has_finished or min(times) > SHORT_SECONDS:
        return False
    too_brief = sum(sorted(times)[:-1]) < ENOUGH_SECONDS and len(times) < MOST_SAMPLES
    return len(times) < LEAST_SAMPLES or too_brief


def _cpu_seconds() -> dict[Any, float]:
    """The CPU time of this process and of each worker, with their children that have ended."""
    own = os.times()
    seconds: dict[Any, float] = {0: time.process_time() + own.children_user + own.children_system}
    for pid in worker_ids():
        with suppress(psutil.Error):
            seconds[pid] = sum(psutil.Process(pid).cpu_times()[:4])
    return seconds
