"""The `highs` back end: HiGHS, in process. It takes the model's arrays as they are."""

from typing import Any

import highspy
import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import SolverError
from seqopt.solvers.backends.parameters import refused
from seqopt.solvers.backends.task import Task, Verdict

Status = highspy.HighsModelStatus
STOPPED = (
    Status.kTimeLimit,
    Status.kIterationLimit,
    Status.kSolutionLimit,
    Status.kObjectiveBound,
    Status.kObjectiveTarget,
)
# Large LPs go to the interior-point method, which is faster on our flow models. The size is a
# round choice: on smaller ones the simplex method is as quick.
LEAST_FOR_INTERIOR_POINT = 10_000


def solve(task: Task) -> Verdict:
    form, highs = task.form, _prepared(task)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: task.found(np.array(event.data_out.mip_solution))
    )
    highs.cbMipInterrupt.subscribe(lambda event: task.bounded(event.data_out.mip_dual_bound))
    task.loaded()
    if task.start and form.integer.any() and (start := _whole_start(task)) is not None:
        highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
    highs.setOptionValue("time_limit", task.seconds)
    for name, value in task.params.items():
        # As text, HiGHS converts the value to the option's type.
        if highs.setOptionValue(name, str(value).lower()) != highspy.HighsStatus.kOk:
            raise refused("HiGHS", name, value)
    highs.run()
    information = highs.getInfo()
    counts = information.simplex_iteration_count, information.ipm_iteration_count
    iterations = sum(max(count, 0) for count in counts)
    search = {"nodes": max(information.mip_node_count, 0), "iterations": iterations}
    return _verdict(highs, task)._replace(search=search)


def multipliers(task: Task) -> Array | None:
    """An LP's optimal multiplier for each row, not negative for an inequality; or else None."""
    highs = _prepared(task)
    highs.setOptionValue("time_limit", task.seconds)
    highs.run()
    is_solved = highs.getModelStatus() == Status.kOptimal
    return -np.array(highs.getSolution().row_dual) if is_solved else None


def _prepared(task: Task) -> Any:
    highspy.Highs.resetGlobalScheduler(True)  # or the thread count could never change
    form = task.form
    highs = _loaded(task, form.lower, form.upper)
    if not form.integer.any() and len(form.cost) >= LEAST_FOR_INTERIOR_POINT:
        highs.setOptionValue("solver", "ipm")
    return highs


def _loaded(task: Task, lower: Array, upper: Array) -> Any:
    """A solver that holds the task's model, with these bounds on the variables."""
    form, matrix, highs = task.form, task.form.matrix, highspy.Highs()
    highs.setOptionValue("output_flag", task.verbose)
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("threads", task.threads)
    highs.setOptionValue("random_seed", task.seed)
    status = highs.passModel(
        *(len(form.cost), len(form.rhs), matrix.nnz),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize), 0.0),
        *(form.cost, lower, upper),
        *(np.where(form.equal, form.rhs, -np.inf), form.rhs),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        form.integer.astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model")
    return highs


def _whole_start(task: Task) -> Array | None:
    """The start with a value for every variable, if that can be had and satisfies the model.

    HiGHS can complete a start itself, but has then called a worse solution optimal. So that is
    left to a separate solve, whose bounds are ignored.
    """
    lower, upper = task.form.lower.copy(), task.form.upper.copy()
    lower[list(task.start)] = upper[list(task.start)] = list(task.start.values())
    completing = _loaded(task, lower, upper)
    completing.setOptionValue("output_flag", False)
    completing.setOptionValue("time_limit", task.seconds / 4)
    completing.setOptionValue("mip_max_improving_sols", 1)
    completing.run()
    solution = completing.getSolution()
    return task.form.feasible_point(np.array(solution.col_value)) if solution.value_valid else None


def _verdict(highs: Any, task: Task) -> Verdict:
    status = highs.getModelStatus()
    solution = highs.getSolution()
    values = np.array(solution.col_value) if solution.value_valid else None
    bound = highs.getInfo().mip_dual_bound if task.form.integer.any() else None
    if status == Status.kOptimal:
        return Verdict("optimal", values, bound)  # which may only be within a gap
    if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):  # the cost is bounded
        return Verdict("infeasible")
    if status in STOPPED:
        return Verdict("stopped", values, bound)
    raise SolverError(f"HiGHS ended with status {highs.modelStatusToString(status)}")
