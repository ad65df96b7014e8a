"""The bound that a formulation's LP relaxation gives, before any MIP presolve or cuts."""

from contextlib import suppress

import numpy as np

from seqopt.bench.job import Job
from seqopt.formulations.core.model import Formulated
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.result import Result
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import SeqoptError
from seqopt.solvers.engine.on_backend import built
from seqopt.solvers.exchange.export import formulations_for

_cached_bounds: dict[tuple[str, str], float | None] = {}  # by instance and formulation


def lp_bound(job: Job, instance: Instance, result: Result) -> float | None:
    """The LP bound of the run's model, if it built one. The LP has a full time limit of its own."""
    name = job.options.get("formulation") or result.method.partition("@")[0]  # as in flow@highs
    formulation = formulations_for(instance.problem, ".lp").get(name)
    # A recurrence's search may hand a solver a part of the flow, which is another model.
    is_a_search = result.method == f"{name}@search" and job.backend is None
    if formulation is None or result.model_size is None or is_a_search:
        return None
    if (key := (job.digest, name)) not in _cached_bounds:
        _cached_bounds[key] = None
        with suppress(SeqoptError, MemoryError):
            model = built(formulation, instance, Budget(threads=1), job.options.get("max_size"))
            _cached_bounds[key] = _relaxed_optimum(model, job.time_limit)
    return _cached_bounds[key]


def _relaxed_optimum(formulated: Formulated, seconds: float) -> float | None:
    """The LP's optimum in the problem's units; None if unsolved, nonlinear or without objective."""
    from scipy.optimize import linprog

    form = StandardForm(formulated.model)
    if form.natives or formulated.model.maximizes is None:
        return None
    cost = 0.0
    if len(form.cost):
        found = linprog(
            form.cost,
            *(form.matrix[~form.equal], form.rhs[~form.equal]),
            *(form.matrix[form.equal], form.rhs[form.equal]),
            bounds=np.column_stack([form.lower, form.upper]),
            method="highs-ipm",  # far faster than simplex on large flow models
            options={"time_limit": seconds},
        )
        if not found.success:
            return None
        cost = found.fun
    return round((form.sign * cost + form.offset) / formulated.scale, 6) + 0.0  # never -0.0
