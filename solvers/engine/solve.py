"""`solve`: one method on one instance."""

import math
import platform
import time
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache, partial
from importlib.metadata import version
from os import PathLike
from pathlib import Path
from typing import Any

from seqopt.instances.core.instance import Instance, require_instance
from seqopt.instances.core.result import InstanceOf, Result, SolutionT, Timings
from seqopt.instances.values.output import require_writable, write_text
from seqopt.runtime import uncompiled
from seqopt.runtime.budget import Budget
from seqopt.runtime.clock import compile_time
from seqopt.runtime.errors import (
    InputError,
    Interrupted,
    InvalidSolutionError,
    MissingBackendError,
    OutOfMemoryError,
    SeqoptWarning,
    SolverError,
    UnsupportedError,
)
from seqopt.runtime.supervisor import Ending, supervise
from seqopt.solvers.backends.parameters import checked_parameters
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.engine.certification import Certification
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.refusal import refusal, require_fit
from seqopt.solvers.engine.run import Run
from seqopt.solvers.engine.table import find_tuned

OnProgress = Callable[[str, Any, Any], None]


def solve(
    instance: InstanceOf[SolutionT],
    method: str = "auto",
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    warm_start: Any = None,
    log: str | PathLike[str] | None = None,
    max_size: float | None = None,
    params: Mapping[str, Any] | None = None,
    progress: OnProgress | None = None,
    certificate: str | PathLike[str] | None = None,
    **options: Any,
) -> Result[SolutionT]:
    """Solve an instance. The result's witness is checked, and "optimal" means proved.

    method: "auto", "solver", an algorithm, or "FORMULATION@BACKEND"; see `methods`.
    time_limit: seconds; the call returns within 3 s of it, with the best solution known.
        Methods that could go on for ever stop after 60 s, unless it is `math.inf`.
    threads: by default, all cores.
    warm_start: a solution or a result to start from; the answer is never worse.
    log: a file for the solver's log.
    max_size: replaces the method's size limit, in that limit's unit.
    params: the solver's own parameters, for a method FORMULATION@BACKEND.
    progress: called now and then with the method's name, the objective and the bound.
    certificate: a file for a proof of the bound that anyone can check; see `write_checker`. The
        method then gets half of the time limit. The result's `certified` says what it proves.
    options: the method's own, such as `epsilon`, `failure_probability`, `groups` or `window`;
        `methods` lists them. With one, "auto" means the only method that takes it.

    On Ctrl-C it raises `Interrupted`, whose `result` is the best so far.

    >>> from seqopt import LCS
    >>> solve(LCS(["ABAC", "BACA"])).solution.subsequence
    'BAC'
    """
    require_instance(instance)
    assert isinstance(instance, Instance)
    given = {name: value for name, value in options.items() if value is not None}
    chosen, own, complaint = find_tuned(instance.problem, method, given)
    settings = Options(
        time_limit, threads, seed, warm_start, log, max_size, own, parameters_for(chosen, params)
    )
    if complaint:
        warnings.warn(complaint, SeqoptWarning, stacklevel=2)
    require_fit(chosen, instance, max_size)
    try:
        if certificate is None:
            return run_method(chosen, instance, settings, progress)
        return _with_certificate(chosen, instance, settings, progress, certificate)
    except UnsupportedError as error:
        raise refusal(chosen, instance, error) from None


def _with_certificate(
    method: Method,
    instance: Instance,
    options: Options,
    progress: OnProgress | None,
    path: str | PathLike[str],
) -> Result:
    """Give the method half of the time, and the search for a certificate the rest."""
    require_writable(path)
    budget, limit = Budget(options.time_limit), options.time_limit
    result = run_method(
        method, instance, replace(options, time_limit=limit and limit / 2), progress
    )
    rest = limit and max(budget.remaining, limit / 10)
    if limit and math.isfinite(limit):
        result = result.model_copy(update={"time_limit": limit})
    return certify(instance, result, replace(options, time_limit=rest), path, progress)


