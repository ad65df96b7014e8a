"""LP and MPS files."""

import copy
import math
import re
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from seqopt.formulations.core.model import Formulated
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.core.result import Status
from seqopt.instances.values.codes import Array
from seqopt.instances.values.numbers import Number
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InvalidSolutionError, UnsupportedError
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.exchange.answer import Answer, CutShortError, OtherModelError
from seqopt.solvers.exchange.linear_output import read_linear_output
from seqopt.solvers.exchange.model_file import Layout, ModelFile
from seqopt.solvers.workers.export_job import CONSTANT, model_text
from seqopt.solvers.workers.pool import borrow


class LinearFile(ModelFile):
    """A linear model with the problem's own objective, negated if `layout.minimize` says so."""

    def __init__(self, formulated: Formulated, layout: Layout) -> None:
        super().__init__(formulated, layout)
        self.form = StandardForm(formulated.model)
        if self.form.natives:
            raise UnsupportedError("has native constraints, which LP and MPS files cannot hold")
        self.comment_mark = "\\" if layout.suffix == ".lp" else "*"
        self._sign = -1 if layout.minimize and formulated.model.maximizes else 1

    @cached_property
    def body(self) -> str:
        unscaled = copy.copy(self.form)
        unscaled.cost = self.form.cost / self.formulated.scale
        unscaled.offset = self.form.offset / self.formulated.scale
        with borrow(BACKENDS["pulp"]) as worker:
            worker.await_start(budget := Budget())
            worker.choose_log(None)
            job = partial(model_text, unscaled, self.layout.suffix, self.layout.minimize)
            return worker.perform(job, budget, lambda kind, value: None)

    def size(self) -> str:
        return self.form.size.summary()

    def read(self, output: str, log: str = "") -> Answer:
        names = {*self.form.variable_names(), CONSTANT}
        # Readers number the variables in the order in which they first appear in this part.
        part = self.body if self.layout.suffix == ".lp" else self.body.partition("COLUMNS")[2]
        words = re.findall(r"[^\s:]+(?![^\s]*:)", part)
        answer = read_linear_output(output, [w for w in dict.fromkeys(words) if w in names], log)
        if answer.may_be_relaxed:
            try:
                self.point(answer)
            except InvalidSolutionError:
                return Answer("unknown")
        return answer

    def point(self, answer: Answer) -> Array:
        names, values = self.form.variable_names(), answer.values or {}
        if unknown := values.keys() - {*names, CONSTANT}:
            name = min(unknown)[:60]
            raise OtherModelError(f"it sets {name}, and the model has no such variable")
        if answer.lists_all and (missing := set(names) - values.keys()):
            raise CutShortError(f"it has no value for {min(missing)}")
        point = self.form.feasible_point(np.array([values.get(name, 0.0) for name in names]))
        doubt = "is the solver wrong, the output cut short, or that of another model?"
        if point is None:
            raise InvalidSolutionError(f"its solution breaks the model; {doubt}")
        value = (self.form.sign * self.form.cost @ point + self.form.offset) / self.formulated.scale
        # CBC prints a maximum with either sign, depending on its version.
        given = abs(value if answer.objective is None else answer.objective)
        if self.has_objective and not math.isclose(given, abs(value), rel_tol=1e-6, abs_tol=1e-4):
            raise InvalidSolutionError(
                f"it gives the objective {answer.objective:g}, "
                f"but it is {self._sign * value:g}; {doubt}"
            )
        return point

    def right_answer(self, status: Status, objective: Number | None) -> str:
        if objective is None or not self.has_objective:
            return "infeasible" if status == "infeasible" else "feasible"
        value = f"{float(self._sign * objective):.15g}"
        return f"optimal, objective {value}" if status == "optimal" else f"{value} can be reached"

    def explanations(self) -> list[str]:
        return ["the objective is negated"] if self._sign < 0 else []

    def proved_by_optimum(self, cost: float) -> Fraction:
        return self.form.objective_bound(cost) / self.formulated.scale
