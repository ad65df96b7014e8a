"""Improving a tree by better labels, realignment and subtree moves, down to a local optimum."""

from collections.abc import Iterator

import numpy as np

from seqopt.approx.dsssp.labels import Labeller
from seqopt.approx.dsssp.regraft import cut, graft
from seqopt.approx.dsssp.segments import Segment, as_tree, leaves_of
from seqopt.exact.dsssp.words import EMPTY, INFINITE, Encoded, distance_table
from seqopt.instances.problems.dsssp.tree import SummaryTree
from seqopt.instances.values.stream import Stream
from seqopt.runtime.budget import Budget, Stopped

DISCOUNTS = (0.8, 1.0, 0.6, 0.9, 0.7, 0.5)  # round; the rounds cycle through them for variety


def usual_x_drop(encoded: Encoded, budget: Budget) -> int:
    """How far an alignment may fall below the best: about a dozen bad names."""
    inputs = np.arange(encoded.input_words)
    skips = distance_table(encoded.words, np.array([EMPTY]), inputs, budget)[0]
    return int(12 * (encoded.node_cost + skips[skips < INFINITE].mean()))


class LocalSearch:
    def __init__(
        self, root: Segment, encoded: Encoded, budget: Budget, labeller: Labeller | None = None
    ) -> None:
        self.root, self.encoded, self.budget = root, encoded, budget
        self.labeller = labeller or Labeller(encoded, budget)
        self.stream = Stream(budget.seed)
        self.x_drop = usual_x_drop(encoded, budget)
        self.cost = self.labeller.cost(root)

    def improvements(self) -> Iterator[SummaryTree]:
        """The tree after each round that gains, and as it stands if the budget ends."""
        idle = rounds = 0
        while idle < len(DISCOUNTS):
            before = self.cost
            try:
                self.move_all(DISCOUNTS[rounds % len(DISCOUNTS)])
                if self.cost > before * 0.999:
                    self.labeller.polish(self.root, rounds, exactly=idle >= 2)
                    self.cost = self.labeller.cost(self.root)
            except Stopped:
                yield self.tree()
                raise
            rounds += 1
            idle = idle + 1 if self.cost == before else 0
            if not idle:
                yield self.tree()

    def restarted(self, seed: int) -> "LocalSearch":
        """A new search, from the sequences inserted in a random order."""
        stream = Stream(self.budget.seed + seed + 1)
        root, *leaves = stream.shuffled(leaves_of(self.encoded))
        for leaf in leaves:
            root = graft(root, leaf, self.encoded, self.x_drop, stream.pick(DISCOUNTS), self.budget)
        return LocalSearch(root, self.encoded, self.budget, self.labeller)

    def tree(self) -> SummaryTree:
        return as_tree(self.root, self.encoded, self.labeller.labels)

    def move_all(self, discount: float) -> None:
        """Try to move each subtree once. Segments change, so members identify it."""
        for members in self.stream.shuffled(list(self._subtrees())):
            self.budget.checkpoint()
            if (moved := self._subtrees().get(members)) is not None:
                rest, branch = cut(self.root, moved)
                changed = graft(rest, branch, self.encoded, self.x_drop, discount, self.budget)
                if (cost := self.labeller.cost(changed)) <= self.cost:
                    self.root, self.cost = changed, cost

    def _subtrees(self) -> dict[bytes, Segment]:
        return {
            np.sort(s.members).tobytes(): s for s, above in self.root.walk() if above is not None
        }