def certify(
    instance: Instance,
    result: Result,
    options: Options,
    path: str | PathLike[str] | None = None,
    progress: OnProgress | None = None,
) -> Result:
    """The result with the best certificate that is found for its claim, which goes to `path`."""
    certification = Certification(instance, result)
    options = Options(options.time_limit, options.threads, options.seed, result.solution)
    is_interrupted = False
    try:
        search = run_method(certification.method(), instance, options, progress)
    except Interrupted as interruption:
        search, is_interrupted = interruption.result, True
    result = certification.result_after(search)
    if path is not None and certification.best:
        write_text(path, certification.best[0].decode())
    if is_interrupted:
        raise Interrupted(result)
    return result


def parameters_for(method: Method, params: Mapping[str, Any] | None) -> dict[str, Any]:
    if params and method.backend is None:
        raise InputError(f"{method.name} takes no solver parameters; name a FORMULATION@BACKEND")
    return checked_parameters(params or {})


def run_method(
    method: Method,
    instance: Instance,
    options: Options,
    progress: OnProgress | None = None,
    outer: Budget | None = None,
) -> Result:
    """Run a method that is known to fit. It also stops when the `outer` budget does.

    If a back end that the method chose fails to load, the method starts again without it.
    """
    attempt = partial(_run_once, method, instance, options, progress, outer)
    # Other people's code is never started twice.
    may_attempt = not method.registered and instance.is_small()
    while True:
        working = sum(backend.installed for backend in BACKENDS.values())
        try:
            return uncompiled.sooner(attempt, may_attempt, (options.time_limit or math.inf) / 2)
        except MissingBackendError:
            has_broken = working > sum(backend.installed for backend in BACKENDS.values())
            if method.backend or method.registered or not has_broken:
                raise


def _run_once(
    method: Method,
    instance: Instance,
    options: Options,
    progress: OnProgress | None,
    outer: Budget | None,
) -> Result:
    began, compiled_before = time.monotonic(), compile_time.seconds()
    time_limit = options.time_limit or method.default_seconds(instance)
    instance = instance.bare()
    options = replace(options, time_limit=None if time_limit == math.inf else time_limit)
    run = Run(instance, options, method.name)
    run.report()
    _start_warm(run)
    if options.log is not None:
        write_text(Path(options.log), f"seqopt: {method.name} on {instance.summary()}\n")

    def tick() -> None:
        if outer:
            outer.checkpoint()
        if progress:
            progress(method.name, run.objective, run.bound)

    try:
        ending = supervise(lambda: method.perform(instance, run), run, tick)
    except (InvalidSolutionError, SolverError) as error:
        error.args = (f"{method.name}: {error}",)
        raise
    except MemoryError:
        raise OutOfMemoryError("ran out of memory") from None
    timings = _timings(run, time.monotonic() - began, compile_time.seconds() - compiled_before)
    result = _result(method, run, ending, timings)
    if ending.interrupted:
        raise Interrupted(result)
    return result


def _start_warm(run: Run) -> None:
    start = run.options.warm_start
    if start is None:
        return
    if isinstance(start, Result) and start.solution is None:
        raise InputError("the warm start holds no solution")
    try:
        run.offer(start.solution if isinstance(start, Result) else start)
    except InvalidSolutionError as error:
        raise InputError(f"the warm start is no solution of this instance: {error}") from None


def _timings(run: Run, total: float, compiling: float) -> Timings:
    solving = max(total - compiling - sum(run.overhead.values()), 0.0)
    seconds = {**run.overhead, "compile": compiling, "solve": solving, "total": total}
    return Timings(**{name: round(value, 6) for name, value in seconds.items()})


def _result(method: Method, run: Run, ending: Ending, timings: Timings) -> Result:
    with run.lock:
        if not run.settled and ending.interrupted:
            run.note("interrupted")
        elif not run.settled and ending.timed_out:
            run.note(f"stopped at the time limit of {run.options.time_limit:g} s")
        return Result(
            problem=run.instance.problem,
            method=run.performed_by or method.name,
            **run.findings(),
            timings=timings,
            uncompiled=uncompiled.was_used(),
            model_size=run.model_size,
            search=run.search,
            trace=run.trace,
            params=dict(run.options.params),
            seed=run.seed,
            threads=run.threads,
            time_limit=run.options.time_limit,
            versions=own_versions() | run.versions,
            notes=run.notes,
        )


@cache
def own_versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("seqopt", "numpy", "numba")}
    return {"python": platform.python_version(), **libraries}
