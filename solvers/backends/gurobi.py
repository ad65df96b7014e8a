"""The `gurobi` back end: Gurobi, through gurobipy."""

from functools import partial
from typing import Any

import gurobipy
import numpy as np
from gurobipy import GRB

from seqopt.formulations.core.standard_form import StandardForm
from seqopt.runtime.errors import SeqoptError, SolverError, SolverMemoryError
from seqopt.solvers.backends.licences import no_licence, past_the_licence
from seqopt.solvers.backends.parameters import refused
from seqopt.solvers.backends.task import Task, Verdict

AT_A_LIMIT = (
    GRB.ITERATION_LIMIT,
    GRB.NODE_LIMIT,
    GRB.TIME_LIMIT,
    GRB.SOLUTION_LIMIT,
    GRB.INTERRUPTED,
    GRB.USER_OBJ_LIMIT,
    GRB.WORK_LIMIT,
    GRB.MEM_LIMIT,
)
WITHOUT_A_BOUND = (GRB.CUTOFF, GRB.SUBOPTIMAL)


def solve(task: Task) -> Verdict:
    # The environment is closed after each solve, so that an idle worker holds no shared licence.
    try:
        with _licensed_environment(task) as environment, gurobipy.Model(env=environment) as model:
            return _solve(model, task)
    except gurobipy.GurobiError as error:
        raise _explained(error, task.form) from None


def _licensed_environment(task: Task) -> Any:
    try:
        return gurobipy.Env(params={"OutputFlag": int(task.verbose)})
    except gurobipy.GurobiError as error:
        raise no_licence("Gurobi", str(error)) from None


def _solve(model: Any, task: Task) -> Verdict:
    model.resetParams()  # a file gurobi.env could have set a cut-off
    model.setParam("OutputFlag", int(task.verbose))
    model.setParam("MIPGap", 0.0)
    model.setParam("Threads", task.threads)
    model.setParam("Seed", task.seed % 2**30)
    variables = _load(model, task.form)
    if task.start and task.form.integer.any():
        variables[list(task.start)].Start = list(task.start.values())
    task.loaded()
    model.setParam("TimeLimit", task.seconds)
    for name, value in task.params.items():
        _set_parameter(model, name, value)
    progress = partial(_report_progress, task, variables)
    model.optimize(progress, wheres=[GRB.Callback.MIP, GRB.Callback.MIPSOL])
    search = {
        "nodes": int(model.NodeCount),
        "iterations": int(model.IterCount + model.BarIterCount),
    }
    return _verdict(model, variables)._replace(search=search)


def _load(model: Any, form: StandardForm) -> Any:
    """Put the form into the model, and return the variables."""
    kinds = np.where(form.integer, GRB.INTEGER, GRB.CONTINUOUS)
    variables = model.addMVar(len(form.cost), form.lower, form.upper, form.cost, kinds)
    senses = np.where(form.equal, GRB.EQUAL, GRB.LESS_EQUAL)
    model.addMConstr(form.matrix, variables, senses, form.rhs)
    model.update()
    return variables


def _set_parameter(model: Any, name: str, value: Any) -> None:
    try:
        model.setParam(name, value)
        _, kind, taken, *_ = model.getParamInfo(name)
    except (gurobipy.GurobiError, AttributeError, OverflowError, TypeError, ValueError):
        raise refused("Gurobi", name, value) from None
    if kind is int and taken != value:  # it drops a fraction without a word
        raise refused("Gurobi", name, value)


def _report_progress(task: Task, variables: Any, model: Any, where: int) -> None:
    if where == GRB.Callback.MIPSOL:
        task.found(model.cbGetSolution(variables))
    elif where == GRB.Callback.MIP:
        task.bounded(model.cbGet(GRB.Callback.MIP_OBJBND))


def _verdict(model: Any, variables: Any) -> Verdict:
    status = model.Status
    if status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):  # the cost is bounded
        return Verdict("infeasible")
    values = variables.X if model.SolCount else None
    bound = getattr(model, "ObjBound", None) if model.IsMIP else None
    if status == GRB.OPTIMAL:
        return Verdict("optimal", values, bound)  # which may only be within a gap
    if status in AT_A_LIMIT:
        return Verdict("stopped", values, bound)
    if status in WITHOUT_A_BOUND:
        return Verdict("stopped", values)
    cause = " (numerical trouble)" if status == GRB.NUMERIC else ""
    raise SolverError(f"Gurobi ended with status {status}{cause}")


def _explained(error: Any, form: StandardForm) -> SeqoptError:
    if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
        return past_the_licence("Gurobi", form, free_size=2000)
    if error.errno == GRB.Error.NO_LICENSE:
        return no_licence("Gurobi", str(error))
    kind = SolverMemoryError if error.errno == GRB.Error.OUT_OF_MEMORY else SolverError
    return kind(f"Gurobi failed: {error}")
