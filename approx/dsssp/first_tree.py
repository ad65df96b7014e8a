"""The tree that the local search starts from: by BuildTree, or else by quicker insertions."""

import numpy as np

from seqopt.approx.dsssp.build_tree import build_tree
from seqopt.approx.dsssp.improve import is_large
from seqopt.approx.dsssp.moves import Mover
from seqopt.approx.dsssp.regraft import graft
from seqopt.approx.dsssp.segments import Segment
from seqopt.approx.dsssp.voting import VotingLabeller
from seqopt.exact.dsssp.words import Encoded
from seqopt.runtime.budget import Budget

MOST_SEQUENCES_FOR_ALL_PAIRS = 150  # round; BuildTree scans all pairs for each merge
# BuildTree did 13 million names² a CPU second on 15 letters (1,370 names), on an AMD EPYC.
NAME_PAIRS_PER_SECOND = 5e6
VOTING_PACE = 0.3  # of the time; insertions that are on course to take more are hurried
INSERTING_SHARE = 0.6  # of the time; the rest is for labelling and checking


def first_tree(encoded: Encoded, budget: Budget) -> Segment:
    has_time = encoded.instance.extent**2 <= NAME_PAIRS_PER_SECOND * max(budget.remaining, 1)
    if is_large(encoded) or not has_time or len(encoded.sequences) > MOST_SEQUENCES_FOR_ALL_PAIRS:
        return by_insertion(encoded, budget)
    return build_tree(encoded, budget)


def by_insertion(encoded: Encoded, budget: Budget) -> Segment:
    """Align the sequences into the tree in a random order. Any left over hang from the root.

    Labels are voted on after each, so the next meets medians and not single misspelt names. If time
    is short they are not, and an alignment is abandoned after about one bad name.
    """
    mover, seconds = Mover(encoded, VotingLabeller(encoded, budget), budget), budget.remaining
    began = budget.elapsed
    root, *leaves = mover.stream.shuffled(mover.leaves)
    while leaves and budget.remaining >= (1 - INSERTING_SHARE) * seconds:
        done = len(root.members) / len(mover.leaves)
        if budget.elapsed - began <= done * VOTING_PACE * seconds:
            root = mover.inserted(root, leaves.pop(), optimism=1.0)
            mover.labeller.keep(root)
        else:
            root = graft(root, leaves.pop(), encoded, int(mover.bad_name), 1.0, budget)
    if not leaves:
        return root
    members = np.concatenate([segment.members for segment in (root, *leaves)])
    nothing = Segment(members, np.empty((0, len(members)), np.int64), np.empty(0, np.int64))
    return nothing.over([root, *leaves])
