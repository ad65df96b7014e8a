"""Prices for the elements that rule out a perfect matching, whose cost would be their total."""

import numpy as np
import scipy  # which loads its parts only when they are used

from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

SCALE = 10**6  # rounding at this scale outweighs the tolerance of the linear program


def modular_prices(triples: Array, elements: int, prime: int, budget: Budget) -> Array | None:
    """Prices with which, modulo the prime, each triple costs 0 and the total is 1; or None.

    These are linear equations, one for each triple and one for the total, and Gauss-Jordan
    elimination solves them. The prime must be below 180, so that products fit 16 bits.
    """
    rows = np.zeros((len(triples) + 1, elements + 1), np.int16)
    rows[np.arange(len(triples))[:, None], triples] = rows[-1] = 1
    is_free, pivot_of = np.ones(len(rows), np.bool_), {}
    for element in range(elements):
        budget.checkpoint()
        having = np.flatnonzero(rows[:, element])
        if len(free := having[is_free[having]]):
            pivot = pivot_of[element] = free[0]
            row = rows[pivot, element:] * pow(int(rows[pivot, element]), -1, prime) % prime
            rows[having, element:] = (rows[having, element:] - rows[having, element, None] * row) % prime
            rows[pivot, element:], is_free[pivot] = row, False
    if rows[is_free, -1].any():
        return None
    prices = np.zeros(elements, np.int64)
    prices[list(pivot_of)] = rows[list(pivot_of.values()), -1]
    return prices


def negative_prices(triples: Array, elements: int, seconds: float) -> Array | None:
    """Prices with a negative total and no triple of negative cost; or None.

    By Farkas' lemma they exist if not even fractions of triples can cover each element once.
    """
    places = np.repeat(np.arange(len(triples)), 3), triples.ravel()
    costs = scipy.sparse.csr_array((np.ones(triples.size), places), (len(triples), elements))
    solved = scipy.optimize.linprog(
        np.ones(elements),
        A_ub=-costs,
        b_ub=np.zeros(len(triples)),
        bounds=(-1, 1),
        options={"time_limit": seconds},
    )
    if solved.x is None:
        return None
    prices = np.rint(solved.x * SCALE).astype(np.int64) + 1
    return prices if prices.sum() < 0 and (prices[triples].sum(axis=1) >= 0).all() else None
