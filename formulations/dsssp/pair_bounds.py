"""Lower bounds on a tree's error from pairs of sequences, for leaving arcs out of a model.

A node that k of the m sequences pass is charged to pairs. Each of the k(m - k) pairs with one
sequence there takes `alone`. The C(k, 2) pairs with both there share the rest of the node cost,
and each takes 1 / (k - 1) of the least that its two entries could pay for one label. All that adds
up to no more than the node's cost. So a tree costs at least the sum, over the pairs, of the
cheapest way for that pair to share a branch and then part.
"""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget


class _Pair(NamedTuple):
    """Tables over the positions (i, j) of the two sequences."""

    reached: Array  # the least charge for getting there on one branch
    onwards: Array  # the least charge from there on
    parted: Array  # the charge from there on, if they part at once


class PairBounds:
    """The pairs' tables. `words[s]` indexes the rows of the finite `price`; row 0 is a skip."""

    def __init__(self, words: list[Array], price: Array, node_cost: int, budget: Budget) -> None:
        self.m, self.node_cost = len(words), node_cost
        # No larger, or two sequences could gain by both skipping a node.
        self.alone = node_cost / max(1, self.m - 1, *(k * (self.m - k) for k in range(3, self.m)))
        self.pairs = {}
        for s, t in combinations(range(self.m), 2):
            budget.checkpoint()
            self.pairs[s, t] = self._pair(price[[*words[s], 0]], price[[*words[t], 0]])

    def outside(self, points: Array, active: Array) -> Array:
        """The least charge at each point, without the future of its active pairs."""
        total = np.zeros(len(points))
        for (s, t), (reached, onwards, parted) in self.pairs.items():
            i, j = points[:, s], points[:, t]
            # A pair with one sequence here parted no later than at that one's position.
            by_i, by_j = (np.minimum.accumulate((reached + parted).min(axis)) for axis in (1, 0))
            cases = [active[:, s] & active[:, t], active[:, s], active[:, t]]
            total += np.select(cases, [reached[i, j], by_i[i], by_j[j]], onwards[0, 0])
        return total

    def ahead(self, points: Array, active: Array, side: Array) -> Array:
        """The least future charge of the active pairs. Those that differ in `side` part."""
        total = np.zeros(len(points))
        for (s, t), pair in self.pairs.items():
            at = points[:, s], points[:, t]
            charge = np.where(side[:, s] == side[:, t], pair.onwards[at], pair.parted[at])
            total += charge * (active[:, s] & active[:, t])
        return total

    def charged_outside(self, active: Array) -> Array:
        """The part of a node's cost that `outside` already counts."""
        k = active.sum(axis=1)
        return k * (self.m - k) * self.alone

    def _pair(self, first: Array, second: Array) -> _Pair:
        """A pair's tables, from the prices of each one's names and, last, of a skip."""
        edits = np.array([(second + name).min(axis=1) for name in first])
        charge = np.min([self._charge(k, edits) for k in range(2, self.m + 1)], axis=0)
        both, only_first, only_second = charge[:-1, :-1], charge[:-1, -1], charge[-1, :-1]
        parted = self.alone * np.add.outer(*(np.arange(len(p))[::-1] for p in (first, second)))
        start = np.full(charge.shape, np.inf)
        start[0, 0] = 0
        reached = _cheapest(start, both, only_first, only_second)
        onwards = np.flip(_cheapest(*map(np.flip, (parted, both, only_first, only_second))))
        return _Pair(reached, onwards, parted)

    def _charge(self, k: int, edits: Array) -> Array:
        return (self.node_cost - k * (self.m - k) * self.alone) / math.comb(k, 2) + edits / (k - 1)


def _cheapest(start: Array, diagonal: Array, down: Array, across: Array) -> Array:
    """The least cost of a walk to each cell of a grid, which may begin anywhere for `start`."""
    table, along = start.copy(), np.concatenate([[0], np.cumsum(across)])
    for i, row in enumerate(table):
        if i:
            row[:] = np.minimum(row, table[i - 1] + down[i - 1])
            row[1:] = np.minimum(row[1:], table[i - 1, :-1] + diagonal[i - 1])
        row[:] = along + np.minimum.accumulate(row - along)
    return table
