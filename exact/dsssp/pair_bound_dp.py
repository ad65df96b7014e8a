"""The DP for any labels, in which a column costs its pair bound until it is given its true cost.

The pair bound of k words is the sum of the costs of their pairs' medians, over k - 1, rounded up.
"""

from itertools import combinations

import numpy as np

from seqopt.exact.dsssp.dp import Columns, fill_states
from seqopt.exact.dsssp.median import median
from seqopt.exact.dsssp.pairs import with_median_prices
from seqopt.exact.dsssp.states import Active, States, tree_of
from seqopt.exact.dsssp.words import EMPTY, Encoded, distance_table
from seqopt.instances.problems.dsssp.tree import SummaryTree
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

ABSENT = -1
Column = tuple[int, ...]  # its words, sorted


def pair_medians(encoded: Encoded, words: Array, budget: Budget) -> Array:
    """The cost of the median of each two of these words."""
    return distance_table(with_median_prices(encoded.words), words, words, budget)


class PairBoundDP:
    """`costs` has an axis for each non-empty sequence, so flattened it is the DP's column table."""

    def __init__(self, encoded: Encoded, budget: Budget) -> None:
        self.encoded, self.budget, self.states = encoded, budget, States.of(encoded)
        present = [words for words in encoded.sequences if len(words)]
        self.axes = np.ix_(*(np.append(words, [ABSENT, EMPTY]) for words in reversed(present)))
        self.sizes = sum((axis != ABSENT).astype(np.int8) for axis in self.axes)
        pairs = pair_medians(encoded, np.arange(encoded.input_words), budget)
        pairs = np.pad(pairs, (0, 1))  # the last row and column are those of ABSENT
        sums = sum(pairs[a, b] for a, b in combinations(self.axes, 2))
        self.costs = np.asarray(-(-sums // np.maximum(self.sizes - 1, 1)), np.int64)
        self.medians: dict[Column, tuple[int, int]] = {}  # each one's cost and word

    def solve(self) -> tuple[int, list[Column]]:
        """A lower bound on any tree's error, and the columns of the tree that gives it."""
        m, unused = len(self.axes), np.empty((0, 0), np.int64)
        table = Columns(self.costs.ravel(), unused, np.empty(0, np.int64), np.empty(m, np.int64))
        fill_states(self.encoded.words, self.states, table, Active.empty(m), self.budget.flag)
        self.budget.checkpoint()
        columns: list[Column] = []

        def record(words: list[int]) -> int:
            columns.append(_column(words))
            return EMPTY

        tree_of(self.states, self.encoded, record)
        return int(self.states.cost[0]), columns

    def tree(self) -> SummaryTree:
        """The tree of the last `solve`, labelled by medians."""
        return tree_of(self.states, self.encoded, lambda words: self._median(_column(words))[1])

    def charge_median(self, column: Column) -> bool:
        """Give the column its true cost, wherever it occurs. Returns whether that was higher."""
        places = self.sizes == len(column)
        for word in set(column):
            count = sum((axis == word).astype(np.int8) for axis in self.axes)
            places &= count == column.count(word)
        before, self.costs[places] = self.costs[places][0], self._median(column)[0]
        return bool(before < self._median(column)[0])

    def _median(self, column: Column) -> tuple[int, int]:
        if column not in self.medians:
            cost, letters = median(self.encoded.words, np.array(column), self.budget.flag)
            self.budget.checkpoint()
            self.medians[column] = int(cost), self.encoded.add(letters)
        return self.medians[column]


def _column(words: list[int]) -> Column:
    return tuple(sorted(map(int, words)))
