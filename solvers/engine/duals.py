"""Finding exact duals: HiGHS solves a model's LP relaxation, and its multipliers are rounded."""

import copy
import math
from collections.abc import Iterator
from fractions import Fraction
from functools import partial

import numpy as np
import scipy  # which loads scipy.sparse only when that is used

from seqopt.checker.check import DUALS
from seqopt.checker.values import LARGEST, Refused
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.values.codes import Array
from seqopt.instances.values.numbers import Number
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import UnsupportedError
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.engine.certifiers import Proof
from seqopt.solvers.engine.exact_model import ExactModel
from seqopt.solvers.workers.duals_job import row_multipliers
from seqopt.solvers.workers.pool import borrow

# Round choices. They decide how tight a bound is and how its file looks, never whether it is true.
SMALL_DENOMINATOR, FINE_DENOMINATOR = 10**4, 2**40
DECIMALS, PER_LINE = 10**12, 100


def find_duals(model: ExactModel, budget: Budget) -> Iterator[Proof]:
    """Proofs from the relaxation's multipliers: as small fractions first, then finely rounded."""
    for relaxation in _relaxations(model):
        multipliers = _multipliers(relaxation, budget)
        if multipliers is None:
            multipliers = _multipliers(_least_violation(relaxation), budget)
        if multipliers is None:
            raise UnsupportedError("its LP relaxation could not be solved")
        for numerators, denominator in _roundings(multipliers):
            try:
                bound = model.bound_from(numerators, denominator)
            except Refused as error:
                raise UnsupportedError(str(error)) from None
            lines = [numerators[k : k + PER_LINE] for k in range(0, len(numerators), PER_LINE)]
            yield Proof(DUALS, _with_few_digits(bound, model.maximize), [denominator, *lines])


def _with_few_digits(bound: Number | None, maximize: bool) -> Number | None:
    """The bound, or a slightly weaker one if its denominator is too long for a file."""
    if bound is None or bound.denominator <= DECIMALS:
        return bound
    return Fraction((math.ceil if maximize else math.floor)(bound * DECIMALS), DECIMALS)


def _relaxations(model: ExactModel) -> Iterator[StandardForm]:
    if model.formulated.integral_lp:
        yield model.form.relaxed()  # which is quicker for flows, but may be weaker
    plain = copy.copy(model.form)
    plain.integer = np.zeros_like(plain.integer)
    yield plain


def _multipliers(form: StandardForm, budget: Budget) -> Array | None:
    """The LP's multipliers, or None if it has no feasible point."""
    if not (len(form.cost) and len(form.rhs)):
        return None if form.plainly_infeasible else np.zeros(len(form.rhs))
    with borrow(BACKENDS["highs"]) as worker:
        worker.await_start(budget)
        worker.choose_log(None)
        job = partial(row_multipliers, form, budget.deadline, budget.threads)
        found = worker.perform(job, budget, lambda kind, value: None)
    budget.watch()
    budget.checkpoint()
    return None if found is None else np.where(form.equal, found, np.maximum(found, 0))


def _least_violation(form: StandardForm) -> StandardForm:
    """The LP that minimises by how much the rows are broken. Its multipliers are a Farkas ray."""
    rows, elastic = len(form.rhs), copy.copy(form)
    slack = scipy.sparse.eye_array(rows)
    elastic.matrix = scipy.sparse.hstack([form.matrix, slack, -slack], format="csr")
    elastic.cost = np.concatenate([np.zeros_like(form.cost), np.ones(2 * rows)])
    elastic.lower = np.concatenate([form.lower, np.zeros(2 * rows)])
    elastic.upper = np.concatenate([form.upper, np.full(2 * rows, np.inf)])
    elastic.integer = np.zeros(len(elastic.cost), np.bool_)
    return elastic


def _roundings(multipliers: Array) -> Iterator[tuple[list[int], int]]:
    """The multipliers as numerators over a common denominator, in up to two ways."""
    floats = multipliers.tolist()
    small = {y: Fraction(y).limit_denominator(SMALL_DENOMINATOR) for y in set(floats)}
    common = math.lcm(*{fraction.denominator for fraction in small.values()})
    most = math.ceil(max(map(abs, floats), default=0)) + 1
    if common * most <= LARGEST:
        yield [int(small[y] * common) for y in floats], common
    if FINE_DENOMINATOR * most <= LARGEST:
        yield [round(y * FINE_DENOMINATOR) for y in floats], FINE_DENOMINATOR
