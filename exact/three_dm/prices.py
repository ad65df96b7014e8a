"""Prices for the elements that rule out a perfect matching, whose cost would be their total."""

import math

import numpy as np
import scipy  # which loads its parts only when they are used

from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

PRIMES = [p for p in range(2, 1000) if all(p % factor for factor in range(2, math.isqrt(p) + 1))]
# Elimination takes up to triples * elements² operations for each prime. This is some seconds.
MOST_OPERATIONS = 20_000_000_000
SCALE, MOST_ITERATIONS = 10**9, 1000  # round choices: poor prices are only of no use


def refuting_prices(triples: Array, elements: int, budget: Budget) -> tuple[int, Array] | None:
    """A modulus and prices, if any are found. With the modulus 0, the total is negative."""
    if len(triples) and (prices := _negative_prices(triples, elements, budget)) is not None:
        return 0, prices
    for prime in PRIMES[: MOST_OPERATIONS // (len(triples) * elements**2 + 1)]:
        if (prices := _modular_prices(triples, elements, prime, budget)) is not None:
            return prime, prices
    return None


def _modular_prices(triples: Array, elements: int, prime: int, budget: Budget) -> Array | None:
    """Prices with which, modulo the prime, each triple costs 0 and the total is 1; or None.

    These are linear equations, one for each triple and one for the total, and Gauss-Jordan
    elimination solves them.
    """
    rows = np.zeros((len(triples) + 1, elements + 1), np.int32)
    rows[np.arange(len(triples))[:, None], triples] = rows[-1] = 1
    is_free, pivot_of = np.ones(len(rows), np.bool_), {}
    for element in range(elements):
        budget.checkpoint()
        having = np.flatnonzero(rows[:, element])
        if len(free := having[is_free[having]]):
            pivot = pivot_of[element] = free[0]
            row = rows[pivot, element:] * pow(int(rows[pivot, element]), -1, prime) % prime
            others = rows[having, element:]
            rows[having, element:] = (others - others[:, :1] * row) % prime
            rows[pivot, element:], is_free[pivot] = row, False
    if rows[is_free, -1].any():
        return None
    prices = np.zeros(elements, np.int64)
    prices[list(pivot_of)] = rows[list(pivot_of.values()), -1]
    return prices


def _negative_prices(triples: Array, elements: int, budget: Budget) -> Array | None:
    """Prices with a negative total and no triple of negative cost; or None.

    They exist if not even fractions of triples can cover each element once. Take the fractions
    that come closest, by least squares: how much each element is covered too often is its price.
    """

    def excess(fractions: Array) -> Array:
        return np.bincount(triples.ravel(), np.repeat(fractions, 3), elements) - 1

    def error_and_gradient(fractions: Array) -> tuple[float, Array]:
        budget.checkpoint()
        prices = excess(fractions)
        return float(prices @ prices), 2 * prices[triples].sum(axis=1)

    closest = scipy.optimize.minimize(
        error_and_gradient,
        np.zeros(len(triples)),
        method="L-BFGS-B",
        jac=True,
        bounds=scipy.optimize.Bounds(0, np.inf),
        options={"ftol": 0, "gtol": 1 / SCALE, "maxiter": MOST_ITERATIONS},
    )
    prices = np.rint(excess(closest.x) * SCALE).astype(np.int64)
    prices -= prices[triples].sum(axis=1).min() // 3  # now no cost is negative, whatever the errors
    return prices if prices.sum() < 0 else None
