"""The `scip` back end: SCIP, through PySCIPOpt."""

import math
from typing import Any

import numpy as np
import pyscipopt

from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import SolverError
from seqopt.solvers.backends.parameters import refused
from seqopt.solvers.backends.task import Task, Verdict


def solve(task: Task) -> Verdict:
    model, variables = _to_scip(task.form)
    model.hideOutput(not task.verbose)
    model.setParams({"limits/gap": 0.0, "randomization/randomseedshift": task.seed % 2**30})
    if task.start:
        start = model.createPartialSol()
        for k, value in task.start.items():
            model.setSolVal(start, variables[k], value)
        model.addSol(start)

    def best_values() -> Array | None:
        if not model.getNSols():
            return None
        best = model.getBestSol()
        return np.array([model.getSolVal(best, variable) for variable in variables])

    def report(*_: Any) -> None:
        if (values := best_values()) is not None:
            task.found(values)

    model.attachEventHandlerCallback(report, [pyscipopt.SCIP_EVENTTYPE.BESTSOLFOUND])
    task.loaded()
    model.setParam("limits/time", task.seconds)
    for name, value in task.params.items():
        try:
            model.setParam(name, value)
        except (KeyError, ValueError, TypeError, LookupError):
            raise refused("SCIP", name, value) from None
    model.optimize()
    search = {
        "nodes": model.getNTotalNodes(),
        "iterations": model.getNLPIterations() if model.getNTotalNodes() else 0,
    }
    return _verdict(model, best_values())._replace(search=search)


def _verdict(model: Any, values: Array | None) -> Verdict:
    status = model.getStatus()
    if status == "optimal":
        return Verdict("optimal", values, model.getDualbound())
    if status in ("infeasible", "inforunbd"):  # the cost is bounded
        return Verdict("infeasible")
    if status.endswith("limit"):
        return Verdict("stopped", values, model.getDualbound())
    raise SolverError(f"SCIP ended with status {status}")


def _to_scip(form: StandardForm) -> tuple[Any, list[Any]]:
    model = pyscipopt.Model()
    columns = zip(form.lower.tolist(), form.upper.tolist(), form.cost, form.integer, strict=True)
    variables = [
        model.addVar(
            vtype="I" if integer else "C",
            lb=lower,
            ub=upper if math.isfinite(upper) else None,
            obj=cost,
        )
        for lower, upper, cost, integer in columns
    ]
    for _, members, coefficients, rhs, equal in form.rows():
        terms = zip(members, coefficients, strict=True)
        total = pyscipopt.quicksum(coefficient * variables[k] for k, coefficient in terms)
        model.addCons(total == rhs if equal else total <= rhs)
    return model, variables
