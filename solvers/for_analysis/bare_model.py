"""Solving a model to optimality when it belongs to no registered problem."""

import math
from collections.abc import Callable
from typing import Any

from seqopt.formulations.core.model import Formulated
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import SolverError
from seqopt.solvers.backends.table import Backend
from seqopt.solvers.workers.pool import borrow
from seqopt.solvers.workers.solve_job import SolveJob


def solve_bare(build: Callable[[], Formulated], backend: Backend) -> tuple[Any, Any]:
    """The decoded solution and the proved bound, on one thread so that they repeat."""
    reports: dict[str, Any] = {}
    with borrow(backend) as worker:
        worker.await_start(budget := Budget())
        worker.choose_log(None)
        job = SolveJob(build, backend, math.inf, threads=1, seed=0, warm_start=None, verbose=False)
        worker.perform(job, budget, reports.__setitem__)
    if not reports.keys() >= {"solution", "bound"}:
        raise SolverError(f"{backend.name} did not solve the model")
    return reports["solution"], reports["bound"]
