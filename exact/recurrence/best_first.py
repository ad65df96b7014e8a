"""A* on a recurrence. A node's priority is its gain plus the bound on what can follow.

Some open node always lies on a best path, unless the incumbent is one. So the best open priority is
a bound, in whatever order nodes are expanded, and a batch may take more than the very best ones.
A state that is reached again with a greater gain is opened again, so any valid bound will do.
"""

import math
from itertools import count

import numpy as np

from seqopt.exact.recurrence.expansion import Expansion
from seqopt.exact.recurrence.functions import UNBOUNDED
from seqopt.exact.recurrence.incumbent import Incumbent
from seqopt.exact.recurrence.open_list import CLOSED, OpenList
from seqopt.exact.recurrence.store import DOMINATED, Store
from seqopt.formulations.core.recurrence import Recurrence
from seqopt.instances.values.codes import Array
from seqopt.runtime.reporter import Relay, Reporter

# These steer the effort, and no proof depends on them.
SUCCESSORS_PER_BATCH = 16_000  # they still fit in a core's own cache
BATCHES_PER_REPORT = 16
SPAN = 16  # a batch's priorities differ by at most this fraction of the bound's progress so far


class BestFirst:
    def __init__(self, expansion: Expansion, incumbent: Incumbent) -> None:
        self.expansion, self.incumbent = expansion, incumbent
        self.store, self.open = Store(expansion.recurrence, expansion.start), OpenList()
        self.expanded = self._generated = 0
        priority = expansion.bounds(expansion.start)
        self.open.push(self.store.nodes.records, np.zeros(1, np.int64), priority)
        self._first_bound = UNBOUNDED
        incumbent.prove(self.open.best_priority)

    @property
    def bytes(self) -> int:
        return self.store.bytes + 16 * self.open.size

    def advance(
        self,
        expansions: float = math.inf,
        *,
        most_bytes: float = math.inf,
        most_nodes: float = math.inf,
    ) -> bool:
        """Search on until the incumbent is proved or a limit is met. False says: out of room."""
        last, incumbent, bound = self.expanded + expansions, self.incumbent, self.open.best_priority
        try:
            for batch in count(1):
                if bound is None or bound <= incumbent.cutoff or batch % BATCHES_PER_REPORT == 0:
                    incumbent.prove(bound)
                if incumbent.is_proved or self.expanded >= last:
                    break
                if self.bytes > most_bytes or self.store.count > most_nodes:
                    return False
                self._expand_batch()
                bound = self.open.best_priority  # it is none while a batch is out of the open list
            return True
        finally:
            incumbent.report()
            incumbent.prove(bound)

    def closed(self) -> tuple[Array, Array]:
        """The undominated states that have been expanded, and their gains."""
        records = self.store.nodes.records[: self.store.count]
        nodes = np.flatnonzero((records["link"] == CLOSED) & (records["rival"] != DOMINATED))
        return self.store.states(nodes), self.store.gains(nodes)

    def _expand_batch(self) -> None:
        store, incumbent = self.store, self.incumbent
        nodes, priorities = self.open.pop(store.nodes.records, self._least_priority(), self._size())
        successors, finishes = self.expansion.successors(
            store.states(nodes), store.gains(nodes), incumbent.cutoff
        )
        incumbent.consider(store, nodes, finishes)
        if self.expansion.recurrence.bound is None:  # breadth first, which reopens least
            successors.priorities[:] = priorities[successors.origins] - 1
        placed = store.add(successors, nodes)
        self.open.push(store.nodes.records, placed, successors.priorities)
        self.expanded += len(nodes)
        self._generated += len(placed)

    def _least_priority(self) -> int:
        best = self.open.best_priority or 0
        if self.expansion.recurrence.bound is None or best > UNBOUNDED // 2:
            return best
        if self._first_bound == UNBOUNDED:
            self._first_bound = best
        return max(best - max(self._first_bound - best, 0) // SPAN, self.incumbent.cutoff + 1)

    def _size(self) -> int:
        """Large batches are quicker for each node, but waste work in a search that ends soon."""
        fitting = SUCCESSORS_PER_BATCH * self.expanded // (self._generated + self.expanded + 1)
        return max(min(8 * math.isqrt(self.expanded), fitting), 1)


def best_first(
    recurrence: Recurrence, maximize: bool, known: int, reporter: Reporter, **limits: float
) -> BestFirst:
    """Search for a path that beats a known value, and report solutions and bounds.

    The limits are those of `BestFirst.advance`.
    """
    relay = Relay(
        reporter,
        offer=lambda path: reporter.offer(recurrence.decode(path.choices)),
        prove=reporter.prove,
    )
    expansion = Expansion(recurrence, maximize, relay)
    search = BestFirst(expansion, Incumbent(relay, expansion.sign, known))
    search.advance(**limits)
    return search
