"""The `pulp` back end: the CBC program that PuLP ships, run as a child process."""

import math
import re
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pulp

from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import SolverError, UnsupportedError
from seqopt.solvers.backends.parameters import refused
from seqopt.solvers.backends.pulp_model import to_pulp
from seqopt.solvers.backends.task import Task, Verdict

warnings.filterwarnings("ignore", "PULP_CBC_CMD", DeprecationWarning)

# In the worker's own folder. Bounds are read from them, so nobody else may write there.
OWN_LOG = Path("cbc.log")
RELAXATION = Path("relaxation.sol")
BASIS = Path("relaxation.bas")
MOST_PRINTED = 1e8  # CBC's solution file has eight digits


class _Cbc(pulp.PULP_CBC_CMD):
    """PuLP's CBC command, which first solves the LP relaxation and then sets the time limit.

    Both happen in `getOptions`, since PuLP calls that once the model file is written.
    """

    task: Task
    deadline = math.inf
    model_file: str

    def create_tmp_files(self, name: str, *endings: str) -> list[str]:
        files = list(super().create_tmp_files(name, *endings))
        self.model_file = files[endings.index("mps")]
        return files

    def getOptions(self) -> list[str]:
        self.task.loaded()
        options = [*super().getOptions(), *_settings(self.task)]
        if self.mip and (least_cost := self._solve_relaxation()) is not None:
            self.task.bounded(least_cost)
            options.append(f"basisIn {BASIS}")
        seconds = self.task.seconds
        self.deadline = time.monotonic() + seconds
        return [f"sec {seconds}", *options]

    def _solve_relaxation(self) -> float | None:
        """The optimum of the LP relaxation: the one bound that a time-out cannot spoil."""
        RELAXATION.write_text("")
        limit = ["-timeMode", "elapsed", "-sec", str(self.task.seconds)]
        steps = ["-initialSolve", "-basisOut", str(BASIS), "-solution", str(RELAXATION)]
        subprocess.run([self.path, self.model_file, *limit, *steps], capture_output=True)
        match = re.match(r"Optimal - objective value +(\S+)", RELAXATION.read_text())
        return float(match[1]) if match else None


def solve(task: Task) -> Verdict:
    problem, variables = to_pulp(task.form)
    for k, value in task.start.items():
        variables[k].setInitialValue(value)
    seed = task.seed + 1  # to CBC, 0 means the time of day
    solver = _Cbc(
        msg=False,
        logPath=str(OWN_LOG),
        mip=bool(task.form.integer.any()),
        gapRel=0,
        threads=task.threads if task.threads > 1 else None,
        warmStart=bool(task.start),
        options=[f"randomSeed {seed}", f"randomCbcSeed {seed}"],
    )
    solver.task = task
    solver.tmpDir = "."  # PuLP splits its command line at spaces, paths included
    try:
        with _echoing(OWN_LOG):
            problem.solve(solver)
    except pulp.PulpSolverError:
        # It can crash when its time runs out in preprocessing.
        if time.monotonic() >= solver.deadline:
            return Verdict("stopped")
        raise SolverError("CBC crashed; try other parameters, or another back end") from None
    values = np.array([variable.varValue or 0.0 for variable in variables])
    log = OWN_LOG.read_text(errors="replace")
    if _may_have_run_out_of_time(log, solver.deadline):
        return Verdict("stopped", values, search=_search(log))
    return _verdict(problem, values, _final_bound(log))._replace(search=_search(log))


def _settings(task: Task) -> list[str]:
    """The user's parameters as CBC options. Each is tried alone, as CBC ignores unknown ones."""
    settings = []
    for name, value in task.params.items():
        text = str(value)
        if isinstance(value, bool):
            text = "on" if value else "off"
        command = [pulp.PULP_CBC_CMD().path, f"-{name}", text, "-quit"]
        if not re.fullmatch(r"[\w.+-]+", text) or not re.search(
            r"changed from|has value",
            subprocess.run(command, capture_output=True, text=True).stdout,
        ):
            raise refused("CBC", name, value)
        settings.append(f"{name} {text}")
    return settings


def _search(log: str) -> dict[str, int | None]:
    patterns = {
        "nodes": r"^Enumerated nodes: +(\d+)",
        "iterations": r"^Total iterations: +(\d+)",
        "presolved_variables": r"processed model has \d+ rows, (\d+) columns",
        "presolved_constraints": r"processed model has (\d+) rows",
    }
    found = {name: re.search(pattern, log, re.MULTILINE) for name, pattern in patterns.items()}
    return {name: int(match[1]) if match else None for name, match in found.items()}


def _verdict(problem: pulp.LpProblem, values: Array, least_cost: float | None) -> Verdict:
    if problem.status == pulp.LpStatusOptimal and abs(values).max() >= MOST_PRINTED:
        raise UnsupportedError("cannot read values of more than eight digits from CBC; use highs")

    # `status` says Optimal after a time-out too; only `sol_status` tells.
    if problem.sol_status == pulp.LpSolutionOptimal:
        return Verdict("optimal", values, least_cost, doubtful_when_late=True)
    if problem.status == pulp.LpStatusInfeasible:
        return Verdict("infeasible", doubtful_when_late=True)
    if problem.status in (pulp.LpStatusOptimal, pulp.LpStatusNotSolved):
        return Verdict("stopped", values, least_cost)
    raise SolverError(f"CBC ended with status {pulp.LpStatus[problem.status]}")


@contextmanager
def _echoing(log: Path) -> Iterator[None]:
    """Copy the file to standard output while it grows."""
    log.write_bytes(b"")
    finished = threading.Event()

    def follow() -> None:
        with log.open("rb") as growing:
            while not finished.wait(0.1):
                sys.stdout.buffer.write(growing.read())
            sys.stdout.buffer.write(growing.read())

    follower = threading.Thread(target=follow)
    follower.start()
    try:
        yield
    finally:
        finished.set()
        follower.join()


def _may_have_run_out_of_time(log: str, deadline: float) -> bool:
    """Whether CBC says so, or could have without saying so.

    It takes an LP that ran out of time for an infeasible one, which spoils its status and its
    bound. It counts preprocessing twice, so its limit falls early by at most the first time that
    the search logs.
    """
    first_time = re.search(r"^Cbc\d+I .*\(([\d.]+) seconds\)", log, re.MULTILINE)
    early_by = float(first_time[1]) if first_time else 0
    return "\nResult - Stopped on time" in log or time.monotonic() + early_by >= deadline


def _final_bound(log: str) -> float | None:
    """The bound in the summary. Earlier lines may speak of a heuristic's sub-problem."""
    _, _, summary = log.partition("\nResult - ")
    match = re.search(r"^Lower bound: +(-?\d+\.\d+)$", summary, re.MULTILINE)
    return float(match[1]) - 0.001 if match else None  # printed to three decimals
