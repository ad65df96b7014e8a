"""A formulation's model in exact numbers, and the bound that a file of duals proves for it."""

import json
import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from seqopt.checker.check import DUALS, Proved, check
from seqopt.checker.problem import Argument, Problem
from seqopt.checker.reading import Certificate
from seqopt.checker.values import brief, require
from seqopt.formulations.core.formulation import Formulation
from seqopt.formulations.core.model import INCOMPLETE
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.core.instance import Instance
from seqopt.instances.values.codes import Array
from seqopt.instances.values.numbers import Number, exact
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError, UnsupportedError
from seqopt.solvers.engine.certifiers import checker_scale, opened
from seqopt.solvers.engine.dual_bound import Row, least_cost, read_multipliers
from seqopt.solvers.engine.on_backend import built
from seqopt.solvers.engine.table import formulations_of

# A model holds floats. One that is within rounding of a fraction with a denominator up to this
# stands for that fraction. Any other may be off by the share UNCERTAINTY, far more than rounding.
MOST_DENOMINATOR = 10**6
UNCERTAINTY = 1e-12


class ExactModel(Problem):
    """The model as the formulation builds it, before any tightening or scaling.

    Leaving out its native constraints and its integrality only relaxes it, so a bound stays true.
    """

    def __init__(self, instance: Instance, formulation: Formulation, budget: Budget) -> None:
        self.instance, self.name = instance, formulation.name
        self.maximize, self.target = instance.maximize, instance.target
        repeatable = budget.with_threads(1)
        repeatable.seed = 0  # so that `verify` builds the same model as `solve`
        most = checker_scale() * formulation.limit.most
        self.formulated = built(formulation, instance, repeatable, most)
        if not self.formulated.complete:
            raise UnsupportedError(INCOMPLETE)
        self.form = form = StandardForm(self.formulated.model)
        self.is_uncertain = False
        self.cost, self.rows = self._exact(form.cost), list(self._exact_rows())
        self.ranges = list(zip(self._exact(form.lower), self._exact(form.upper), strict=True))
        (self.offset,) = self._exact(np.array([form.offset]))

    def value(self, solution: Any, certificate: Certificate) -> Number:
        return self.instance.checked(json.loads(json.dumps(solution, default=float)))[1]

    def arguments(self) -> dict[str, Argument]:
        return {DUALS: self._by_duals}

    def check(self, data: bytes, poll: Callable[[], object] = lambda: None) -> Proved:
        """What a file of duals proves, if the formulation is right."""
        with opened(data, poll) as certificate:
            return check(self.instance.problem, self, certificate)

    def bound_from(self, numerators: list[int], denominator: int) -> Number | None:
        """The bound that these multipliers prove, or None if they leave no feasible point."""
        least = partial(self._least_cost, numerators, denominator)
        pruned_by = self.formulated.pruned_by
        known = None if pruned_by is None else self.instance.checked(pruned_by)[1]
        if least([0] * len(self.cost)) > 0:
            return known
        require(self.form.model.maximizes is not None, "the model has no objective to bound")
        objective = self.form.sign * self._rounded_up(least(self.cost)) + self.offset
        bound = self.instance.rounded_bound(objective / exact(self.formulated.scale))
        # A model that was pruned by a solution says nothing about those that are no better.
        return exact(known if known is not None and self.is_better(known, bound) else bound)

    def _by_duals(self, claimed: Any, certificate: Certificate) -> Number | None:
        return self.bound_from(*read_multipliers(len(self.rows), certificate))

    def _least_cost(self, numerators: list[int], denominator: int, cost: list[Any]) -> Fraction:
        least = least_cost(cost, self.ranges, self.rows, numerators, denominator)
        if not self.is_uncertain:
            return least
        form, multipliers = self.form, abs(np.array(numerators, float)) / denominator
        reach = np.maximum(abs(form.lower), abs(form.upper))
        rows = multipliers @ (abs(form.matrix) @ reach + abs(form.rhs) + 1)
        return least - Fraction(UNCERTAINTY * (rows + abs(form.cost) @ reach + abs(form.offset)))

    def _exact_rows(self) -> Iterator[Row]:
        matrix, is_equation = self.form.matrix, self.form.equal.tolist()
        terms = list(zip(matrix.indices.tolist(), self._exact(matrix.data), strict=True))
        right_sides = self._exact(self.form.rhs)
        for row, (start, end) in enumerate(pairwise(matrix.indptr.tolist())):
            yield Row(terms[start:end], right_sides[row], is_equation[row])

    def _rounded_up(self, least: Fraction) -> Fraction:
        """The next cost that a point can have, if only whole variables have a cost."""
        costs = set(self.cost) - {0}
        if self.is_uncertain or not costs or self.form.fractional[self.form.cost != 0].any():
            return least
        numerator = math.gcd(*(cost.numerator for cost in costs))
        step = Fraction(numerator, math.lcm(*(cost.denominator for cost in costs)))
        return step * math.ceil(least / step)

    def _exact(self, floats: Array) -> list[Number]:
        if not np.isfinite(floats).all():
            raise UnsupportedError("the model has a number that is not finite")
        meant = {}
        for number in np.unique(floats).tolist():
            simple = Fraction(number).limit_denominator(MOST_DENOMINATOR)
            is_simple = abs(number) < 2**53 and abs(simple - number) <= 2 * math.ulp(number)
            meant[number] = exact(simple if is_simple else Fraction(number))
            self.is_uncertain |= not is_simple
        return [meant[number] for number in floats.tolist()]


def find_formulation(problem: str, name: object) -> Formulation | None:
    return next((each for each in formulations_of(problem) if each.name == name), None)


def formulation_of_duals(instance: Instance, data: bytes) -> Formulation | None:
    """The formulation that a file of duals names; None for any other kind of certificate."""
    with opened(data) as certificate:
        head = certificate.next_line()
        if not (isinstance(head, dict) and head.get("kind") == DUALS and "formulation" in head):
            return None
        require(head.get("problem") == instance.problem, f"it is not for {instance.problem}")
    if formulation := find_formulation(instance.problem, head["formulation"]):
        return formulation
    raise InputError(
        f"the duals are for the formulation {brief(head['formulation'])}, "
        f"which {instance.problem} does not have; load its plugin"
    )
