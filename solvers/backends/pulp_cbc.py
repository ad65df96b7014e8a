"""The `pulp` back end: the CBC program that PuLP ships, run as a child process."""

import re
import subprocess
import sys
import threading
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

# In the worker's own folder. Bounds are read from it, so nobody else may write there.
OWN_LOG = Path("cbc.log")
MOST_PRINTED = 1e8


class _Cbc(pulp.PULP_CBC_CMD):
    """PuLP asks for the options once the model file is written, so time is set only then."""

    task: Task

    def getOptions(self) -> list[str]:
        self.task.loaded()
        return [f"sec {self.task.seconds}", *super().getOptions(), *_settings(self.task)]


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
    with _echoing(OWN_LOG):
        problem.solve(solver)
    values = np.array([variable.varValue or 0.0 for variable in variables])
    log = OWN_LOG.read_text(errors="replace")
    return _verdict(problem, values, _least_cost(log))._replace(search=_search(log))


def _settings(task: Task) -> list[str]:
    """CBC goes on after a word that it does not know, so each is tried alone first."""
    settings = []
    for name, value in task.params.items():
        text = {True: "on", False: "off"}[value] if isinstance(value, bool) else str(value)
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


def _least_cost(log: str) -> float | None:
    """PuLP does not pass the bound on, so it is read from the log.

    Only lines from before the stop count: the relaxation, and all but the last progress line.
    """
    number = r"(-?\d[\d.]*(?:e[-+]\d+)?)"
    bounds = re.findall(rf"^Continuous objective value is {number}", log, re.MULTILINE)
    bounds += re.findall(rf"^Cbc0010I .* best possible {number}", log, re.MULTILINE)[:-1]
    best = max(map(float, bounds), default=None)
    return None if best is None else best - 1e-5 * abs(best)  # printed to six digits
