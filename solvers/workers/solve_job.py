"""The job that builds and solves a model in a worker, so that a kill can end either step."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from seqopt.formulations.core.conditioning import conditioned
from seqopt.formulations.core.model import INCOMPLETE, Formulated
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.core.instance import Solution
from seqopt.instances.core.result import Search
from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import (
    InputError,
    InvalidSolutionError,
    SolverError,
    UnsupportedError,
)
from seqopt.solvers.backends.faulty_versions import known_fault
from seqopt.solvers.backends.parameters import ParameterRules
from seqopt.solvers.backends.table import Backend
from seqopt.solvers.backends.task import Task, Verdict

Send = Callable[[str, Any], None]
TOO_COARSE = (
    "the costs are past this back end's floating-point tolerances, so it cannot close the last "
    "gap; cpsat computes in whole numbers"
)


@dataclass(frozen=True)
class SolveJob:
    """One solve, which the worker calls with a function that sends messages to the parent.

    They are "size", "loaded", "note", "search", "solution", "bound" and "infeasible".
    """

    build: Callable[[], Formulated]
    backend: Backend
    deadline: float  # by time.monotonic, which processes on one machine share
    threads: int
    seed: int
    warm_start: Any
    verbose: bool
    params: Mapping[str, Any] = field(default_factory=dict)

    def __call__(self, send: Send) -> None:
        formulated = self.build()
        if formulated.stand_in:
            formulated.model.minimize(formulated.stand_in.objective)
        declared = StandardForm(formulated.model)
        send("size", declared.size)
        form = conditioned(declared, exact=self.backend.exact)
        if missing := declared.needs - self.backend.features:
            feature = min(missing)
            raise UnsupportedError(f"takes no {feature} models; register it with needs={feature!r}")
        if not formulated.complete:
            send("note", INCOMPLETE)
        if doubtful := self._rules.doubtful(self.params):
            send("note", f"{', '.join(doubtful)} may weaken the solver's proof, so none is taken")
            formulated = replace(formulated, complete=False)
        if fault := known_fault(self.backend):
            send("note", fault)
            formulated = replace(formulated, complete=False)
        if formulated.pruned_by is not None:
            send("solution", _portable(formulated.pruned_by))
        sender = _CheckingSender(formulated, form, send, exact=self.backend.exact)
        if form.plainly_infeasible:
            sender.conclude(Verdict("infeasible"), in_time=True)
        elif not len(form.cost):
            sender.conclude(Verdict("optimal", np.empty(0)), in_time=True)
        else:
            self._solve(sender)

    @property
    def _rules(self) -> ParameterRules:
        if self.params and self.backend.params is None:
            raise InputError(f"the {self.backend.name} back end takes no parameters")
        return self.backend.params or ParameterRules()

    def _solve(self, sender: "_CheckingSender") -> None:
        # Solvers keep their own clocks, and may stop a little before ours says so.
        late = self.deadline - min(0.15 * (self.deadline - time.monotonic()), 5)
        task = self._task(sender)
        verdict = self._from_relaxation(task, sender) or self._verdict(task)
        sender.conclude(verdict, in_time=time.monotonic() < late)

    def _from_relaxation(self, task: Task, sender: "_CheckingSender") -> Verdict | None:
        """The verdict of an LP that is said to be integral, unless a search has to follow."""
        is_lp = sender.formulated.integral_lp and "continuous" in self.backend.features
        if not is_lp or self._rules.allow_a_gap(self.params):
            return None
        verdict = self._verdict(replace(task, form=task.form.relaxed(), start={}))
        if verdict.status != "optimal":
            return verdict._replace(least_cost=None)  # an unfinished LP's value bounds nothing
        return verdict if sender.allows(verdict.values) else None

    def _verdict(self, task: Task) -> Verdict:
        """Run the back end. Its verdict is "stopped" if a gap or the time may have ended it."""
        verdict = self.backend.solver()(task)
        statuses = ("optimal", "infeasible", "stopped")
        if not isinstance(verdict, Verdict) or verdict.status not in statuses:
            raise SolverError(f"a back end must return a Verdict with a status in {statuses}")
        if verdict.status == "optimal" and self._rules.allow_a_gap(self.params):
            verdict = verdict._replace(status="stopped")
        if time.monotonic() >= self.deadline:  # the time limit may have ended it, whatever it says
            least_cost = None if verdict.status == "infeasible" else verdict.least_cost
            verdict = verdict._replace(status="stopped", least_cost=least_cost)
        if verdict.values is None:
            return verdict
        return verdict._replace(values=np.asarray(verdict.values, np.float64))

    def _task(self, sender: "_CheckingSender") -> Task:
        form, encode = sender.form, sender.formulated.encode
        start: dict[int, float] = {}
        if self.warm_start is not None and encode:
            for variables, values in encode(self.warm_start):
                columns = variables.variables
                numbers = np.broadcast_to(np.asarray(values, np.float64), columns.shape)
                numbers = np.clip(numbers, form.lower[columns], form.upper[columns])
                start |= zip(columns.ravel().tolist(), numbers.flat, strict=True)
        return Task(
            form=form,
            deadline=self.deadline,
            threads=self.threads,
            seed=self.seed % (2**31 - 2),
            start=start,
            verbose=self.verbose,
            loaded=lambda: sender.send("loaded", None),
            found=sender.found,
            bounded=sender.bounded,
            params=self.params,
        )


class _CheckingSender:
    """Tests a solver's points and claims, and sends on only those that pass."""

    def __init__(
        self, formulated: Formulated, form: StandardForm, send: Send, *, exact: bool = False
    ) -> None:
        self.formulated, self.form, self.send, self.exact = formulated, form, send, exact
        self.least_cost = -math.inf
        self.best_cost = math.inf

    def allows(self, values: Array | None) -> bool:
        return values is not None and self.form.feasible_point(values) is not None

    def found(self, values: Array) -> None:
        point = self.form.feasible_point(np.asarray(values, np.float64)[: len(self.form.cost)])
        if point is not None and self.form.cost @ point < self.best_cost:
            self.best_cost = float(self.form.cost @ point)
            try:
                self.send("solution", _portable(self.formulated.decode(point)))
            except Exception as error:  # raised inside a solver's callback, it could get lost
                self.send("error", InvalidSolutionError(f"cannot decode a solution: {error}"))

    def bounded(self, least_cost: float | None) -> None:
        if least_cost is None or self.form.model.maximizes is None or not self.formulated.complete:
            return
        if abs(least_cost) <= 1e15 and least_cost > self.least_cost:
            self.least_cost = least_cost
            bound = self.form.objective_bound(least_cost, exact=self.exact)
            if self.formulated.stand_in:
                bound = self.formulated.stand_in.true_bound(bound)
            self.send("bound", bound / self.formulated.scale)

    def conclude(self, verdict: Verdict, *, in_time: bool) -> None:
        """Send what the final verdict has shown. `in_time` means well before the deadline."""
        if verdict.search:
            self.send("search", Search(**verdict.search))
        if verdict.values is not None:
            self.found(verdict.values)
        if verdict.status == "stopped" or (verdict.doubtful_when_late and not in_time):
            self.bounded(verdict.least_cost)
        elif verdict.status == "infeasible":
            if self.formulated.complete:
                self.send("infeasible", None)
        elif verdict.values is None:
            raise SolverError('the verdict "optimal" came without the values of a solution')
        elif self.allows(verdict.values):
            least_cost = float(self.form.cost @ verdict.values)
            if verdict.least_cost is not None:
                least_cost = min(least_cost, verdict.least_cost)  # it may have stopped at a gap
            self.bounded(least_cost)
            if not self.exact and self.form.error_margin(least_cost) >= 1:
                self.send("note", TOO_COARSE)
        else:
            raise SolverError(
                "the solver called a point optimal that breaks the model, "
                "if only within its tolerances; whole-number rows avoid that"
            )


def _portable(answer: Any) -> Any:
    """A solution as plain fields, since a plugin's solution type cannot be pickled here."""
    return answer.model_dump(exclude_unset=True) if isinstance(answer, Solution) else answer
