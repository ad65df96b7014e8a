"""Beam search on a recurrence: of the paths of each length, only the most promising go on.

The best priority that a pass has dropped is a bound. So a pass that dropped nothing is a proof.
"""

import numpy as np

from seqopt.exact.recurrence.expansion import Expansion
from seqopt.exact.recurrence.functions import Successors
from seqopt.exact.recurrence.incumbent import Incumbent
from seqopt.exact.recurrence.store import Store


def beam_pass(expansion: Expansion, incumbent: Incumbent, width: int, most_bytes: float) -> bool:
    """Run one pass, and say whether it had room enough to get to its end."""
    store, nodes = Store(expansion.recurrence, expansion.start), np.zeros(1, np.int64)
    dropped: list[int] = []
    try:
        while len(nodes):
            successors, finishes = expansion.successors(
                store.states(nodes), store.gains(nodes), incumbent.cutoff
            )
            incumbent.consider(store, nodes, finishes)
            if store.bytes + 3 * sum(column.nbytes for column in successors) > most_bytes:
                return False
            # Of equal priorities, the one that relies least on its bound is the surer.
            order = np.lexsort([-expansion.sign * successors.gains, -successors.priorities])
            ranked = Successors(*[column[order] for column in successors])
            placed = store.add(ranked, nodes, width)
            if len(placed) < len(order):
                dropped.append(ranked.priorities.item(len(placed)))
            nodes = placed[placed >= 0]
    finally:
        incumbent.report()
    incumbent.prove(max(dropped, default=None))
    return True
