"""`run_benchmark`: plan a suite, run what the store lacks, and write the report."""

import threading
import warnings
from collections.abc import Callable, Iterable
from datetime import timedelta
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from seqopt.bench import store
from seqopt.bench.data_files import have_changed
from seqopt.bench.executors import Keep, run_here, run_on_cluster
from seqopt.bench.identity import other_versions
from seqopt.bench.job import CERTIFY, FAILED, Job, Measurement
from seqopt.bench.machine import usable_memory
from seqopt.bench.plan import Plan, former_key, make_plan
from seqopt.bench.results import Benchmark
from seqopt.bench.suite import read_suite
from seqopt.runtime.budget import Budget
from seqopt.runtime.counts import counted
from seqopt.runtime.errors import InputError, Interrupted, SeqoptWarning
from seqopt.runtime.machine import thread_count
from seqopt.runtime.progress import as_counts
from seqopt.runtime.system import require_posix
from seqopt.solvers.backends.table import BACKENDS

REPORT, TABLE = "report.html", "results.csv"


class Workload(NamedTuple):
    """How much there is to run, and the time if every run reaches its limit.

    On a cluster `workers` is 0, and `most_seconds` is the time of one core.
    """

    planned: int
    to_run: int
    workers: int
    most_seconds: float

    @classmethod
    def of(cls, plan: Plan, keys: list[str], workers: int) -> "Workload":
        limits = [plan.jobs[key].time_limit for key in keys]
        # A solver's run may be followed by its LP relaxation, with the same limit.
        limits += [plan.jobs[key].time_limit for key in keys if plan.jobs[key].backend]
        # So may any run by the search for a certificate.
        limits += [plan.jobs[key].time_limit for key in keys if CERTIFY in plan.jobs[key].options]
        seconds = max([sum(limits) / max(workers, 1), *limits])
        return cls(len(plan.jobs), len(keys), workers, seconds)

    def __str__(self) -> str:
        where = f"on {counted(self.workers, 'worker')}" if self.workers else "of one core's time"
        most = timedelta(seconds=round(min(self.most_seconds, 1e13)))
        runs = f"{self.to_run:,} of {counted(self.planned, 'run')}"
        return f"{runs} to do; if all reach their time limits, about {most} {where}"


