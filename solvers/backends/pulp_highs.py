"""The `highs` back end: HiGHS, in process, through PuLP."""

from typing import Any

import highspy
import numpy as np
import pulp

from seqopt.instances.errors import SolverError
from seqopt.solvers.backends.pulp_model import to_pulp
from seqopt.solvers.backends.task import Task, Verdict

Status = highspy.HighsModelStatus


def solve(task: Task) -> Verdict:
    """Drives PuLP's steps one by one: its own `solve` has no warm start and hides the status."""
    problem, _ = to_pulp(task.form)
    highspy.Highs.resetGlobalScheduler(True)  # or the thread count could never change
    solver = pulp.HiGHS(msg=task.verbose, gapRel=0, threads=task.threads, random_seed=task.seed)
    solver.createAndConfigureSolver(problem)
    solver.buildSolverModel(problem)
    highs = problem.solverModel
    if task.start:
        columns, values = np.array(list(task.start), np.int32), np.array([*task.start.values()])
        highs.setSolution(len(columns), columns, values)
    highs.cbMipImprovingSolution.subscribe(
        lambda event: task.found(np.array(event.data_out.mip_solution))
    )
    highs.cbMipInterrupt.subscribe(lambda event: task.bounded(event.data_out.mip_dual_bound))
    task.loaded()
    highs.setOptionValue("time_limit", task.seconds)
    solver.callSolver(problem)
    return _verdict(highs, task)


def _verdict(highs: Any, task: Task) -> Verdict:
    status = highs.getModelStatus()
    solution = highs.getSolution()
    values = np.array(solution.col_value) if solution.value_valid else None
    if status == Status.kOptimal:
        return Verdict("optimal", values)
    if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):  # all variables are bounded
        return Verdict("infeasible")
    if status == Status.kTimeLimit:
        bound = highs.getInfo().mip_dual_bound if task.form.integer.any() else None
        return Verdict("stopped", values, bound)
    raise SolverError(f"HiGHS ended with status {highs.modelStatusToString(status)}")
