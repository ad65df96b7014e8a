"""The order of the vertices, which decides the colourings and so the size of the search."""

from typing import NamedTuple

import numpy as np

from seqopt.exact.clique.bitsets import bitsets, flip
from seqopt.exact.clique.search import Search, Task
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

SLICES_PER_SET = 10  # a round choice: a set that is not the largest only makes a weaker order


class Order(NamedTuple):
    """An order of the vertices. `by_size` branches on the smallest colours, and not the last."""

    vertices: Array
    by_size: bool


def by_degeneracy(adjacent: Array) -> Order:
    """The degeneracy order: a vertex of least degree goes last, and so on."""
    degree = adjacent.sum(axis=1)
    order = np.empty(len(degree), np.int64)
    for place in range(len(degree) - 1, -1, -1):
        order[place] = vertex = degree.argmin()
        degree -= adjacent[vertex]
        degree[vertex] = 2 * len(degree)
    return Order(order, by_size=False)


def by_independent_sets(adjacent: Array, most_sets: int, budget: Budget) -> Order | None:
    """A largest independent set, then a largest of the rest, and so on; None past `most_sets`.

    Greedy colourings then find these sets again, which suits graphs built from such sets.
    """
    size = len(adjacent)
    search = Search(bitsets(~adjacent & ~np.eye(size, dtype=np.bool_)))
    (candidates,) = bitsets(np.ones((1, size), np.bool_))
    order, largest = list[int](), size
    for sets_left in range(most_sets, 0, -1):
        search.start(Task(np.empty(0, np.int64), candidates, size))
        best: list[int] = []
        for _ in range(SLICES_PER_SET):
            budget.checkpoint()
            if len(best) < largest and not search.is_done:
                best = search.advance(len(best), largest).tolist() or best
        if (largest := len(best)) * sets_left < size - len(order):
            return None
        order += sorted(best)
        for vertex in best:
            flip(candidates, vertex)
        if len(order) == size:
            return Order(np.array(order), by_size=True)
    return None
