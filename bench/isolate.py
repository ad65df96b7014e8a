"""Doing one run in a process apart, and ending that process if the run breaks its limits."""

import time
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

from seqopt.bench import machine
from seqopt.bench.inside import Report, perform
from seqopt.bench.job import Job, Measurement, Outcome
from seqopt.runtime.budget import Budget
from seqopt.runtime.clock import Clock
from seqopt.runtime.errors import SolverError
from seqopt.solvers.backends.table import Backend
from seqopt.solvers.engine.solve import own_versions
from seqopt.solvers.workers.pool import borrow
from seqopt.solvers.workers.worker import Worker

# `solve` returns within 3 s of its limit unless the method holds the interpreter.
KILL_AFTER_SECONDS = 4.0
MOST_KEPT_BYTES = 500_000_000
LOOK_EVERY_SECONDS = 0.1
RUNNER = Backend("runner", "seqopt.bench.inside")


class _Broke(Exception):
    def __init__(self, outcome: Outcome, message: str) -> None:
        self.measurement = Measurement(outcome=outcome, message=message)


def run_isolated(job: Job, instance_text: str, budget: Budget | None = None) -> Measurement:
    """Raises only if the budget is stopped; whatever else happens is a measurement."""
    budget, here = budget or Budget(), machine.description()
    if job.threads > budget.threads:
        message = f"{job.threads} threads were asked for, on a machine with {budget.threads} cores"
        return Measurement(outcome="unavailable", message=message, machine=here)
    watch = _Watch(job)
    # One kind of runner for each back end, so that a run's memory holds no other solver.
    kind = replace(RUNNER, summary=f"{job.backend} {hash(job.plugins)}")
    try:
        with machine.cores(job.threads, budget), borrow(kind) as runner:
            runner.await_start(budget)
            runner.choose_log(None)
            task = partial(perform, job, instance_text)
            report: Report = runner.perform(task, budget, partial(watch.hear, runner))
            measurement = watch.conclude(runner, report)
    except _Broke as broke:
        measurement = broke.measurement.model_copy(update={"seconds": watch.seconds})
    except SolverError as error:
        measurement = Measurement(outcome="crashed", message=str(error), seconds=watch.seconds)
    stamps = {
        "peak_memory": watch.peak or None,
        "versions": measurement.versions or own_versions(),
        "machine": here,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    return measurement.model_copy(update=stamps)


class _RunnerClock(Clock):
    """Leaves out the compiling that the runner has reported, in place of this process's own."""

    compile_seconds = 0.0

    def now(self) -> float:
        return time.monotonic() - self.compile_seconds


class _Watch:
    """Holds a runner to its budget from outside, for methods that nothing inside it can stop."""

    def __init__(self, job: Job) -> None:
        self.job, self.peak = job, 0
        self.clock = _RunnerClock()
        self.budget = Budget(memory=job.memory_limit or None, clock=self.clock)
        self.next_look = time.monotonic() + LOOK_EVERY_SECONDS
        self.has_started = self.is_over = False

    @property
    def seconds(self) -> float | None:
        return self.budget.elapsed if self.has_started else None

    def hear(self, runner: Worker, kind: str, value: Any) -> None:
        self.is_over |= kind == "finished"
        if self.is_over:
            return
        if kind == "started":
            self.has_started, self.clock = True, _RunnerClock()
            self.budget = Budget(self.job.time_limit, memory=self.budget.memory, clock=self.clock)
        elif kind == "compiled":
            self.clock.compile_seconds = value
        if time.monotonic() > self.next_look:
            self.next_look = time.monotonic() + LOOK_EVERY_SECONDS
            self._note_memory(machine.family_memory(runner.process.pid))
        if self.budget.is_past_grace(KILL_AFTER_SECONDS):
            raise _Broke("time-out", "it ignored the time limit, and was killed")

    def conclude(self, runner: Worker, report: Report) -> Measurement:
        self._note_memory(report.measurement.peak_memory or 0)
        # Memory that a large run leaves behind would be charged to the next one.
        left = machine.family_memory(runner.process.pid) if self.job.backend else 0
        if report.spent or max(self.peak, left) > MOST_KEPT_BYTES:
            runner.kill()
        return report.measurement

    def _note_memory(self, resident: int) -> None:
        self.peak = max(self.peak, resident)
        if self.peak > self.budget.memory:
            raise _Broke("out-of-memory", f"{self.peak / 1e6:,.0f} MB were in use")
