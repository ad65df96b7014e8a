"""Making a model's numbers safe for a solver: tighten, rescale, or refuse with the cause.

Solvers answer "optimal" and "infeasible" wrongly, and without a word, when numbers are huge or
far apart. A model whose numbers are all ordinary passes through unchanged.
"""

import copy
from typing import NamedTuple

import numpy as np

from seqopt.formulations.core.standard_form import NOISE, StandardForm
from seqopt.formulations.core.tightening import (
    EXACT_SUMS,
    LARGE,
    row_of_entries,
    tighten_bounds,
    tighten_coefficients,
)
from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import UnsupportedError

SMALL = 1e-2
RESIDUE = 1e-14  # what is left of 0.1 + 0.2 - 0.3


class Safe(NamedTuple):
    """The greatest magnitudes that a kind of solver is trusted with."""

    bound: float
    coefficient: float
    cost: float
    total: float  # of a row's or the objective's terms


IN_FLOATS = Safe(bound=1e9, coefficient=1e5, cost=1e9, total=1e12)
IN_INTEGERS = Safe(EXACT_SUMS, EXACT_SUMS, EXACT_SUMS, EXACT_SUMS)


def conditioned(declared: StandardForm, *, exact: bool) -> StandardForm:
    """A form with the same variables and optimum. An `exact` solver computes in integers."""
    form = copy.copy(declared)
    form.matrix = declared.matrix.copy()
    _require_numbers(form)
    _drop_residues(form)
    _round_integer_bounds(form)
    tighten_bounds(form)
    _divide_whole_rows(form)
    tighten_coefficients(form)
    _rescale_rows(form)
    _rescale_cost(form)
    _require_safe(form, IN_INTEGERS if exact else IN_FLOATS)
    return form


def _require_numbers(form: StandardForm) -> None:
    """Refuse NaN and infinity, except in `x <= inf`, which is dropped."""
    idle = (form.rhs == np.inf) & ~form.equal & np.isfinite(_per_row(form, np.maximum))
    form.matrix.data[idle[row_of_entries(form.matrix)]] = 0
    form.rhs = np.where(idle, 0, form.rhs)
    for row in np.flatnonzero(~np.isfinite(form.rhs + _per_row(form, np.maximum))):
        raise UnsupportedError(f"has NaN or infinity in the row {form.row_names()[row]}")
    if not np.isfinite([*form.cost, form.offset]).all():
        raise UnsupportedError("has NaN or infinity in the objective")


def _drop_residues(form: StandardForm) -> None:
    """Terms that vanish in floating point beside the rest of their row, or of the objective."""
    matrix, reach = form.matrix, np.maximum(_reach(form), 1)
    largest = np.minimum(_per_row(form, np.maximum), 1)[row_of_entries(matrix)]
    matrix.data[abs(matrix.data) * reach[matrix.indices] < RESIDUE * largest] = 0
    matrix.eliminate_zeros()
    vanishes = abs(form.cost) * reach < RESIDUE * min(abs(form.cost).max(initial=0), 1)
    form.cost = np.where(vanishes, 0, form.cost)


def _round_integer_bounds(form: StandardForm) -> None:
    lower = np.where(form.integer, np.ceil(form.lower - NOISE), form.lower)
    upper = np.where(form.integer, np.floor(form.upper + NOISE), form.upper)
    for column in np.flatnonzero(lower > upper):
        raise UnsupportedError(f"has no integer in the bounds of {form.variable_names()[column]}")
    form.lower, form.upper = lower, upper


def _divide_whole_rows(form: StandardForm) -> None:
    """A row of whole numbers has a whole sum, so its right-hand side can be rounded down."""
    matrix, row = form.matrix, row_of_entries(form.matrix)
    is_whole = (matrix.data % 1 == 0) & (abs(matrix.data) <= EXACT_SUMS)
    spoilers = np.bincount(row, ~is_whole | form.fractional[matrix.indices], len(form.rhs))
    divisor = _per_row(form, np.gcd, np.where(is_whole, matrix.data, 1).astype(np.int64))
    is_awkward = (divisor > LARGE) | (form.rhs % 1 != 0)
    chosen = (spoilers == 0) & (divisor > 0) & is_awkward & (abs(form.rhs) <= EXACT_SUMS)
    divisor = np.where(chosen, divisor, 1)
    quotient, remainder = np.divmod(form.rhs + NOISE, divisor)
    impossible = chosen & form.equal & (remainder > 2 * NOISE)
    form.rhs = np.where(impossible, 1, np.where(chosen, quotient, form.rhs))
    matrix.data = np.where(impossible[row], 0, matrix.data / divisor[row])
    matrix.eliminate_zeros()


