"""The Lagrangian relaxation of "each symbol at most once".

Each symbol has a multiplier λ from 0 to 1, and each of its matches the weight 1 - λ. The sum of the
multipliers plus the weight of the heaviest chain of matches (a common subsequence) is a dual bound.
With all λ = 0 it is the LCS length, and with all λ = 1 the number of symbols. Weights are whole
numbers, with UNIT for 1, so the bounds are exact.
"""

from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import kernel

UNIT = 1 << 16
MOMENTUM = 0.8
STEPS_PER_PRUNING = 10


class Matches(NamedTuple):
    """Match p has symbol[p] at i[p] in a and at j[p] in b. They go by rising i, then falling j."""

    i: Array
    j: Array
    symbol: Array

    @classmethod
    def of(cls, a: Array, b: Array, most_per_row: int) -> "Matches":
        """The matches of a and b. A position with too many keeps those nearest the diagonal."""
        order = np.argsort(b, kind="stable")
        keys, row = b[order].astype(np.int64) * len(b) + order, a.astype(np.int64) * len(b)
        first, last = np.searchsorted(keys, row), np.searchsorted(keys, row + len(b))
        diagonal = np.searchsorted(keys, row + np.arange(len(a)) * len(b) // max(len(a), 1))
        counts = np.minimum(last - first, most_per_row)
        ends = np.clip(diagonal + counts // 2, first + counts, last)
        i = np.repeat(np.arange(len(a)), counts)
        ranks = (ends - 1 + np.cumsum(counts) - counts)[i] - np.arange(len(i))
        return cls(i, order[ranks], a[i].astype(np.int64))

    def only(self, kept: Array) -> "Matches":
        return Matches(self.i[kept], self.j[kept], self.symbol[kept])

    def numbers_of(self, i: Array, j: Array) -> Array:
        """The indices of the matches at these positions."""
        return np.searchsorted((self.i << 32) - self.j, (i << 32) - j)

    def mirrored(self) -> "Matches":
        """The matches of the reversed sequences, in which match p becomes match -1 - p."""
        i, j = (places.max(initial=0) - places[::-1] for places in (self.i, self.j))
        return Matches(i, j, self.symbol[::-1].copy())


class Relaxation(NamedTuple):
    """Matches, and a Lagrange multiplier for each symbol."""

    matches: Matches
    multipliers: Array

    @classmethod
    def of(cls, matches: Matches, multipliers: Array) -> "Relaxation":
        """The relaxation with multiplier 0 for each symbol that has too few matches to repeat."""
        can_repeat = np.bincount(matches.symbol, minlength=len(multipliers)) > 1
        return cls(matches, np.where(can_repeat, multipliers, 0))

    @property
    def weights(self) -> Array:
        return UNIT - self.multipliers[self.matches.symbol]

    def ending_at(self) -> Array:
        """For each match, the weight of the heaviest chain that ends with it."""
        return heaviest_chains(self.matches.i, self.matches.j, self.weights)

    def starting_at(self) -> Array:
        return Relaxation(self.matches.mirrored(), self.multipliers).ending_at()[::-1].copy()

    def value(self) -> int:
        """The dual bound, times UNIT."""
        return int(self.multipliers.sum() + self.ending_at().max(initial=0))

    def pruned(self, target: int) -> "Relaxation":
        """The relaxation without the matches that no solution of `target` symbols can have."""
        through = self.multipliers.sum() + self.ending_at() + self.starting_at() - self.weights
        return Relaxation.of(self.matches.only(through >= target * UNIT), self.multipliers)

    def optimised(self, steps: int, first_step: float, target: int, budget: Budget) -> "Relaxation":
        """The best relaxation that subgradient descent finds, pruned for `target` as it goes."""
        best, least, current = self.multipliers, self.value(), self
        direction = np.zeros(len(best))
        for step in range(steps):
            budget.checkpoint()
            if target and step % STEPS_PER_PRUNING == 0:
                current = current.pruned(target)
            matches, ending = current.matches, current.ending_at()
            if (value := current.multipliers.sum() + ending.max(initial=0)) <= least:
                best, least = current.multipliers, value
            if least < target * UNIT or not len(ending):
                break
            chain = heaviest_chain(matches.i, matches.j, current.weights, ending)
            excess = np.bincount(matches.symbol[chain], minlength=len(best)) - 1
            direction = MOMENTUM * direction + (1 - MOMENTUM) * np.minimum(excess, 3)
            moved = current.multipliers + UNIT * first_step * 0.02 ** (step / steps) * direction
            current = Relaxation.of(matches, np.clip(moved, 0, UNIT).astype(np.int64))
        return Relaxation.of(current.matches, best).pruned(target)


@kernel
def heaviest_chains(i: Array, j: Array, weights: Array) -> Array:
    """For each match, the weight of the heaviest chain that ends with it.

    A Fenwick tree holds the heaviest chains so far by their last column. Within a row j falls, so
    a match never follows another of its row.
    """
    columns = 0
    for column in j:
        columns = max(columns, column + 1)
    tree, ending = np.zeros(columns + 1, np.int64), np.empty(len(j), np.int64)
    for p in range(len(j)):
        best, k = 0, j[p]
        while k > 0:
            best, k = max(best, tree[k]), k & k - 1
        ending[p], k = best + weights[p], j[p] + 1
        while k <= columns and tree[k] < ending[p]:
            tree[k], k = ending[p], k + (k & -k)
    return ending


@kernel
def heaviest_chain(i: Array, j: Array, weights: Array, ending: Array) -> Array:
    """The matches of one heaviest chain, from the last to the first."""
    needed, last, count, chain = 0, -1, 0, np.empty(len(i), np.int64)
    for weight in ending:
        needed = max(needed, weight)
    for p in range(len(i) - 1, -1, -1):
        if ending[p] == needed and (last < 0 or (i[p] < i[last] and j[p] < j[last])):
            chain[count], needed, last, count = p, needed - weights[p], p, count + 1
    return chain[:count]
