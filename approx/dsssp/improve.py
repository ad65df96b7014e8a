"""Improving a tree by better labels, realignment and subtree moves, down to a local optimum."""

from collections.abc import Iterator

import numpy as np

from seqopt.approx.dsssp.labels import Labeller
from seqopt.approx.dsssp.regraft import graft, regraft
from seqopt.approx.dsssp.segments import Segment, as_tree, leaves_of
from seqopt.exact.dsssp.words import EMPTY, INFINITE, Lexicon, distance_table
from seqopt.instances.problems.dsssp.tree import SummaryTree
from seqopt.instances.values.stream import Stream
from seqopt.runtime.budget import Budget, Stopped

TRUSTS = (0.8, 1.0, 0.6, 0.9, 0.7, 0.5)


def usual_drop(lexicon: Lexicon, budget: Budget) -> int:
    """How far an alignment may fall behind before it is abandoned: about a dozen bad names."""
    inputs = np.arange(lexicon.input_words)
    skips = distance_table(lexicon.words, np.array([EMPTY]), inputs, budget)[0]
    return int(12 * (lexicon.node_cost + skips[skips < INFINITE].mean()))


class LocalSearch:
    def __init__(
        self, root: Segment, lexicon: Lexicon, budget: Budget, labeller: Labeller | None = None
    ) -> None:
        self.root, self.lexicon, self.budget = root, lexicon, budget
        self.labeller, self.stream = labeller or Labeller(lexicon, budget), Stream(budget.seed)
        self.drop = usual_drop(lexicon, budget)
        self.cost = self.labeller.cost(root)

    def improvements(self) -> Iterator[SummaryTree]:
        """The tree after each round that gains, and as it stands if the budget ends."""
        idle = rounds = 0
        while idle < len(TRUSTS):
            before = self.cost
            try:
                self.move_all(TRUSTS[rounds % len(TRUSTS)])
                if self.cost > before * 0.999:
                    self.polish(rounds, exactly=idle >= 2)
            except Stopped:
                yield self.tree()
                raise
            rounds, idle = rounds + 1, idle + 1 if self.cost == before else 0
            if not idle:
                yield self.tree()

    def from_elsewhere(self, seed: int) -> "LocalSearch":
        """A search that starts by aligning the sequences one after another, in a random order."""
        stream = Stream(self.budget.seed + seed + 1)
        root, *leaves = stream.shuffled(leaves_of(self.lexicon))
        for leaf in leaves:
            root = graft(root, leaf, self.lexicon, self.drop, stream.pick(TRUSTS), self.budget)
        return LocalSearch(root, self.lexicon, self.budget, self.labeller)

    def tree(self) -> SummaryTree:
        return as_tree(self.root, self.lexicon, self.labeller.labels)

    def polish(self, seed: int, *, exactly: bool) -> None:
        self.labeller.polish(self.root, 12, seed, exactly=exactly)
        self.cost = self.labeller.cost(self.root)

    def move_all(self, trust: float) -> None:
        """Try once to move each subtree. They are named by their sequences, as segments change."""
        for members in self.stream.shuffled(list(self._subtrees())):
            self.budget.checkpoint()
            if (moved := self._subtrees().get(members)) is not None:
                changed = regraft(self.root, moved, self.lexicon, self.drop, trust, self.budget)
                if (cost := self.labeller.cost(changed)) <= self.cost:
                    self.root, self.cost = changed, cost

    def _subtrees(self) -> dict[bytes, Segment]:
        return {
            np.sort(s.members).tobytes(): s for s, above in self.root.walk() if above is not None
        }
