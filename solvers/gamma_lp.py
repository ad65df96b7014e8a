"""A window's bound from a linear program, as a cross-check of the iteration."""

import math
from functools import partial

from seqopt.formulations import gamma
from seqopt.instances.budget import Budget
from seqopt.instances.errors import SolverError, TooLargeError
from seqopt.instances.limits import amount
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.workers.pool import borrow
from seqopt.solvers.workers.solve_job import SolveJob

MOST_NONZEROS = 100_000


def gamma_by_lp(alphabet: int, strings: int, window: int) -> dict[str, float]:
    """The optimum on each installed back end that takes continuous models."""
    if strings * window > 64 or gamma.estimate(alphabet, strings, window) > MOST_NONZEROS:
        raise TooLargeError(
            f"the linear program is for tiny windows, up to {amount(MOST_NONZEROS)} nonzeros"
        )
    optima = {}
    for backend in BACKENDS.values():
        if "continuous" in backend.features and backend.installed:
            heard: dict[str, float] = {}
            with borrow(backend) as worker:
                worker.await_start(budget := Budget())
                build, log = (
                    partial(gamma.build, alphabet, strings, window),
                    worker.choose_log(None),
                )
                job = SolveJob(
                    build,
                    backend,
                    math.inf,
                    threads=1,
                    seed=0,
                    warm_start=None,
                    log=log,
                    verbose=False,
                )
                worker.perform(job, budget, heard.__setitem__)
            if not heard.keys() >= {"solution", "bound"}:
                raise SolverError(f"{backend.name} did not solve the linear program")
            optima[backend.name] = heard["solution"]
    return optima
