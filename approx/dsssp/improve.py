"""Improving a tree by better labels, realignment and subtree moves, down to a local optimum."""

from collections.abc import Iterable, Iterator
from itertools import cycle
from typing import TypeVar

from seqopt.approx.dsssp.labels import Labeller
from seqopt.approx.dsssp.moves import OPTIMISMS, Mover, subtrees
from seqopt.approx.dsssp.segments import Members, Segment, as_tree, leaves_of
from seqopt.approx.dsssp.voting import VotingLabeller
from seqopt.exact.dsssp.words import Encoded
from seqopt.instances.problems.dsssp.tree import SummaryTree
from seqopt.instances.values.stream import Stream
from seqopt.runtime.budget import Budget, Stopped

T = TypeVar("T")

# Round choices, tried on simulated letters.
MOST_NAMES_WITHOUT_VOTING = 5000  # past it, careful labels for every move would be too slow
VOTING_SHARE = 0.85  # of the time; careful labels take the rest
SMALL_GAIN = 0.001  # of the error; after a round that gains less, the search tries something else
REBUILT_SIZES = range(3, 17)  # sequences of a subtree that is rebuilt


class _OnlyTimeToCheck(Exception):
    """Ends a search while there is still time to check its tree."""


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
        self.seconds_to_check = 0.0  # the search ends this long before its deadline
        judge.keep(root)

    @property
    def cost(self) -> int:
        return self.mover.labeller.cost(self.root)

    def tree(self) -> SummaryTree:
        return as_tree(self.root, self.encoded, self.mover.labeller.labels)

    def improvements(self) -> Iterator[SummaryTree]:
        """The tree after each round that gains, and as it stands when the time is up."""
        if self._is_check_due:
            return
        try:
            for _ in self._rounds():
                yield self.tree()
                if self._is_check_due:
                    return
        except _OnlyTimeToCheck:
            yield self.tree()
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

    @property
    def _spare_seconds(self) -> float:
        return self.budget.remaining - self.seconds_to_check

    @property
    def _is_check_due(self) -> bool:
        return self.seconds_to_check > 0 and self._spare_seconds < 0

    def _while_in_time(self, items: Iterable[T], reserve: float = 0) -> Iterator[T]:
        """The items, until only the reserve is left. It raises once the last check is due."""
        for item in items:
            if self._is_check_due:
                raise _OnlyTimeToCheck
            if reserve and self._spare_seconds < reserve:
                return
            yield item

    def _subtrees(self, reserve: float = 0) -> Iterator[Members]:
        return self._while_in_time(self.mover.stream.shuffled(subtrees(self.root)), reserve)

    def _rounds(self) -> Iterator[None]:
        """Search, and pause whenever there is a better tree to report."""
        if self.is_voting:
            yield from self._rounds_with_votes()
            for segment, _ in self._while_in_time(self.root.walk()):
                self.labeller.labels(segment)
            self.mover.labeller, self.is_voting = self.labeller, False
            yield
        yield from self._careful_rounds()

    def _rounds_with_votes(self) -> Iterator[None]:
        """Move subtrees, and rebuild them once that gains little, until neither gains."""
        reserve = (1 - VOTING_SHARE) * self._spare_seconds
        for optimism in cycle(OPTIMISMS):
            before = self.cost
            for members in self._subtrees(reserve):
                self.root = self.mover.moved(self.root, members, optimism)
            if self.cost > before * (1 - SMALL_GAIN):
                for members in self._subtrees(reserve):
                    if len(members) in REBUILT_SIZES:
                        self.root = self.mover.rebuilt(self.root, members)
            if self.cost == before or self._spare_seconds < reserve:
                return
            yield

    def _careful_rounds(self) -> Iterator[None]:
        """Move subtrees and polish labels, until no optimism leads to a gain."""
        idle = rounds = 0
        while idle < len(OPTIMISMS):
            before, optimism = self.cost, OPTIMISMS[rounds % len(OPTIMISMS)]
            for members in self._subtrees():
                self.root = self.mover.moved(self.root, members, optimism)
            if self.cost > before * (1 - SMALL_GAIN):
                for segment, _ in self._while_in_time(self.root.walk()):
                    self.labeller.polish(segment, rounds, exactly=idle >= 2)
            rounds += 1
            idle = idle + 1 if self.cost == before else 0
            if not idle:
                yield
