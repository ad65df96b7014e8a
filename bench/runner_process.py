"""What happens inside a runner process, which does one run at a time."""

import os
import re
from collections.abc import Callable
from contextlib import chdir
from functools import cache, partial
from typing import Any

from seqopt.bench.certifying import certificate_for
from seqopt.bench.data_files import DataFiles
from seqopt.bench.job import CERTIFY, COMMAND, Job, Measurement, Outcome
from seqopt.bench.machine import peak_memory, reset_peak_memory
from seqopt.bench.relaxation import lp_bound
from seqopt.bench.timing import floor_seconds, seconds_of, timed, warm_up
from seqopt.formulations.core.model import INCOMPLETE
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.loading import parse_instance
from seqopt.instances.core.plugins import BrokenPluginError, place_in_a_plugin, run_plugins
from seqopt.instances.core.result import Result
from seqopt.instances.files.text import TextFile
from seqopt.runtime.budget import Budget
from seqopt.runtime.clock import compile_time
from seqopt.runtime.errors import (
    InputError,
    InvalidSolutionError,
    MissingBackendError,
    OutOfMemoryError,
    SolverError,
    SolverMemoryError,
    UnsupportedError,
    solver_failure,
)
from seqopt.runtime.supervisor import has_abandoned_work
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.engine.run import is_settled
from seqopt.solvers.engine.solve import solve
from seqopt.solvers.own.outside import register_command
from seqopt.solvers.workers.pool import borrow, close_workers, worker_ids

# A round cap, for a method that would use all its time on a tiny instance.
MOST_WARM_UP_SECONDS = 3.0
RUNNER_OPTIONS = ("command", "formulation", "programs", "cold", CERTIFY)  # the others go to `solve`
Send = Callable[[str, Any], None]

_load_once = cache(run_plugins)
_data_files_of = cache(DataFiles)
_warm: set[tuple[Any, ...]] = set()


def perform(job: Job, instance_text: str, send: Send) -> tuple[Measurement, bool]:
    """Do a run. Returns its measurement, and whether this process is unfit for another.

    It sends "started" with the data files so far whenever the clock starts, "compiled" with the
    seconds to allow for that, and "finished" before any work that is not part of the run.
    """
    data_files = _data_files_of(job.plugins)
    try:
        with chdir(job.folder if os.path.isdir(job.folder) else os.curdir):
            measurement = _measure(job, instance_text, send)
    except (MissingBackendError, BrokenPluginError) as error:
        measurement = Measurement(outcome="unavailable", message=str(error))
    except (OutOfMemoryError, SolverMemoryError) as error:
        measurement = Measurement(outcome="out-of-memory", message=str(error))
    except UnsupportedError as error:
        measurement = Measurement(outcome="skipped", message=str(error))
    except InvalidSolutionError as error:
        measurement = Measurement(outcome="invalid", message=str(error))
    except (SolverError, InputError) as error:
        measurement = Measurement(outcome="crashed", message=str(error))
    except Exception as error:  # as from the checker of a plugin's problem
        place = place_in_a_plugin(error)
        message = str(solver_failure(error, f" ({place})" if place else ""))
        measurement = Measurement(outcome="crashed", message=message)
    changes = {"message": _on_one_line(measurement.message), "data_files": data_files.digests()}
    measurement = measurement.model_copy(update=changes)
    if measurement.peak_memory is None:
        measurement = measurement.model_copy(update={"peak_memory": peak_memory(worker_ids())})
    if job.backend is None:
        close_workers()  # any that `auto` started would count towards the next run's memory
    is_unfit = has_abandoned_work() or measurement.outcome in ("crashed", "out-of-memory")
    return measurement, is_unfit


def _on_one_line(message: str) -> str:
    """The message without line breaks and colours, of which numba's errors have many."""
    return " ".join(re.sub(r"\x1b\[[\d;]*m", "", message).split())


def _measure(job: Job, instance_text: str, send: Send) -> Measurement:
    compiled_before = compile_time.seconds()
    _load_once(job.plugins)
    instance = parse_instance(TextFile("instance", instance_text.encode()))
    options = {name: value for name, value in job.options.items() if name not in RUNNER_OPTIONS}
    if job.method == COMMAND:
        _register_command(job, instance.problem)

    def solve_within(seconds: float, instance: Instance) -> Result:
        compiled = compile_time.seconds()
        send("started", _data_files_of(job.plugins).digests())
        return solve(
            instance,
            job.method,
            time_limit=seconds,
            threads=job.threads,
            seed=job.seed,
            progress=lambda *_: send("compiled", compile_time.seconds() - compiled),
            **options,
        )

    _start_worker(job)
    is_warmed = not job.options.get("cold")
    if is_warmed and (state := (instance.problem, job.method, *worker_ids())) not in _warm:
        warm_up(partial(solve_within, min(job.time_limit, MOST_WARM_UP_SECONDS)), instance)
        _warm.add(state)
        _start_worker(job)
    reset_peak_memory(worker_ids())
    result, samples, cpu = timed(partial(solve_within, job.time_limit), instance, repeat=is_warmed)
    peak = peak_memory(worker_ids())
    send("finished", None)
    result = _with_compile_time(result, compile_time.seconds() - compiled_before)
    return Measurement(
        outcome=_outcome(job, instance, result),
        seconds=seconds_of(result),
        cpu_seconds=round(cpu, 6),
        samples=samples,
        floor_seconds=floor_seconds(instance, result) if is_warmed else None,
        peak_memory=peak,
        lp_bound=lp_bound(job, instance, result),
        result=result.model_dump(mode="json"),
        certificate=certificate_for(job, instance, result),
        versions=result.versions,
    )


def _with_compile_time(result: Result, seconds: float) -> Result:
    """The result with all the compiling done for it, also on loading plugins and warming up."""
    total = result.timings.total - result.timings.compile + seconds
    changes = {"compile": round(seconds, 6), "total": round(total, 6)}
    return result.model_copy(update={"timings": result.timings.model_copy(update=changes)})


def _register_command(job: Job, problem: str) -> None:
    try:
        command, formulation = job.options["command"], job.options["formulation"]
        register_command(problem, COMMAND, command, formulation=formulation)
    except InputError as error:
        raise MissingBackendError(str(error)) from None


def _start_worker(job: Job) -> None:
    if job.backend:
        with borrow(BACKENDS[job.backend]) as worker:
            worker.await_start(Budget())


def _outcome(job: Job, instance: Instance, result: Result) -> Outcome:
    seconds = seconds_of(result)
    if is_settled(instance, result.status):
        return "solved" if seconds <= job.time_limit else "time-out"
    if job.backend and INCOMPLETE not in result.notes and "params" not in job.options:
        return "time-out"  # solvers often stop a little early
    return "time-out" if seconds + result.timings.startup >= 0.95 * job.time_limit else "unproved"
