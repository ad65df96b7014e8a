"""Building and solving a formulation inside a worker, where a kill can end either."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from seqopt.formulations.model import INCOMPLETE, Formulated
from seqopt.formulations.standard_form import StandardForm
from seqopt.instances.codes import Array
from seqopt.instances.errors import InvalidSolutionError, SolverError, UnsupportedError
from seqopt.instances.numbers import exact
from seqopt.solvers.backends.table import Backend
from seqopt.solvers.backends.task import Task, Verdict

Send = Callable[[str, Any], None]


@dataclass(frozen=True)
class SolveJob:
    """Sends "size", "loaded", and any number of "solution" and "bound"; perhaps "infeasible"."""

    build: Callable[[], Formulated]
    backend: Backend
    deadline: float  # by time.monotonic, which processes on one machine share
    threads: int
    seed: int
    warm_start: Any
    log: Path
    verbose: bool

    def __call__(self, module: ModuleType, send: Send) -> None:
        formulated = self.build()
        form = StandardForm(formulated.model)
        send("size", form.size)
        for feature in form.needs - self.backend.features:
            raise UnsupportedError(f"takes no {feature} models; register it with needs={feature!r}")
        if not formulated.complete:
            send("note", INCOMPLETE)
        reporter = _Reporter(formulated, form, send)
        if form.plainly_infeasible:
            send("infeasible", None)
        elif not len(form.cost):
            reporter.conclude(Verdict("optimal", np.empty(0)), in_time=True)
        else:
            # Solvers keep their own clocks, and may stop a little before ours says so.
            margin = min(0.15 * (self.deadline - time.monotonic()), 5)
            verdict = module.solve(self._task(formulated, form, reporter))
            reporter.conclude(verdict, in_time=time.monotonic() < self.deadline - margin)

    def _task(self, formulated: Formulated, form: StandardForm, reporter: "_Reporter") -> Task:
        start: dict[int, float] = {}
        if self.warm_start is not None and formulated.encode:
            for variables, values in formulated.encode(self.warm_start):
                numbers = np.broadcast_to(np.asarray(values, np.float64), variables.shape)
                start |= zip(variables.variables.ravel().tolist(), numbers.flat, strict=True)
        return Task(
            form=form,
            deadline=self.deadline,
            threads=self.threads,
            seed=self.seed % (2**31 - 2),
            start=start,
            log=self.log,
            verbose=self.verbose,
            loaded=lambda: reporter.send("loaded", None),
            found=reporter.found,
            bounded=reporter.bounded,
        )


class _Reporter:
    """Passes on only what survives a test: libraries misreport both points and status."""

    def __init__(self, formulated: Formulated, form: StandardForm, send: Send) -> None:
        self.formulated, self.form, self.send = formulated, form, send
        self.least_cost = -math.inf
        self.best_cost = math.inf

    def found(self, values: Array) -> None:
        point = self.form.feasible_point(values[: len(self.form.cost)])
        if point is not None and self.form.cost @ point < self.best_cost:
            self.best_cost = float(self.form.cost @ point)
            try:
                self.send("solution", self.formulated.decode(point))
            except Exception as error:  # raised inside a solver's callback, it could get lost
                self.send("error", InvalidSolutionError(f"cannot decode a solution: {error}"))

    def bounded(self, least_cost: float | None) -> None:
        if least_cost is None or self.form.model.maximizes is None or not self.formulated.complete:
            return
        if abs(least_cost) < 1e15 and least_cost > self.least_cost:
            self.least_cost = least_cost
            bound = exact(self.form.objective_bound(least_cost))
            self.send("bound", Fraction(bound, self.formulated.scale))

    def conclude(self, verdict: Verdict, *, in_time: bool) -> None:
        if verdict.values is not None:
            self.found(verdict.values)
        if verdict.status == "stopped" or (verdict.doubtful_when_late and not in_time):
            self.bounded(verdict.least_cost)
        elif verdict.status == "infeasible":
            self.send("infeasible", None)
        elif verdict.values is not None and self.form.feasible_point(verdict.values) is not None:
            self.bounded(float(self.form.cost @ verdict.values))
        else:
            raise SolverError("the solver called a point optimal that breaks the model")
