"""The best labels of columns, each proved only as far as the exact search asks."""

import numpy as np

from seqopt.approx.dsssp.labels import best_word, refine
from seqopt.exact.dsssp.median_grid import median_below
from seqopt.exact.dsssp.words import EMPTY, INFINITE, Lexicon, distance_table
from seqopt.runtime.budget import Budget

SIDESTEPS = 4
MOST_RAISES = 64  # of one column's bound


class ColumnPrices:
    """Remembers, for each multiset of words, a good label with its cost, and a lower bound."""

    def __init__(self, lexicon: Lexicon, budget: Budget) -> None:
        self.lexicon, self.budget = lexicon, budget
        inputs = np.arange(0 if lexicon.any_label else lexicon.input_words)
        self.table = distance_table(lexicon.words, inputs, inputs, budget)
        self.labelled: dict[tuple[int, ...], tuple[int, int]] = {}
        self.bounds: dict[tuple[int, ...], int] = {}

    def good_label(self, words: list[int]) -> tuple[int, int]:
        """The cost and the word of the best label known."""
        if (key := tuple(sorted(words))) not in self.labelled:
            lexicon, column = self.lexicon, np.array(key)
            if lexicon.any_label:
                start = best_word(lexicon.words, column, EMPTY, len(key))[1]
                cost, letters = refine(lexicon.words, column, start, SIDESTEPS, 0, self.budget.flag)
                self.labelled[key] = min(cost, INFINITE), lexicon.add(letters)
            else:
                totals = self.table[column].sum(axis=0)
                self.labelled[key] = min(int(totals.min()), INFINITE), int(totals.argmin())
                self.bounds[key] = self.labelled[key][0]
        return self.labelled[key]

    def price(self, words: list[int], cutoff: int) -> tuple[int, bool]:
        """The cost if it is below the cutoff, or else a bound; and whether that is the cost."""
        key, cutoff = tuple(sorted(words)), self._rounded_up(cutoff, self.good_label(words)[0])
        if self.bounds.get(key, 0) < cutoff:
            self.bounds[key] = cutoff
            # No cost lies between two steps, and the lower limit prunes more.
            limit = cutoff - self.lexicon.edit_step + 1
            if found := median_below(self.lexicon.words, np.array(key), limit, self.budget):
                self.bounds[key], self.labelled[key] = (
                    found[0],
                    (found[0], self.lexicon.add(found[1])),
                )
        bound = self.bounds.get(key, 0)
        return bound, bound == self.labelled[key][0]

    def _rounded_up(self, cutoff: int, good_cost: int) -> int:
        """The cutoff, raised to one of a few evenly spaced costs up to that of the good label.

        Two moves that tie would otherwise outbid each other by one scaled unit at a time.
        """
        step = self.lexicon.edit_step
        spacing = step * max(-(-good_cost // (step * MOST_RAISES)), 1)
        return min(-(-cutoff // spacing) * spacing, good_cost)
