"""A formulation on a back end, as a method."""

import math
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from seqopt.formulations.core.formulation import Formulation
from seqopt.formulations.core.model import Formulated
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.parts import ASSEMBLY, Part
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import SeqoptError, solver_failure
from seqopt.runtime.reporter import Relay, Reporter
from seqopt.solvers.backends.table import BACKENDS, Backend
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.run import Run
from seqopt.solvers.workers.pool import borrow
from seqopt.solvers.workers.solve_job import SolveJob


def on_every_backend(formulation: Formulation) -> list[Method]:
    """One method for each back end that has the features the formulation needs."""
    return [
        Method(
            f"{formulation.name}@{backend.name}",
            formulation.summary,
            partial(_perform, formulation, backend),
            replace(formulation.limit, estimate=None) if formulation.prepare else formulation.limit,
            formulation=formulation,
            backend=backend,
            registered=formulation.registered,
            rests_on=model_parts(formulation, backend.engine),
        )
        for backend in BACKENDS.values()
        if formulation.needs <= backend.features
    ]


def model_parts(formulation: Formulation, *engines: str) -> tuple[Part, ...]:
    """What solving this formulation by these solvers rests on."""
    model = Part(f"{formulation.name} model", (*formulation.rests_on, ASSEMBLY))
    return (model, *map(Part, engines))


def built(
    formulation: Formulation, instance: Instance, budget: Budget, max_size: float | None
) -> Formulated:
    """The formulation's model, built in this process rather than in a worker."""
    build = formulation.builder(instance.bare(), budget, max_size)
    try:
        return build()
    except SeqoptError:
        raise
    except Exception as error:
        raise solver_failure(error, f" (while building {formulation.name})") from error


def first_installed(preferred: str) -> Backend | None:
    """The back end of this name, or failing that any other."""
    return next((b for b in [BACKENDS[preferred], *BACKENDS.values()] if b.installed), None)


def _perform(formulation: Formulation, backend: Backend, instance: Instance, run: Run) -> None:
    if formulation.registered:
        run.note("any proof rests on the registered formulation being right")
    if not BACKENDS.has_built_in(backend.name):
        run.note("any proof rests on the registered back end being right")
    with run.timing("build"):
        build = formulation.builder(instance, run, run.max_size)
    rounding = Relay(
        run, offer=run.offer, prove=run.prove_rounded, prove_infeasible=run.prove_infeasible
    )
    solve_model(build, backend, run, rounding, start=run.solution)


def solve_model(
    build: Callable[[], Formulated],
    backend: Backend,
    run: Run,
    reporter: Reporter,
    *,
    start: Any = None,
    seconds: float = math.inf,
) -> None:
    """Build and solve a model in a worker. The run gets its statistics, the reporter its findings.

    `start` is a solution to start from, and `seconds` a shorter time limit for the solver.
    """
    log = None if run.options.log is None else Path(run.options.log).absolute()
    building = ExitStack()

    def listen(kind: str, value: Any) -> None:
        match kind:
            case "size":
                run.model_size = value
            case "search":
                run.search = value
            case "note":
                run.note(value)
            case "loaded":
                building.close()
            case "solution":
                reporter.offer(value)
            case "bound":
                reporter.prove(value)
            case "infeasible":
                reporter.prove_infeasible()

    with ExitStack() as borrowed, building:
        with run.timing("startup"):
            worker = borrowed.enter_context(borrow(backend))
            run.versions |= worker.await_start(run)
        building.enter_context(run.timing("build"))
        worker.choose_log(log)
        job = SolveJob(
            build=build,
            backend=backend,
            deadline=run.clock.monotonic_in(min(run.remaining, seconds)),
            threads=run.threads,
            seed=run.seed,
            warm_start=start,
            verbose=log is not None,
            params=run.options.params,
        )
        worker.perform(job, run, listen)
