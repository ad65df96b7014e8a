"""The costs of columns for the best-first search, each proved only up to a cutoff."""

import numpy as np

from seqopt.approx.dsssp.labels import QUICK_SIDESTEPS, best_word, refine
from seqopt.exact.dsssp.median_grid import median_below
from seqopt.exact.dsssp.words import EMPTY, INFINITE, Encoded, input_label_table
from seqopt.runtime.budget import Budget

MOST_RAISES = 64  # of one column's bound; round, and any finite number ends the ties


class ColumnPrices:
    """A cache, for each multiset of words, of a good label and a lower bound."""

    def __init__(self, encoded: Encoded, budget: Budget) -> None:
        self.encoded, self.budget = encoded, budget
        self.table = input_label_table(encoded, budget)
        self.labelled: dict[tuple[int, ...], tuple[int, int]] = {}
        self.bounds: dict[tuple[int, ...], int] = {}

    def good_label(self, words: list[int]) -> tuple[int, int]:
        """The cost and the word of the best label known."""
        if (key := tuple(sorted(words))) not in self.labelled:
            encoded, column = self.encoded, np.array(key)
            if encoded.any_label:
                start = best_word(encoded.words, column, EMPTY, len(key))[1]
                flag = self.budget.flag
                cost, letters = refine(encoded.words, column, start, QUICK_SIDESTEPS, 0, flag)
                self.labelled[key] = min(cost, INFINITE), encoded.add(letters)
            else:
                totals = self.table[column].sum(axis=0)
                self.labelled[key] = min(int(totals.min()), INFINITE), int(totals.argmin())
                self.bounds[key] = self.labelled[key][0]
        return self.labelled[key]

    def price(self, words: list[int], cutoff: int) -> tuple[int, bool]:
        """The cost if it is below the cutoff, or else a bound; and whether that is the cost."""
        key = tuple(sorted(words))
        cutoff = self._rounded_up(cutoff, self.good_label(words)[0])
        if self.bounds.get(key, 0) < cutoff:
            self.bounds[key] = cutoff
            # No cost lies between two steps, and the lower limit prunes more.
            limit = cutoff - self.encoded.edit_step + 1
            if found := median_below(self.encoded.words, np.array(key), limit, self.budget):
                cost, letters = found
                self.bounds[key] = cost
                self.labelled[key] = cost, self.encoded.add(letters)
        bound = self.bounds.get(key, 0)
        return bound, bound == self.labelled[key][0]

    def _rounded_up(self, cutoff: int, good_cost: int) -> int:
        """The cutoff, raised to one of a few evenly spaced costs up to that of the good label.

        Two moves that tie would otherwise overtake each other by one scaled unit at a time.
        """
        step = self.encoded.edit_step
        spacing = step * max(-(-good_cost // (step * MOST_RAISES)), 1)
        return min(-(-cutoff // spacing) * spacing, good_cost)
