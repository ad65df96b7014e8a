"""The local search's moves. Each takes a tree, and returns the same or one that is no worse."""

import numpy as np

from seqopt.approx.dsssp.labels import Labeller
from seqopt.approx.dsssp.regraft import cut, graft
from seqopt.approx.dsssp.segments import Members, Segment, leaves_of
from seqopt.approx.dsssp.voting import VotingLabeller
from seqopt.exact.dsssp.words import EMPTY, INFINITE, Encoded, distance_table
from seqopt.instances.values.stream import Stream
from seqopt.runtime.budget import Budget

# Round choices, tried on simulated letters.
OPTIMISMS = (1.0, 1.2, 0.9, 1.4, 1.1, 1.6)  # the rounds cycle through them for variety
REBUILDING_OPTIMISM = 1.2  # the sequences still to come will share the nodes too
BAD_NAMES, BAD_NAMES_IN_HASTE = 12, 5  # by which an alignment may fall behind its best
REPAIRS = 2  # rounds of moves in a rebuilt subtree


def subtrees(root: Segment) -> list[Members]:
    """Each subtree's sequences. They identify it, since segments change with every move."""
    return [segment.member_set for segment, above in root.walk() if above is not None]


def _fingerprint(root: Segment, members: Members) -> list[tuple[Members, bytes]]:
    """The forks on these sequences' path, and the sum of the words at each of its nodes."""
    return [(s.member_set, s.cells.sum(axis=1).tobytes()) for s in root.path_to(members)]


class Mover:
    """The moves, judged by the labeller's costs."""

    def __init__(
        self, encoded: Encoded, labeller: Labeller | VotingLabeller, budget: Budget
    ) -> None:
        self.encoded, self.labeller, self.budget = encoded, labeller, budget
        self.stream, self.leaves = Stream(budget.seed), leaves_of(encoded)
        inputs = np.arange(encoded.input_words)
        skips = distance_table(encoded.words, np.array([EMPTY]), inputs, budget)[0]
        self.bad_name = encoded.node_cost + skips[skips < INFINITE].mean()

    def inserted(self, root: Segment, branch: Segment, optimism: float) -> Segment:
        """The tree with further sequences aligned into it."""
        in_haste = isinstance(self.labeller, VotingLabeller)
        x_drop = int(self.bad_name * (BAD_NAMES_IN_HASTE if in_haste else BAD_NAMES))
        return graft(root, branch, self.encoded, x_drop, optimism, self.budget)

    def moved(self, root: Segment, members: Members, optimism: float) -> Segment:
        """Cut out the subtree of these sequences, if there still is one, and align it back in."""
        self.budget.checkpoint()
        subtree = root.path_to(members)[-1]
        if subtree.member_set != members:
            return root
        trial = self.inserted(*cut(root, subtree), optimism)
        if _fingerprint(trial, members) == _fingerprint(root, members):
            return root  # most subtrees go back as they were, and need no new labels
        return self._better(root, trial)

    def rebuilt(self, root: Segment, members: Members) -> Segment:
        """Ruin and recreate: dissolve a subtree, insert its sequences anew, and move them about.

        This can regroup sequences where every single move on the way would lose.
        """
        subtree = root.path_to(members)[-1]
        if subtree.member_set != members:
            return root
        trial = cut(root, subtree)[0]
        for number in self.stream.shuffled(sorted(members)):
            trial = self.inserted(trial, self.leaves[number], REBUILDING_OPTIMISM)
        self.labeller.keep(trial)
        for _ in range(REPAIRS):
            before = self.labeller.cost(trial)
            for part in self.stream.shuffled([s for s in subtrees(trial) if s <= members]):
                trial = self.moved(trial, part, 1.0)
            if 2 * self.labeller.cost(trial) - before >= self.labeller.cost(root):
                break  # not even the same gain again would make it better
        return self._better(root, trial)

    def _better(self, root: Segment, trial: Segment) -> Segment:
        if self.labeller.cost(trial) > self.labeller.cost(root):
            return root
        self.labeller.keep(trial)
        return trial
