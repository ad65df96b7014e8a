"""The `cplex` back end: IBM ILOG CPLEX, through its Python package."""

import math
import os
from typing import Any

import cplex
import numpy as np
from cplex.callbacks import Context
from cplex.exceptions import CplexSolverError, error_codes

from seqopt.formulations.core.standard_form import StandardForm
from seqopt.runtime.errors import SeqoptError, SolverError, SolverMemoryError
from seqopt.solvers.backends.licences import no_licence, past_the_licence
from seqopt.solvers.backends.parameters import refused
from seqopt.solvers.backends.task import Task, Verdict

# Statuses, by their names in `solution.status`. In those of limits, "infeasible" means only that
# no solution has been found yet.
OPTIMAL = ("optimal", "MIP_optimal", "optimal_tolerance")
INFEASIBLE = (
    *("infeasible", "MIP_infeasible"),
    *("infeasible_or_unbounded", "MIP_infeasible_or_unbounded"),  # the cost is bounded
)
AT_A_LIMIT = (
    "solution_limit",
    *("node_limit_feasible", "node_limit_infeasible"),
    *("MIP_time_limit_feasible", "MIP_time_limit_infeasible"),
    *("MIP_dettime_limit_feasible", "MIP_dettime_limit_infeasible"),
    *("mem_limit_feasible", "mem_limit_infeasible"),
    *("MIP_abort_feasible", "MIP_abort_infeasible"),
)
WITHOUT_A_BOUND = (
    *("abort_iteration_limit", "abort_time_limit", "abort_dettime_limit", "abort_user"),
    *("abort_obj_limit", "abort_primal_obj_limit", "abort_dual_obj_limit"),
    *("num_best", "optimal_infeasible", "MIP_optimal_infeasible"),  # past its tolerances
)
# Through these, a cut-off could reach CPLEX unseen.
OVERRIDING_VARIABLES = ("ILOG_CPLEX_PARAMETER_FILE", "ILOG_CPLEX_PARAMETER_STRING")


class _ProgressCallback:
    def __init__(self, task: Task) -> None:
        self.task, self.best_cost = task, math.inf

    def invoke(self, context: Any) -> None:
        if context.get_int_info(Context.info.feasible):
            cost = context.get_incumbent_objective()
            if cost < self.best_cost:
                self.best_cost = cost
                self.task.found(np.array(context.get_incumbent()))
        # CPLEX's bound is that of the open nodes, which may all be worse than the incumbent.
        self.task.bounded(min(context.get_double_info(Context.info.best_bound), self.best_cost))


def solve(task: Task) -> Verdict:
    try:
        with _licensed_model() as model:
            return _solve(model, task)
    except CplexSolverError as error:
        raise _explained(error, task.form) from None


def _licensed_model() -> Any:
    for name in OVERRIDING_VARIABLES:
        os.environ.pop(name, None)
    try:
        return cplex.Cplex()
    except CplexSolverError as error:
        raise no_licence("CPLEX", str(error)) from None


def _solve(model: Any, task: Task) -> Verdict:
    if not task.verbose:
        model.set_log_stream(None)
        model.set_results_stream(None)
    model.parameters.mip.tolerances.mipgap.set(0.0)
    model.parameters.threads.set(task.threads)
    model.parameters.randomseed.set(task.seed % 2**30)
    _load(model, task.form)
    is_mip = bool(task.form.integer.any())
    if is_mip:
        model.set_callback(_ProgressCallback(task), Context.id.global_progress)
    if is_mip and task.start:
        start = cplex.SparsePair(list(task.start), list(map(float, task.start.values())))
        model.MIP_starts.add(start, model.MIP_starts.effort_level.auto)
    task.loaded()
    model.parameters.timelimit.set(task.seconds)
    for name, value in task.params.items():
        _set_parameter(model, name, value)
    model.solve()
    progress = model.solution.progress
    search = {
        "nodes": progress.get_num_nodes_processed() if is_mip else 0,
        "iterations": progress.get_num_iterations(),
    }
    return _verdict(model.solution, is_mip)._replace(search=search)


def _load(model: Any, form: StandardForm) -> None:
    # Any types, even if all are continuous, would make an LP a MIP.
    types = "".join(np.where(form.integer, "I", "C")) if form.integer.any() else ""
    model.variables.add(form.cost.tolist(), form.lower.tolist(), form.upper.tolist(), types)
    rows = list(form.rows())
    model.linear_constraints.add(
        [cplex.SparsePair(members, coefficients) for _, members, coefficients, _, _ in rows],
        senses=["E" if equal else "L" for *_, equal in rows],
        rhs=[rhs for *_, rhs, _ in rows],
    )


def _set_parameter(model: Any, name: str, value: Any) -> None:
    """Set a parameter by its path in CPLEX's Python package, such as mip.limits.nodes."""
    by_path = {repr(parameter): parameter for parameter, _ in model.parameters.get_all()}
    try:
        by_path[f"parameters.{name.lower()}"].set(value)
    except (CplexSolverError, KeyError, OverflowError, TypeError, ValueError):
        raise refused("CPLEX", name, value) from None


def _verdict(solution: Any, is_mip: bool) -> Verdict:
    status = solution.status[solution.get_status()]
    if status in INFEASIBLE:
        return Verdict("infeasible")
    if status not in (*OPTIMAL, *AT_A_LIMIT, *WITHOUT_A_BOUND):
        raise SolverError(f"CPLEX ended with status {solution.get_status_string()}")
    has_point = solution.get_solution_type() != solution.type.none
    values = np.array(solution.get_values()) if has_point else None
    if status in WITHOUT_A_BOUND:
        return Verdict("stopped", values)
    best_cost = solution.get_objective_value() if has_point else math.inf
    bound = min(solution.MIP.get_best_objective(), best_cost) if is_mip else None
    return Verdict("optimal" if status in OPTIMAL else "stopped", values, bound)


def _explained(error: Any, form: StandardForm) -> SeqoptError:
    code = error.args[2]
    if code == error_codes.CPXERR_RESTRICTED_VERSION:
        return past_the_licence("CPLEX", form, free_size=1000)
    kind = SolverMemoryError if code == error_codes.CPXERR_NO_MEMORY else SolverError
    return kind(str(error).strip())
