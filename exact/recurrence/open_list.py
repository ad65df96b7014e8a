"""The open nodes of a best-first search, by priority. Of equals, the newest comes first.

It is a binary heap of stacks. A node joins the stack of its priority if that is among the recently
used ones, and starts a new stack otherwise. So the heap stays tiny where there are many ties.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.recurrence.store import DOMINATED, grown
from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined, kernel

PRIORITY, BOTTOM = 0, 1
END, CLOSED = -1, -2  # as a node's `link`
RECENT = 1024  # a power of two


class Stacks(NamedTuple):
    """A stack is a priority and its bottom node, whose `link` leads to the others, newest first.

    `recent` has the last stack that was made for each remainder of a priority, while it lasts.
    """

    heap: Array
    recent: Array


class OpenList:
    def __init__(self) -> None:
        self.size = 0  # of the heap
        self.stacks = Stacks(np.empty((RECENT, 2), np.int64), np.full((RECENT, 2), END))

    @property
    def best_priority(self) -> int | None:
        return self.stacks.heap.item(0, PRIORITY) if self.size else None

    def push(self, records: Array, nodes: Array, priorities: Array) -> None:
        """Open the nodes, less those whose number is negative."""
        if (needed := self.size + len(nodes)) > len(self.stacks.heap):
            self.stacks = self.stacks._replace(heap=grown(self.stacks.heap, self.size, 2 * needed))
        self.size = _push_all(self.stacks, self.size, records, nodes, priorities)

    def pop(self, records: Array, least_priority: int, most: int) -> tuple[Array, Array]:
        """Close the best undominated nodes, and return their numbers and priorities."""
        popped = np.empty((2, most), np.int64)
        self.size, count = _pop_all(self.stacks, self.size, records, least_priority, popped)
        return popped[0, :count], popped[1, :count]


@kernel
def _push_all(stacks: Stacks, size: int, records: Array, nodes: Array, priorities: Array) -> int:
    heap, recent = stacks
    for s, node in enumerate(nodes):
        if node < 0:
            continue
        priority = priorities[s]
        slot = priority & RECENT - 1
        if recent[slot, BOTTOM] != END and recent[slot, PRIORITY] == priority:
            records[node]["link"] = records[recent[slot, BOTTOM]]["link"]
            records[recent[slot, BOTTOM]]["link"] = node
        else:
            records[node]["link"] = END
            recent[slot, PRIORITY], recent[slot, BOTTOM] = priority, node
            _sift_up(heap, size, priority, node)
            size += 1
    return size


@kernel
def _pop_all(
    stacks: Stacks, size: int, records: Array, least_priority: int, popped: Array
) -> tuple[int, int]:
    heap, recent = stacks
    count = 0
    while size and count < popped.shape[1] and heap[0, PRIORITY] >= least_priority:
        priority, bottom = heap[0, PRIORITY], heap[0, BOTTOM]
        node = np.int64(records[bottom]["link"])
        if node != END:
            records[bottom]["link"] = records[node]["link"]
        else:
            node, size = bottom, size - 1
            _sift_down(heap, size)
            if recent[priority & RECENT - 1, BOTTOM] == bottom:
                recent[priority & RECENT - 1, BOTTOM] = END
        if records[node]["rival"] != DOMINATED:
            records[node]["link"] = CLOSED
            popped[0, count], popped[1, count] = node, priority
            count += 1
    return size, count


@inlined
def _sift_up(heap: Array, place: int, priority: int, bottom: int) -> None:
    """Put a stack into the heap, starting from a vacant place and moving towards the root."""
    while place and heap[(place - 1) >> 1, PRIORITY] <= priority:
        above = (place - 1) >> 1
        heap[place, PRIORITY], heap[place, BOTTOM] = heap[above, PRIORITY], heap[above, BOTTOM]
        place = above
    heap[place, PRIORITY], heap[place, BOTTOM] = priority, bottom


@inlined
def _sift_down(heap: Array, size: int) -> None:
    """Replace the root by the stack just past the heap's new end."""
    place, priority, bottom = 0, heap[size, PRIORITY], heap[size, BOTTOM]
    while 2 * place + 1 < size:
        below = 2 * place + 1
        below += (below + 1 < size) & (heap[below + 1, PRIORITY] > heap[below, PRIORITY])
        if heap[below, PRIORITY] <= priority:
            break
        heap[place, PRIORITY], heap[place, BOTTOM] = heap[below, PRIORITY], heap[below, BOTTOM]
        place = below
    heap[place, PRIORITY], heap[place, BOTTOM] = priority, bottom
