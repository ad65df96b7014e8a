"""Points, which say how many symbols of each sequence are written, in plain numpy."""

from itertools import pairwise
from typing import Any

import numpy as np

from seqopt.formulations.core.numbering import numbered
from seqopt.instances.problems.scs import SCS
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.limits import refuse_past_fixed

BATCH_NUMBERS = 2_000_000  # array entries per numpy call
MOST_COUNTS = 50_000_000  # 4 bytes each: 200 MB
BEAM_WIDTH = 300  # a round choice; a longer word only makes the model larger


class Points:
    """rows[k] is sequence k and then -1. seen[k, i, c] counts symbol c in its first i symbols."""

    def __init__(self, instance: SCS) -> None:
        codes, self.alphabet = numbered(instance.strings)
        self.lengths, self.each = np.array(list(map(len, codes))), np.arange(len(codes))
        self.rows = np.full((len(codes), self.lengths.max() + 1), -1)
        refuse_past_fixed(self.rows.size * len(self.alphabet), MOST_COUNTS, "counts of symbols")
        for row, sequence in zip(self.rows, codes, strict=True):
            row[: len(sequence)] = sequence
        is_symbol = self.rows[:, :, None] == np.arange(len(self.alphabet))
        self.seen = is_symbol.cumsum(axis=1, dtype=np.int32) - is_symbol
        self.batch = BATCH_NUMBERS // (len(codes) ** 2 * len(self.alphabet) + 1) + 1

    def steps(self, points: Array) -> tuple[Array, Array]:
        """For each symbol that some sequence needs next: the point's number, and the next point.

        A symbol that every sequence either needs next or never again loses nothing by going first,
        so it is then the only step.
        """
        ahead = self.rows[self.each, points]
        left = self.seen[:, -1] > self.seen[self.each, points]
        wanted_later = np.take_along_axis(left.sum(axis=1), ahead, axis=1) if left.size else ahead
        wanted_now = (ahead[:, :, None] == ahead[:, None]).sum(axis=2)
        free = np.where(wanted_now == wanted_later, ahead, -1).max(axis=1, keepdims=True)
        ordered = np.sort(np.where(free >= 0, free, ahead), axis=1)
        tail, place = np.nonzero(np.diff(ordered, axis=1, prepend=-1))
        return tail, points[tail] + (ahead[tail] == ordered[tail, place, None])

    def fewest_before(self, points: Array) -> Array:
        return self.seen[self.each, points].max(axis=1).sum(axis=1)

    def fewest_after(self, points: Array) -> Array:
        return (self.seen[:, -1] - self.seen[self.each, points]).max(axis=1).sum(axis=1)

    def word_through(self, points: Any) -> list[Any]:
        """The symbols that lead from the point 0 through these points."""
        word = []
        for before, after in pairwise([0 * self.lengths, *points]):
            k = (after > before).argmax()
            word.append(self.alphabet[self.rows[k, before[k]]])
        return word

    def some_word(self, budget: Budget) -> list[Any]:
        """A supersequence, by a beam search on the sum of the squared remainders."""
        levels, points = [], np.zeros((1, len(self.lengths)), np.int64)
        while (points[0] < self.lengths).any():
            budget.checkpoint()
            tail, heads = self.steps(points)
            heads, first = np.unique(heads, axis=0, return_index=True)
            scores = ((self.lengths - heads) ** 2).sum(axis=1)
            best = np.argsort(scores)[: min(BEAM_WIDTH, self.batch)]
            points = heads[best]
            levels.append((points, tail[first[best]]))
        path, place = [], 0
        for points, parents in reversed(levels):
            path.append(points[place])
            place = parents[place]
        return self.word_through(path[::-1])
