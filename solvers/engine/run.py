"""One run of one method: its budget, its incumbent and its bound."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any, Literal

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.problem import find_problem
from seqopt.instances.core.result import ModelSize, Search, Status, Trace
from seqopt.instances.values.numbers import Number, exact
from seqopt.instances.values.option import Option
from seqopt.runtime.errors import InvalidSolutionError
from seqopt.runtime.reporter import Reporter
from seqopt.solvers.engine.options import Options

MOST_TRACE_POINTS = 200  # keeps result files small; a round choice that affects only plots


class Run(Reporter):
    """The reporter that a method gets: it checks each solution, and keeps the incumbent and bound.

    Methods report as they go, so a stop at any moment leaves a checked answer.
    No method states its own status or objective: both follow from the checker and the bound.
    """

    def __init__(self, instance: Instance, options: Options, task: str = "") -> None:
        super().__init__(
            options.time_limit,
            options.threads,
            int(options.seed),
            max_size=options.max_size,
            task=task,
        )
        self.instance = instance
        self.options = options
        self.lock = threading.RLock()
        self.solution: Any = None
        self.objective: Any = None
        self.bound: Any = None
        self.infeasible = False
        self.model_size: ModelSize | None = None
        self.search: Search | None = None
        self.trace: Trace = []
        self.overhead = {"build": 0.0, "startup": 0.0}  # seconds that are not spent on solving
        self.versions: dict[str, str] = {}
        self.notes = instance.remarks
        self.performed_by: str | None = None  # where a method only chooses another
        self._trivial_bound = instance.trivial_bound
        self.retract_claims()

    def setting(self, option: Option) -> Any:
        """The value of one of the method's own options."""
        return self.options.own.get(option.name, option.default)

    def retract_claims(self) -> None:
        """Forget all proofs, for when another method takes over and the result will name it."""
        with self.lock:
            self.bound, self.infeasible = None, False
            if self.instance.plain_bound is not None:
                self.prove(self.instance.plain_bound)

    def offer(self, answer: Any) -> Any:
        """Check a solution, keep it unless a better one is known, and return its value."""
        solution, value = self.instance.checked(answer)
        with self.lock:
            if self.objective is None or not self.instance.better(self.objective, value):
                self.solution, self.objective = solution, value
                self._record_progress()
            self._require_consistency()
        return value

    def prove(self, bound: Number | float) -> None:
        """Record that no solution is better than this."""
        if not math.isfinite(bound):
            return
        if (trivial := self._trivial_bound) is not None and self.instance.better(bound, trivial):
            bound = trivial
        with self.lock:
            if self.bound is None or self.instance.better(self.bound, bound):
                self.bound = exact(bound)
                self._record_progress()
            target = self.instance.target
            self.infeasible |= target is not None and self.instance.better(target, bound)
            self._require_consistency()

    def prove_rounded(self, bound: Fraction) -> None:
        """Like `prove`, after rounding the bound to a value that a solution could have."""
        self.prove(self.instance.rounded_bound(bound))

    def prove_infeasible(self) -> None:
        with self.lock:
            self.infeasible = True
            self._require_consistency()

    def offer_optimum(self, answer: Any) -> None:
        """For exact algorithms: a solution, with the proof that none is better."""
        self.prove(self.offer(answer))

    @contextmanager
    def timing(self, kind: Literal["build", "startup"]) -> Iterator[None]:
        """Book the block's time as this kind of overhead."""
        began = self.elapsed
        try:
            yield
        finally:
            self.overhead[kind] += self.elapsed - began

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    @property
    def status(self) -> Status:
        if self.infeasible:
            return "infeasible"
        if self.solution is None:
            return "unknown"
        return "optimal" if self.objective == self.bound else "feasible"

    def findings(self) -> dict[str, Any]:
        """The fields of a result that say what is known."""
        bound = None if self.infeasible else self.bound
        return {
            "question": self.instance.question,
            "status": self.status,
            "objective": self.objective,
            "bound": bound,
            "solution": self.solution,
            **find_problem(self.instance.problem).derived_fields(self.instance, self.objective),
        }

    @property
    def settled(self) -> bool:
        """Whether there is nothing left to search for."""
        return is_settled(self.instance, self.status)

    def _record_progress(self) -> None:
        values = tuple(None if v is None else float(v) for v in (self.objective, self.bound))
        if self.trace and self.trace[-1][1:] == values:
            return
        if len(self.trace) >= MOST_TRACE_POINTS:
            del self.trace[1:-1:2]
        seconds = self.elapsed - self.overhead["startup"]
        self.trace.append((round(max(seconds, 0), 6), values[0], values[1]))
        self.report(objective=self.objective, bound=self.bound)

    def _require_consistency(self) -> None:
        if self.objective is None:
            return
        if self.infeasible:
            raise InvalidSolutionError("claims that there is no solution, but there is one")
        if self.bound is not None and self.instance.better(self.objective, self.bound):
            raise InvalidSolutionError(
                f"claims the bound {self.bound}, but a checked solution reaches {self.objective}"
            )


def is_settled(instance: Instance, status: str) -> bool:
    """Whether the status answers the question; to a yes-or-no one, any solution does."""
    is_yes = status == "feasible" and instance.target is not None
    return is_yes or status in ("optimal", "infeasible")
