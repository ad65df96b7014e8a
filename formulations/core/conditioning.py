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

SMALL = 1e-2  # a row with a smaller coefficient is scaled up; a round choice
RESIDUE = 1e-14  # the size of a rounding error, such as what is left of 0.1 + 0.2 - 0.3


class Magnitudes(NamedTuple):
    """The greatest magnitudes that a kind of solver is trusted with."""

    bound: float
    coefficient: float
    cost: float
    total: float  # of a row's or the objective's terms


# Round choices below where MIP solvers have gone wrong: a big M of 1e9, bounds of 1e18.
IN_FLOATS = Magnitudes(bound=1e9, coefficient=1e5, cost=1e9, total=1e12)
IN_INTEGERS = Magnitudes(EXACT_SUMS, EXACT_SUMS, EXACT_SUMS, EXACT_SUMS)


def conditioned(declared: StandardForm, *, exact: bool) -> StandardForm:
    """A copy of the form with safe numbers. An `exact` solver computes in integers."""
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
    redundant = (form.rhs == np.inf) & ~form.equal & np.isfinite(_per_row(form, np.maximum))
    form.matrix.data[redundant[row_of_entries(form.matrix)]] = 0
    form.rhs = np.where(redundant, 0, form.rhs)
    if (is_bad := ~np.isfinite(form.rhs + _per_row(form, np.maximum))).any():
        name = form.row_names()[is_bad.argmax()]
        raise UnsupportedError(f"has NaN or infinity in the row {name}")
    if not np.isfinite([*form.cost, form.offset]).all():
        raise UnsupportedError("has NaN or infinity in the objective")


def _drop_residues(form: StandardForm) -> None:
    """Drop the terms that are mere rounding errors beside the rest of their row or objective."""
    matrix, magnitude = form.matrix, np.maximum(_magnitudes(form), 1)
    largest = np.minimum(_per_row(form, np.maximum), 1)[row_of_entries(matrix)]
    matrix.data[abs(matrix.data) * magnitude[matrix.indices] < RESIDUE * largest] = 0
    matrix.eliminate_zeros()
    vanishes = abs(form.cost) * magnitude < RESIDUE * min(abs(form.cost).max(initial=0), 1)
    form.cost = np.where(vanishes, 0, form.cost)


def _round_integer_bounds(form: StandardForm) -> None:
    lower = np.where(form.integer, np.ceil(form.lower - NOISE), form.lower)
    upper = np.where(form.integer, np.floor(form.upper + NOISE), form.upper)
    if (is_empty := lower > upper).any():
        name = form.variable_names()[is_empty.argmax()]
        raise UnsupportedError(f"has no integer in the bounds of {name}")
    form.lower, form.upper = lower, upper


def _divide_whole_rows(form: StandardForm) -> None:
    """Divide integer rows by their gcd, and round the right-hand side down, where that helps."""
    matrix, row = form.matrix, row_of_entries(form.matrix)
    is_whole = (matrix.data % 1 == 0) & (abs(matrix.data) <= EXACT_SUMS)
    non_integers = np.bincount(row, ~is_whole | form.fractional[matrix.indices], len(form.rhs))
    divisor = _per_row(form, np.gcd, np.where(is_whole, matrix.data, 1).astype(np.int64))
    is_awkward = (divisor > LARGE) | (form.rhs % 1 != 0)
    chosen = (non_integers == 0) & (divisor > 0) & is_awkward & (abs(form.rhs) <= EXACT_SUMS)
    divisor = np.where(chosen, divisor, 1)
    quotient, remainder = np.divmod(form.rhs + NOISE, divisor)
    impossible = chosen & form.equal & (remainder > 2 * NOISE)
    form.rhs = np.where(impossible, 1, np.where(chosen, quotient, form.rhs))
    matrix.data = np.where(impossible[row], 0, matrix.data / divisor[row])
    matrix.eliminate_zeros()


def _rescale_rows(form: StandardForm) -> None:
    """Bring each row's least coefficient near 1, since solvers' tolerances are absolute."""
    matrix, row = form.matrix, row_of_entries(form.matrix)
    smallest = _per_row(form, np.minimum)
    if (is_tiny := (smallest > 0) & (_per_row(form, np.maximum) < RESIDUE)).any():
        name = form.row_names()[is_tiny.argmax()]
        raise UnsupportedError(f"has only rounding errors in the row {name}")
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


def _require_safe(form: StandardForm, safe: Magnitudes) -> None:
    def refuse(what: str, sizes: Array, most: float) -> UnsupportedError:
        advice = "; cpsat takes larger whole numbers" if safe is IN_FLOATS else ""
        return UnsupportedError(
            f"cannot be trusted with {what}: it reaches {sizes.max():.3g} even when tightened "
            f"and rescaled, and the limit is {most:.0e}. Declare tighter bounds, "
            f"or smaller numbers{advice}"
        )

    magnitude = _magnitudes(form)
    if (magnitude > safe.bound).any():
        raise refuse(
            f"the variable {form.variable_names()[magnitude.argmax()]}", magnitude, safe.bound
        )
    for what, sizes, most in [
        ("a coefficient", _per_row(form, np.maximum), safe.coefficient),
        ("the sum", np.maximum(abs(form.matrix) @ magnitude, abs(form.rhs)), safe.total),
    ]:
        if (sizes > most).any():
            raise refuse(f"{what} of the row {form.row_names()[sizes.argmax()]}", sizes, most)
    for what, sizes, most in [
        ("a coefficient of the objective", abs(form.cost), safe.cost),
        ("the objective", abs(form.cost) @ magnitude, safe.total),
        ("the objective's constant", np.abs(form.offset), EXACT_SUMS),
    ]:
        if (sizes > most).any():
            raise refuse(what, sizes, most)


def _magnitudes(form: StandardForm) -> Array:
    """The greatest magnitude that each variable can have."""
    return np.maximum(abs(form.lower), abs(form.upper))


def _per_row(form: StandardForm, join: np.ufunc, values: Array | None = None) -> Array:
    """The magnitudes in each row, reduced to one number by `join`; 0 for an empty row."""
    values = abs(form.matrix.data if values is None else values)
    filled = np.diff(form.matrix.indptr) > 0
    joined = np.zeros(len(form.rhs))
    joined[filled] = join.reduceat(values, form.matrix.indptr[:-1][filled])
    return joined


def _power_of_two(values: Array) -> Array:
    """Each value rounded down to a power of two. Dividing by one loses no digit."""
    return 2.0 ** np.floor(np.log2(values))
