"""The tree that the local search starts from: by BuildTree, or else by quicker insertions."""

import numpy as np

from seqopt.approx.dsssp.build_tree import build_tree
from seqopt.approx.dsssp.improve import DISCOUNTS, usual_x_drop
from seqopt.approx.dsssp.regraft import graft
from seqopt.approx.dsssp.segments import Segment, leaves_of
from seqopt.exact.dsssp.words import INFINITE, Encoded
from seqopt.runtime.budget import Budget

MOST_NAMES_ALIGNED_IN_FULL = 5000  # round; past it, BuildTree prunes by an X-drop
MOST_SEQUENCES_FOR_ALL_PAIRS = 150  # round; BuildTree scans all pairs for each merge
# BuildTree did 13 million names² a CPU second on 15 letters (1,370 names), on an AMD EPYC.
NAME_PAIRS_PER_SECOND = 5e6
INSERTING_SHARE = 0.6  # of the time; the rest is for labelling and checking
X_DROP_DIVISOR = 10  # an insertion prunes this much harder than a move of the local search


def first_tree(encoded: Encoded, budget: Budget) -> Segment:
    names = encoded.instance.extent
    has_time = names**2 <= NAME_PAIRS_PER_SECOND * max(budget.remaining, 1)
    if not has_time or len(encoded.sequences) > MOST_SEQUENCES_FOR_ALL_PAIRS:
        return by_insertion(encoded, budget)
    in_full = names <= MOST_NAMES_ALIGNED_IN_FULL
    return build_tree(encoded, budget, INFINITE if in_full else usual_x_drop(encoded, budget))


def by_insertion(encoded: Encoded, budget: Budget) -> Segment:
    """Align the sequences into the tree one by one. Any left over hang from the root."""
    leaves = leaves_of(encoded)
    x_drop = usual_x_drop(encoded, budget) // X_DROP_DIVISOR
    root, seconds = leaves.pop(), budget.remaining
    while leaves and budget.remaining >= (1 - INSERTING_SHARE) * seconds:
        root = graft(root, leaves.pop(), encoded, x_drop, DISCOUNTS[0], budget)
    if not leaves:
        return root
    members = np.concatenate([segment.members for segment in (root, *leaves)])
    nothing = Segment(members, np.empty((0, len(members)), np.int64), np.empty(0, np.int64))
    return nothing.over([root, *leaves])
