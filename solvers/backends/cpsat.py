"""The `cpsat` back end: OR-Tools CP-SAT."""

import re
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from seqopt.formulations.core.native import AllDifferent, Automaton, Element, Native
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.runtime.errors import SolverError
from seqopt.solvers.backends.parameters import refused
from seqopt.solvers.backends.task import Task, Verdict


class _SolutionCallback(cp_model.CpSolverSolutionCallback):
    def __init__(self, task: Task) -> None:
        super().__init__()
        self.task = task

    def on_solution_callback(self) -> None:
        self.task.found(np.array(list(self.response_proto.solution), np.float64))


def solve(task: Task) -> Verdict:
    model, variables = _to_cpsat(task.form)
    for k, value in task.start.items():
        model.add_hint(variables[k], round(value))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = task.threads
    solver.parameters.random_seed = task.seed
    if not task.form.natives:
        # With few workers the default portfolio leaves Boolean rows out of the LP.
        solver.parameters.linearization_level = 2
        solver.parameters.extra_subsolvers.append("max_lp")
    solver.parameters.log_search_progress = task.verbose
    # After UNKNOWN the solver's own objective and bound may be a meaningless 0.
    solver.best_bound_callback = task.bounded
    task.loaded()
    solver.parameters.max_time_in_seconds = task.seconds
    for name, value in task.params.items():
        text = str(value).lower() if isinstance(value, bool) else value
        is_one_word = re.fullmatch(r"[\w.+-]+", str(text))
        if not (is_one_word and _merged(f"{name}: {text}", solver.parameters)):
            raise refused("CP-SAT", name, value)
    status = solver.solve(model, _SolutionCallback(task))
    search = {"nodes": solver.num_branches, "iterations": solver.response_proto.num_lp_iterations}
    return _verdict(solver, status, model)._replace(search=search)


def _merged(setting: str, parameters: Any) -> bool:
    """Whether CP-SAT took the setting. Older OR-Tools keep parameters as a protobuf message."""
    if hasattr(parameters, "merge_text_format"):
        return bool(parameters.merge_text_format(setting))
    from google.protobuf import text_format

    try:
        text_format.Merge(setting, parameters)
    except text_format.ParseError:
        return False
    return True


def _verdict(solver: cp_model.CpSolver, status: Any, model: cp_model.CpModel) -> Verdict:
    if status == cp_model.INFEASIBLE:
        return Verdict("infeasible")
    if status == cp_model.UNKNOWN:
        return Verdict("stopped")
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        cause = model.validate() or solver.solution_info()
        raise SolverError(f"CP-SAT ended with {solver.status_name(status)}: {cause}")
    values = np.array(list(solver.response_proto.solution), np.float64)
    if status == cp_model.OPTIMAL:
        return Verdict("optimal", values, solver.best_objective_bound)
    return Verdict("stopped", values, solver.best_objective_bound)


def _to_cpsat(form: StandardForm) -> tuple[cp_model.CpModel, list[Any]]:
    model = cp_model.CpModel()
    bounds = zip(form.lower.tolist(), form.upper.tolist(), strict=True)
    variables = [model.new_int_var(int(lower), int(upper), "") for lower, upper in bounds]
    for _, members, coefficients, rhs, equal in form.rows():
        total = _weighted_sum([variables[k] for k in members], coefficients)
        model.add_linear_constraint(total, int(rhs) if equal else cp_model.INT_MIN, int(rhs))
    for native in form.natives:
        _add_native(model, variables, native)
    model.minimize(_weighted_sum(variables, form.cost.tolist()))
    return model, variables


def _weighted_sum(variables: list[Any], coefficients: list[float]) -> Any:
    return cp_model.LinearExpr.weighted_sum(variables, [int(c) for c in coefficients])


def _add_native(model: cp_model.CpModel, variables: list[Any], native: Native) -> None:
    match native:
        case AllDifferent(members):
            model.add_all_different([variables[k] for k in members])
        case Element(index, table, target):
            model.add_element(variables[index], table.tolist(), variables[target])
        case Automaton(word, transitions, final_states):
            letters = [variables[k] for k in word]
            model.add_automaton(letters, 0, final_states.tolist(), transitions.tolist())
