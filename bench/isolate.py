"""Doing one run in a separate process, which is killed if the run breaks its limits."""

import time
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any

from seqopt.bench import machine
from seqopt.bench.job import Job, Measurement, Outcome
from seqopt.bench.runner_process import perform
from seqopt.runtime.budget import Budget
from seqopt.runtime.clock import Clock
from seqopt.runtime.errors import SolverError
from seqopt.solvers.backends.table import Backend
from seqopt.solvers.engine.solve import own_versions
from seqopt.solvers.workers.pool import borrow
from seqopt.solvers.workers.worker import Worker

# `solve` returns within 3 s of its limit unless the method holds the interpreter.
KILL_AFTER_SECONDS = 4.0
MOST_KEPT_BYTES = 500_000_000  # a runner past this is replaced; a fresh one takes about 200 MB
MEMORY_SAMPLE_SECONDS = 0.1  # a round choice: listing a process's children is not free
RUNNER = Backend("runner", "seqopt.bench.runner_process")


class _LimitBroken(Exception):
    def __init__(self, outcome: Outcome, message: str) -> None:
        self.measurement = Measurement(outcome=outcome, message=message)


def run_isolated(job: Job, instance_text: str, budget: Budget | None = None) -> Measurement:
    """The measurement of one run, however it ends. It raises only if the budget is stopped."""
    budget, here = budget or Budget(), machine.description()
    if job.threads > budget.threads:
        message = f"{job.threads} threads were asked for, on a machine with {budget.threads} cores"
        return Measurement(outcome="unavailable", message=message, machine=here)
    watchdog = _Watchdog(job)
    # One kind of runner for each back end, so that a run's memory holds no other solver.
    kind = replace(RUNNER, summary=f"{job.backend} {hash(job.plugins)}")
    try:
        with machine.cores(job.threads, budget), borrow(kind) as runner:
            runner.await_start(budget)
            runner.choose_log(None)
            task = partial(perform, job, instance_text)
            measurement, is_unfit = runner.perform(
                task, budget, partial(watchdog.on_message, runner)
            )
            watchdog.conclude(runner, measurement, is_unfit)
    except _LimitBroken as broken:
        measurement = broken.measurement.model_copy(update={"seconds": watchdog.seconds})
    except SolverError as error:
        measurement = Measurement(outcome="crashed", message=str(error), seconds=watchdog.seconds)
    stamps = {
        "peak_memory": watchdog.peak or None,
        "versions": measurement.versions or own_versions(),
        "data_files": watchdog.data_files | measurement.data_files,
        "machine": here,
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    return measurement.model_copy(update=stamps)


class _RunnerClock(Clock):
    """A clock that leaves out the runner's compiling, in place of this process's own."""

    compile_seconds = 0.0

    def now(self) -> float:
        return time.monotonic() - self.compile_seconds


class _Watchdog:
    """Holds a runner to its budget from outside, for methods that nothing inside it can stop."""

    def __init__(self, job: Job) -> None:
        self.job, self.peak = job, 0
        self.clock = _RunnerClock()
        self.budget = Budget(memory=job.memory_limit or None, clock=self.clock)
        self.next_sample = time.monotonic() + MEMORY_SAMPLE_SECONDS
        self.has_started = self.is_over = False
        self.data_files: dict[str, str] = {}  # as far as a runner has told before it is killed

    @property
    def seconds(self) -> float | None:
        return self.budget.elapsed if self.has_started else None

    def on_message(self, runner: Worker, kind: str, value: Any) -> None:
        self.is_over |= kind == "finished"
        if self.is_over:
            return
        if kind == "started":
            self.has_started, self.clock, self.data_files = True, _RunnerClock(), value
            self.budget = Budget(self.job.time_limit, memory=self.budget.memory, clock=self.clock)
        elif kind == "compiled":
            self.clock.compile_seconds = value
        if time.monotonic() > self.next_sample:
            self.next_sample = time.monotonic() + MEMORY_SAMPLE_SECONDS
            self._note_memory(machine.tree_memory(runner.process.pid))
        if self.budget.is_past_grace(KILL_AFTER_SECONDS):
            raise _LimitBroken("time-out", "it ignored the time limit, and was killed")

    def conclude(self, runner: Worker, measurement: Measurement, is_unfit: bool) -> None:
        self._note_memory(measurement.peak_memory or 0)
        # Memory that a large run leaves behind would be charged to the next one.
        left = machine.tree_memory(runner.process.pid) if self.job.backend else 0
        if is_unfit or max(self.peak, left) > MOST_KEPT_BYTES:
            runner.kill()

    def _note_memory(self, resident: int) -> None:
        self.peak = max(self.peak, resident)
        if self.peak > self.budget.memory:
            raise _LimitBroken("out-of-memory", f"{self.peak / 1e6:,.0f} MB were in use")
