"""The moves of the flow model: how a common subsequence can be extended by one symbol.

A point is a position in each sequence. A symbol moves it just past that symbol's next occurrence
in all of them.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from seqopt.formulations.core.numbering import numbered
from seqopt.instances.problems.lcs import CommonSubsequence
from seqopt.instances.values.codes import Array
from seqopt.runtime.limits import refuse_past_fixed

NOWHERE = 2**30
MOST_TABLE_CELLS = 30_000_000  # 8 bytes each: 240 MB
BEAM_NUMBERS = 4000  # how many coordinates a step of the beam looks at


class Moves:
    """For sequence k, position i and common symbol c: past[k][i, c] and seen[k][i, c].

    The first is the position after the next c, and the second counts the c before position i.
    """

    def __init__(self, instance: CommonSubsequence) -> None:
        codes, alphabet = numbered(instance.strings)
        common = np.array(sorted(set.intersection(*(set(c.tolist()) for c in codes))), np.int64)
        self.symbols: list[Any] = [alphabet[c] for c in common]
        self.lengths = np.array([len(sequence) for sequence in codes])
        refuse_past_fixed(self.lengths.sum() * len(common), MOST_TABLE_CELLS, "next occurrences")
        self.past, self.seen = [], []
        for sequence in codes:
            holds = sequence[:, None] == common
            past = np.full((len(sequence) + 1, len(common)), NOWHERE, np.int32)
            past[:-1] = np.where(holds, np.arange(1, len(sequence) + 1)[:, None], NOWHERE)
            self.past.append(np.minimum.accumulate(past[::-1])[::-1])
            self.seen.append(np.pad(holds, ((1, 0), (0, 0))).cumsum(axis=0, dtype=np.int32))

    def after(self, points: Array) -> Array:
        """The point that each symbol leads to, indexed by point, symbol and sequence."""
        return np.stack([past[points[:, k]] for k, past in enumerate(self.past)], axis=2)

    def undominated(self, points: Array) -> tuple[Array, Array]:
        """The undominated moves from these points: each one's index in `points`, and its end.

        No LCS makes a move that ends after another in every sequence, since both would fit.
        """
        after, each = self.after(points), np.arange(len(points))
        undecided = after.max(axis=2) < NOWHERE
        kept, spent = np.zeros_like(undecided), after.sum(axis=2)
        while undecided.any():  # of the undecided moves, the one that spends least is undominated
            leader = np.where(undecided, spent, np.inf).argmin(axis=1)
            kept[each, leader] |= undecided[each, leader]
            undecided &= (after < after[each, leader][:, None]).any(axis=2)
        return np.nonzero(kept)[0], after[kept]

    def most_through(self, points: Array) -> Array:
        """For each point, an upper bound from symbol counts on any subsequence through it."""
        before = np.array([seen[points[:, k]] for k, seen in enumerate(self.seen)])
        totals = np.array([seen[-1] for seen in self.seen])[:, None]
        return before.min(axis=0).sum(axis=1) + (totals - before).min(axis=0).sum(axis=1)

    def room(self, points: Array) -> Array:
        """The length of the shortest remainder."""
        return (self.lengths - points).min(axis=-1)

    def beam(self) -> Iterator[tuple[Array, Array]]:
        """A narrow beam search, level by level: its points, and each one's parent and symbol.

        It keeps the points whose remainders have the greatest product. The best comes first.
        """
        points = np.zeros((1, len(self.lengths)), np.int64)
        width = max(BEAM_NUMBERS // max(len(self.symbols) * len(self.lengths), 1), 8)
        while True:
            after = self.after(points).reshape(-1, len(self.lengths))
            possible = np.flatnonzero((after < NOWHERE).all(axis=1))
            if not len(possible):
                return
            score = np.log(self.lengths - after[possible] + 0.5).sum(axis=1)
            ranked = possible[np.lexsort((after[possible, 0], -score))]
            is_new = np.diff(after[ranked], axis=0, prepend=-1).any(axis=1)
            chosen = ranked[is_new][:width]
            points = after[chosen]
            yield points, np.stack(np.divmod(chosen, len(self.symbols)), axis=1)
