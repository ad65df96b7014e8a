"""Improving a tree by better labels, realignment and subtree moves, down to a local optimum."""

from collections.abc import Iterator
from itertools import count

from seqopt.approx.dsssp.labels import Labeller
from seqopt.approx.dsssp.moves import OPTIMISMS, Mover, subtrees
from seqopt.approx.dsssp.segments import Segment, as_tree, leaves_of
from seqopt.approx.dsssp.voting import VotingLabeller
from seqopt.exact.dsssp.words import Encoded
from seqopt.instances.problems.dsssp.tree import SummaryTree
from seqopt.instances.values.stream import Stream
from seqopt.runtime.budget import Budget, Stopped

# Round choices, tried on simulated letters.
MOST_NAMES_WITHOUT_VOTING = 5000  # past it, careful labels for every move would be too slow
VOTING_SHARE = 0.85  # of the time; careful labels take the rest
SMALL_GAIN = 0.001  # of the error; after a round that gains less, the search tries something else
REBUILT_SIZES = range(3, 17)  # sequences of a subtree that is rebuilt


def is_large(encoded: Encoded) -> bool:
    return encoded.instance.extent > MOST_NAMES_WITHOUT_VOTING


class LocalSearch:
    """A search from this tree. A large tree has its labels by votes at first."""

    def __init__(
        self, root: Segment, encoded: Encoded, budget: Budget, labeller: Labeller | None = None
    ) -> None:
        self.root, self.encoded, self.budget = root, encoded, budget
        self.labeller = labeller or Labeller(encoded, budget)
        self.is_voting = labeller is None and is_large(encoded)
        judge = VotingLabeller(encoded, budget) if self.is_voting else self.labeller
        self.mover = Mover(encoded, judge, budget)
        judge.keep(root)

    @property
    def cost(self) -> int:
        return self.mover.labeller.cost(self.root)

    def tree(self) -> SummaryTree:
        return as_tree(self.root, self.encoded, self.mover.labeller.labels)

    def improvements(self) -> Iterator[SummaryTree]:
        """The tree after each round that gains, and as it stands if the budget ends."""
        try:
            if self.is_voting:
                yield from self._rounds_with_votes()
                self.labeller.keep(self.root)
                self.mover.labeller, self.is_voting = self.labeller, False
                yield self.tree()
            yield from self._careful_rounds()
        except Stopped:
            yield self.tree()
            raise

    def restarted(self, seed: int) -> "LocalSearch":
        """A new search, from the sequences inserted in a random order."""
        stream = Stream(self.budget.seed + seed + 1)
        root, *leaves = stream.shuffled(leaves_of(self.encoded))
        for leaf in leaves:
            root = self.mover.inserted(root, leaf, stream.pick(OPTIMISMS))
        return LocalSearch(root, self.encoded, self.budget, self.labeller)

    def _rounds_with_votes(self) -> Iterator[SummaryTree]:
        """Move subtrees, and rebuild them once that gains little, until neither gains."""
        reserve, mover = (1 - VOTING_SHARE) * self.budget.remaining, self.mover
        for rounds in count():
            before = self.cost
            for members in mover.stream.shuffled(subtrees(self.root)):
                if self.budget.remaining < reserve:
                    return
                self.root = mover.moved(self.root, members, OPTIMISMS[rounds % len(OPTIMISMS)])
            if self.cost > before * (1 - SMALL_GAIN):
                for members in mover.stream.shuffled(subtrees(self.root)):
                    if self.budget.remaining < reserve:
                        return
                    if len(members) in REBUILT_SIZES:
                        self.root = mover.rebuilt(self.root, members)
            if self.cost == before:
                return
            yield self.tree()

    def _careful_rounds(self) -> Iterator[SummaryTree]:
        """Move subtrees and polish labels, until no optimism leads to a gain."""
        idle = rounds = 0
        while idle < len(OPTIMISMS):
            before, optimism = self.cost, OPTIMISMS[rounds % len(OPTIMISMS)]
            for members in self.mover.stream.shuffled(subtrees(self.root)):
                self.root = self.mover.moved(self.root, members, optimism)
            if self.cost > before * (1 - SMALL_GAIN):
                self.labeller.polish(self.root, rounds, exactly=idle >= 2)
            rounds += 1
            idle = idle + 1 if self.cost == before else 0
            if not idle:
                yield self.tree()