def _rescale_rows(form: StandardForm) -> None:
    """Tolerances are absolute, so a row of tiny numbers would hold for any point."""
    matrix, row = form.matrix, row_of_entries(form.matrix)
    smallest = _per_row(form, np.minimum)
    for tiny in np.flatnonzero((smallest > 0) & (_per_row(form, np.maximum) < RESIDUE)):
        raise UnsupportedError(f"has only rounding errors in the row {form.row_names()[tiny]}")
    # Dividing a row of whole numbers would hide differences of 1 below the tolerance.
    is_real = (matrix.data % 1 != 0) | form.fractional[matrix.indices]
    may_shrink = np.bincount(row, is_real, len(form.rhs)) > 0
    chosen = (smallest > 0) & ((smallest < SMALL) | (may_shrink & (smallest > LARGE)))
    unit = _power_of_two(np.where(chosen, smallest, 1))
    matrix.data /= unit[row]
    form.rhs = form.rhs / unit


def _rescale_cost(form: StandardForm) -> None:
    """Make the least cost about 1, or else the costs' common divisor 1."""
    used = form.cost != 0
    costs = abs(form.cost[used])
    if not used.any() or (costs.min() >= 1 and costs.max() <= LARGE):
        return
    if (costs % 1).any() or form.fractional[used].any():
        form.cost_unit = float(_power_of_two(costs.min()))
    elif costs.max() <= EXACT_SUMS:
        form.cost_unit = float(np.gcd.reduce(costs.astype(np.int64)))
    form.cost = form.cost / form.cost_unit


def _require_safe(form: StandardForm, safe: Safe) -> None:
    def refuse(what: str, sizes: Array, most: float) -> UnsupportedError:
        advice = "; cpsat takes larger whole numbers" * (safe is IN_FLOATS)
        return UnsupportedError(
            f"cannot be trusted with {what}: it reaches {sizes.max():.3g} even when tightened "
            f"and rescaled, and the limit is {most:.0e}. Declare tighter bounds, "
            f"or smaller numbers{advice}"
        )

    reach = _reach(form)
    if (reach > safe.bound).any():
        raise refuse(f"the variable {form.variable_names()[reach.argmax()]}", reach, safe.bound)
    for what, sizes, most in [
        ("a coefficient", _per_row(form, np.maximum), safe.coefficient),
        ("the sum", np.maximum(abs(form.matrix) @ reach, abs(form.rhs)), safe.total),
    ]:
        if (sizes > most).any():
            raise refuse(f"{what} of the row {form.row_names()[sizes.argmax()]}", sizes, most)
    for what, sizes, most in [
        ("a coefficient of the objective", abs(form.cost), safe.cost),
        ("the objective", abs(form.cost) @ reach, safe.total),
        ("the objective's constant", np.abs(form.offset), EXACT_SUMS),
    ]:
        if (sizes > most).any():
            raise refuse(what, sizes, most)


def _reach(form: StandardForm) -> Array:
    """How far from 0 each variable can be."""
    return np.maximum(abs(form.lower), abs(form.upper))


def _per_row(form: StandardForm, join: np.ufunc, values: Array | None = None) -> Array:
    """The magnitudes in each row, joined into one; 0 for an empty row."""
    values = abs(form.matrix.data if values is None else values)
    filled = np.diff(form.matrix.indptr) > 0
    joined = np.zeros(len(form.rhs))
    joined[filled] = join.reduceat(values, form.matrix.indptr[:-1][filled])
    return joined


def _power_of_two(values: Array) -> Array:
    """The greatest that is not above each value. Dividing by one loses no digit."""
    return 2.0 ** np.floor(np.log2(values))