def run_benchmark(
    suite: str | PathLike[str],
    folder: str | PathLike[str],
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    retry: bool = False,
    refresh: bool = False,
    strict: bool = False,
    plugins: Iterable[str | PathLike[str]] = (),
    announce: Callable[[Workload], object] | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Benchmark:
    """Run a suite (a TOML file, or a shipped one such as "lcs-quick") into a folder, or resume it.

    workers: runs at a time on this machine; by default, as many as the cores allow.
    scheduler: the address of a Dask scheduler, to run there instead.
    retry: also repeat the runs that crashed, ran out of memory or were skipped.
    refresh: also repeat those made with another version of seqopt or of their solver.
    strict: raise `SolverError` if any run has failed, once all are done and the report is written.
    plugins: plugin files beside those that the suite lists.
    announce: is told how much there is to do, before anything runs.
    progress: called with the number of runs done and the number planned.

    The folder gets results.sqlite, results.csv and report.html. Ctrl-C raises `Interrupted`,
    whose `result` is the benchmark so far.
    """
    require_posix("running a benchmark")
    plan, workers = _planned(suite, plugins, workers, scheduler)
    try:
        with store.writing(Path(folder)) as opened:
            opened.adopt(plan)
            _bring_up_to_date(plan, opened)
            keys = _to_run(plan, opened, retry=retry, refresh=refresh)
            if announce:
                announce(Workload.of(plan, keys, workers))
            budget = Budget(task="runs", listener=as_counts(progress))
            keep = _recorder(plan, opened, len(plan.jobs) - len(keys), budget)
            work = {key: (plan.jobs[key], plan.instances[plan.jobs[key].digest]) for key in keys}
            if work and scheduler:
                run_on_cluster(work, scheduler, keep)
            elif work:
                run_here(work, workers, keep, budget)
    except KeyboardInterrupt:
        raise Interrupted(_write_reports(folder)) from None
    benchmark = _write_reports(folder)
    if strict:
        benchmark.require_no_failure()
    return benchmark


def workload(
    suite: str | PathLike[str],
    folder: str | PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    retry: bool = False,
    refresh: bool = False,
    plugins: Iterable[str | PathLike[str]] = (),
) -> Workload:
    """What `run_benchmark` would do with the same arguments. Nothing is run or written."""
    plan, workers = _planned(suite, plugins, workers, scheduler)
    if folder is None or not Path(folder, store.FILE).exists():
        return Workload.of(plan, list(plan.jobs), workers)
    with store.reading(Path(folder)) as opened:
        return Workload.of(plan, _to_run(plan, opened, retry=retry, refresh=refresh), workers)


def _planned(
    suite: str | PathLike[str],
    plugins: Iterable[str | PathLike[str]],
    workers: int | None,
    scheduler: str | None,
) -> tuple[Plan, int]:
    """The plan, and the number of workers on this machine: 0 for a cluster."""
    if workers is not None and (scheduler or workers < 1):
        raise InputError("give either a number of workers from 1 up, or a scheduler")
    plan = make_plan(*read_suite(suite), map(Path, plugins))
    return plan, 0 if scheduler else _local_workers(list(plan.jobs.values()), workers)


def _stored_runs(plan: Plan, states: dict[str, store.State]) -> dict[str, str]:
    """For each job with a stored run that still holds, the key that the run is stored under."""
    found = {}
    for key, job in plan.jobs.items():
        stored = key if key in states else former_key(job)
        if stored in states and not have_changed(states[stored].data_files, job.plugins):
            found[key] = stored
    return found


def _bring_up_to_date(plan: Plan, opened: store.Store) -> None:
    """Retire the runs whose data files have changed, and give older runs their present keys."""
    states = opened.states()
    stored = _stored_runs(plan, states)
    for key in plan.jobs:
        if key in states and key not in stored:
            opened.retire(key)
        elif stored.get(key, key) != key:
            opened.rename(stored[key], key)


def _to_run(plan: Plan, opened: store.Store, *, retry: bool, refresh: bool) -> list[str]:
    again, states = [*FAILED, "skipped"] if retry else ["unavailable"], opened.states()
    done = {
        key
        for key, stored in _stored_runs(plan, states).items()
        if states[stored].outcome not in again
        and not (refresh and other_versions(states[stored].versions))
    }
    return [key for key in plan.interleaved() if key not in done]


def _recorder(plan: Plan, opened: store.Store, done: int, budget: Budget) -> Keep:
    """A function that stores a finished run and reports the progress, from any thread."""
    outdated = {key for key, state in opened.states().items() if other_versions(state.versions)}
    entries, lock = {entry.key: entry for entry in plan.entries}, threading.Lock()

    def keep(key: str, measurement: Measurement) -> None:
        nonlocal done
        with lock:
            if key in outdated:
                opened.retire(key)
            opened.record(entries[key], plan.jobs[key], measurement)
            done += 1
            budget.report(done=done)

    budget.report(done=done, total=len(plan.jobs))
    return keep


def _local_workers(jobs: list[Job], asked: int | None) -> int:
    """The workers asked for, as far as the cores allow; by default, all that fit in memory."""
    cores = thread_count(None)
    for name in {job.backend for job in jobs if job.backend}:
        if not BACKENDS[name].installed:
            raise InputError(str(BACKENDS[name].missing()))
    if (widest := max(job.threads for job in jobs)) > cores:
        raise InputError(f"the suite asks for {widest} threads, but this machine has {cores} cores")
    most = cores // min(job.threads for job in jobs)
    if asked is None:
        memory = max(job.memory_limit or 0 for job in jobs)
        return min(max(usable_memory() // memory, 1), most) if memory else most
    if asked > most:
        message = f"{asked} workers would oversubscribe {cores} cores; using {most}"
        warnings.warn(message, SeqoptWarning, stacklevel=3)
    return min(asked, most)


def _write_reports(folder: str | PathLike[str]) -> Benchmark:
    benchmark = Benchmark(folder)
    benchmark.to_csv(benchmark.folder / TABLE)
    benchmark.to_html(benchmark.folder / REPORT)
    return benchmark
