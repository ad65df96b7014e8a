"""Replacing huge bounds and big-M coefficients by small ones that leave the optimum as it is."""

from __future__ import annotations

import numpy as np
import scipy  # which loads scipy.sparse only when that is used

from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.values.codes import Array

LARGE = 1e3  # smaller numbers trouble no solver, so they stay as declared
MOST_ROUNDS = 100  # a round choice: a range of 1e30 can be halved about this often
# Floats add whole numbers exactly up to here, and others to within a hundred-thousandth.
EXACT_SUMS, FAIR_SUMS = 1e15, 1e10


def tighten_bounds(form: StandardForm) -> None:
    """Propagate bounds to the wide variables, for as long as a round halves some range."""
    if not (form.upper - form.lower > LARGE).any():
        return
    rows = scipy.sparse.vstack([form.matrix, -form.matrix[form.equal]], format="coo")
    rhs = np.concatenate([form.rhs, -form.rhs[form.equal]])
    # What a native constraint asks of a variable does not show in the rows.
    may_fall, may_rise = ((sign * form.cost >= 0) & (not form.natives) for sign in (1, -1))
    for _ in range(MOST_ROUNDS):
        before = form.upper - form.lower
        form.upper = _least_upper(rows, rhs, form.lower, form.upper, may_fall)
        form.lower = -_least_upper(-rows, rhs, -form.upper, -form.lower, may_rise)
        if not (form.upper - form.lower < before / 2).any():
            return


def _least_upper(
    rows: scipy.sparse.coo_array, rhs: Array, lower: Array, upper: Array, may_fall: Array
) -> Array:
    """New upper bounds under `rows · x <= rhs`, rounded outwards, by two arguments.

    Bound propagation: a variable cannot exceed what a row `allowed` it when all other terms are
    least. Dual fixing: if lowering it costs nothing, no more is `needed` than satisfies the rows
    when all other terms are greatest.
    """
    a, column = rows.data, rows.col
    easiest = np.where(a > 0, lower[column], upper[column])
    worst = np.where(a > 0, upper[column], lower[column])
    allowed, needed = upper.copy(), np.where(may_fall, 0, np.inf)
    np.minimum.at(allowed, column[a > 0], _break_even(rows, rhs, a * easiest)[a > 0])
    np.maximum.at(needed, column[a < 0], _break_even(rows, rhs, a * worst)[a < 0])
    narrowed = np.clip(np.ceil(np.minimum(allowed, needed)), lower, upper)
    return np.where(upper - lower > LARGE, narrowed, upper)


def _break_even(rows: scipy.sparse.coo_array, rhs: Array, terms: Array) -> Array:
    """For each entry, a little more than the value at which its row holds with equality.

    The row's other entries contribute their `terms`. If one is too large to add, it is infinite.
    """

    def of_others(values: Array) -> Array:
        return np.bincount(rows.row, values, len(rhs))[rows.row] - values

    is_huge = abs(terms) > FAIR_SUMS
    terms = np.where(is_huge, 0, terms)
    error = 1e-12 * (of_others(abs(terms)) + abs(terms) + abs(rhs[rows.row]))
    value = (rhs[rows.row] - of_others(terms)) / rows.data + error / abs(rows.data)
    return np.where(of_others(is_huge) > 0, np.inf, value)


def tighten_coefficients(form: StandardForm) -> None:
    """Cut each big M down to its row's greatest violation, and drop rows that always hold.

    One step of an integer variable from its worst bound then satisfies the row, as it did before.
    """
    matrix, row = form.matrix, row_of_entries(form.matrix)
    a, column, count = matrix.data, matrix.indices, len(form.rhs)
    worst = np.where(a > 0, form.upper[column], form.lower[column])
    excess = np.bincount(row, a * worst, count) - form.rhs
    magnitude = np.bincount(row, abs(a * worst), count) + abs(form.rhs)
    is_whole = (np.bincount(row, a % 1 + worst % 1, count) == 0) & (form.rhs % 1 == 0)
    error = np.where(is_whole & (magnitude <= EXACT_SUMS), 0, 1e-15 * magnitude)
    has_large = (np.bincount(row, abs(a) > LARGE, count) > 0) | (abs(form.rhs) > LARGE)

    redundant = has_large & ~form.equal & (excess + error <= 0)
    can_shrink = ~form.equal & ~redundant & ((error == 0) | (magnitude <= FAIR_SUMS))
    shrinks = can_shrink[row] & ~form.fractional[column] & (abs(a) > LARGE)
    shrinks &= abs(a) > (excess + error)[row]
    # Where the row's excess is below 1, a step of 1 keeps the coefficients in proportion.
    smaller = np.where(shrinks, np.sign(a) * np.maximum(np.ceil(excess + error), 1)[row], a)
    smaller = np.where(abs(smaller) < abs(a), smaller, a)
    changed = np.bincount(row, smaller != a, count) > 0
    shifted = form.rhs - np.bincount(row, (a - smaller) * worst, count) + changed * error
    form.rhs = np.where(redundant, 0, shifted)
    matrix.data = np.where(redundant[row], 0, smaller)
    matrix.eliminate_zeros()


def row_of_entries(matrix: scipy.sparse.csr_array) -> Array:
    """The row number of each stored entry."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
