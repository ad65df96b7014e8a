"""A formulation on a back end, as a method."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from seqopt.formulations.formulation import Formulation
from seqopt.formulations.model import Formulated
from seqopt.instances.base import Instance
from seqopt.solvers.backends.table import BACKENDS, Backend
from seqopt.solvers.method import Method
from seqopt.solvers.run import Run
from seqopt.solvers.workers.pool import borrow
from seqopt.solvers.workers.solve_job import SolveJob


def on_every_backend(formulation: Formulation) -> list[Method]:
    """One method for each back end that has the features the formulation needs."""
    return [
        Method(
            f"{formulation.name}@{backend.name}",
            formulation.summary,
            partial(_perform, formulation, backend),
            formulation.limit,
            formulation=formulation,
            backend=backend,
        )
        for backend in BACKENDS.values()
        if formulation.needs <= backend.features
    ]


def _perform(formulation: Formulation, backend: Backend, instance: Instance, run: Run) -> None:
    solve_model(partial(formulation.build, instance), backend, run)


def solve_model(build: Callable[[], Formulated], backend: Backend, run: Run) -> None:
    """Build and solve in a worker, starting from the run's best solution, and report to the run."""
    log = None if run.options.log is None else Path(run.options.log).absolute()
    building_since: float | None = None

    def finish_building() -> None:
        nonlocal building_since
        if building_since is not None:
            run.build_seconds += time.monotonic() - building_since
        building_since = None

    def listen(kind: str, value: Any) -> None:
        match kind:
            case "size":
                run.model_size = value
            case "loaded":
                finish_building()
            case "solution":
                run.offer(value)
            case "bound":
                run.prove(value)
            case "infeasible":
                run.prove_infeasible()

    began = time.monotonic()
    with borrow(backend) as worker:
        try:
            run.versions |= worker.await_start(run.budget)
        finally:
            building_since = time.monotonic()
            run.startup_seconds += building_since - began
        job = SolveJob(
            build=build,
            backend=backend,
            deadline=run.budget.deadline,
            threads=run.budget.threads,
            seed=run.budget.seed,
            warm_start=run.solution,
            log=worker.choose_log(log),
            verbose=log is not None,
        )
        try:
            worker.perform(job, run.budget, listen)
        finally:
            finish_building()
