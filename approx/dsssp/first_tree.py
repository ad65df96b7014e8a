"""The tree that the local search starts from, by whichever way the time allows."""

import numpy as np

from seqopt.approx.dsssp.build_tree import build_tree
from seqopt.approx.dsssp.improve import usual_drop
from seqopt.approx.dsssp.regraft import graft
from seqopt.approx.dsssp.segments import Segment, leaves_of
from seqopt.exact.dsssp.words import INFINITE, Lexicon
from seqopt.runtime.budget import Budget

MOST_NAMES_ALIGNED_IN_FULL = 5000
MOST_SEQUENCES_FOR_ALL_PAIRS = 150
NAME_PAIRS_PER_SECOND = 5e6
INSERTING_SHARE = 0.6  # the rest of the time is for labelling and checking
TRUST = 0.8
HASTE = 10  # an insertion gives up on a branch this much sooner than a move does


def first_tree(lexicon: Lexicon, budget: Budget) -> Segment:
    names = sum(map(len, lexicon.sequences))
    has_time = names**2 <= NAME_PAIRS_PER_SECOND * max(budget.remaining, 1)
    if not has_time or len(lexicon.sequences) > MOST_SEQUENCES_FOR_ALL_PAIRS:
        return by_insertion(lexicon, budget)
    in_full = names <= MOST_NAMES_ALIGNED_IN_FULL
    return build_tree(lexicon, budget, INFINITE if in_full else usual_drop(lexicon, budget))


def by_insertion(lexicon: Lexicon, budget: Budget) -> Segment:
    """Each sequence in turn is aligned into the tree. Any left at the end hang from the root."""
    leaves = leaves_of(lexicon)
    root, drop, seconds = leaves.pop(), usual_drop(lexicon, budget) // HASTE, budget.remaining
    while leaves and budget.remaining >= (1 - INSERTING_SHARE) * seconds:
        root = graft(root, leaves.pop(), lexicon, drop, TRUST, budget)
    if not leaves:
        return root
    members = np.concatenate([segment.members for segment in (root, *leaves)])
    nothing = Segment(members, np.empty((0, len(members)), np.int64), np.empty(0, np.int64))
    return nothing.over([root, *leaves])
