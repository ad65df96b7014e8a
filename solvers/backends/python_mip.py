"""The `mip` back end: the CBC library, in process, through python-mip."""

from contextlib import suppress
from enum import Enum
from typing import Any, Literal

import mip
import mip.cbc
import numpy as np

from seqopt.formulations.core.standard_form import StandardForm
from seqopt.runtime.errors import SolverError
from seqopt.solvers.backends.parameters import refused
from seqopt.solvers.backends.task import Task, Verdict

if not mip.cbc.has_cbc:
    raise ImportError("python-mip could not load its CBC library")

# cffi looks functions up on first use, under a lock. Were the garbage collector to free an old
# model while that lock is held, looking up the destructor would deadlock; so do it now.
_DESTRUCTOR = mip.cbc.cbclib.Cbc_deleteModel

Status = mip.OptimizationStatus
LIMITS = {"max_nodes", "max_solutions"}  # `optimize` overwrites these properties
mip.cbc.ffi.cdef(
    "int Cbc_getNodeCount(void *); int Cbc_getIterationCount(void *); int Cbc_status(void *);",
    override=True,
)
SEARCH_FINISHED = 0  # as Cbc_status says it


def solve(task: Task) -> Verdict:
    model, variables = _to_mip(task.form)
    model.verbose = int(task.verbose)
    model.threads = task.threads
    model.seed = task.seed + 1  # to CBC, 0 means the time of day
    model.max_mip_gap = 0
    # In processor time, several threads would reach the limit long before our deadline.
    mip.cbc.cbclib.Cbc_setIntParam(model.solver._model, mip.cbc.INT_PARAM_ELAPSED_TIME, 1)
    for name, value in task.params.items():
        _set(model, name, value)
    if task.start:
        model.start = [(variables[k], value) for k, value in task.start.items()]
    task.loaded()
    # CBC aborts if it is asked about a search that it never began, so an LP's ending returns here.
    status = model.optimize(max_seconds=task.seconds, relax=True)
    if status != Status.OPTIMAL or not task.form.integer.any():
        return _verdict(status, variables)._replace(search={"nodes": 0})
    # After a time-out CBC's own bound can be false, so the relaxation's is the one reported.
    task.bounded(model.objective_value)
    limits = {name: task.params[name] for name in LIMITS & task.params.keys()}
    verdict = _verdict(model.optimize(max_seconds=task.seconds, **limits), variables)
    if mip.cbc.cbclib.Cbc_status(model.solver._model) != SEARCH_FINISHED:
        verdict = verdict._replace(status="stopped")
    return verdict._replace(search=_search(model))


def _set(model: mip.Model, name: str, value: Any) -> None:
    """Set a parameter, which is a writable property of python-mip's Model."""
    if not getattr(getattr(mip.Model, name, None), "fset", None) or isinstance(value, str):
        raise refused("python-mip", name, value)
    kind = type(getattr(model, name))
    try:
        setattr(model, name, kind(value) if issubclass(kind, Enum) else value)
    except (TypeError, ValueError, AttributeError):
        raise refused("python-mip", name, value) from None


def _search(model: mip.Model) -> dict[str, int | None]:
    """The counts of nodes and iterations, from the CBC library: python-mip does not have them."""
    search: dict[str, int | None] = {}
    for name, function in [("nodes", "Cbc_getNodeCount"), ("iterations", "Cbc_getIterationCount")]:
        with suppress(AttributeError):
            search[name] = getattr(mip.cbc.cbclib, function)(model.solver._model)
    return search


def _verdict(status: Any, variables: list[mip.Var]) -> Verdict:
    if status in (Status.INFEASIBLE, Status.INT_INFEASIBLE):
        return Verdict("infeasible", doubtful_when_late=True)
    if status in (Status.NO_SOLUTION_FOUND, Status.TRUNCATED):
        return Verdict("stopped")
    if status not in (Status.OPTIMAL, Status.FEASIBLE):
        raise SolverError(f"python-mip ended with status {status.name}")
    ending: Literal["optimal", "stopped"] = "optimal" if status == Status.OPTIMAL else "stopped"
    values = np.array([variable.x for variable in variables], np.float64)
    return Verdict(ending, values, doubtful_when_late=True)


def _to_mip(form: StandardForm) -> tuple[mip.Model, list[mip.Var]]:
    model = mip.Model(sense=mip.MINIMIZE, solver_name=mip.CBC)
    columns = zip(form.lower.tolist(), form.upper.tolist(), form.cost, form.integer, strict=True)
    variables = [
        model.add_var(lb=lower, ub=upper, obj=cost, var_type="I" if integer else "C")
        for lower, upper, cost, integer in columns
    ]
    for _, members, coefficients, rhs, equal in form.rows():
        terms = [variables[k] for k in members]
        model.add_constr(mip.LinExpr(terms, coefficients, -rhs, "=" if equal else "<"))
    return model, variables
