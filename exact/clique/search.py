"""Maximum clique by branch and bound on bitsets. A search can pause, and give work away."""

from typing import NamedTuple

import numpy as np

from seqopt.exact.clique.bitsets import flip
from seqopt.exact.clique.colouring import Colouring, push_branches
from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined, kernel

# A node costs about (words + 4)², so that a slice takes some tens of milliseconds on any graph.
WORK_PER_SLICE = 1_500_000


class Task(NamedTuple):
    """Extend the clique by vertices of the pool. No such clique is larger than `bound`."""

    clique: Array
    pool: Array
    bound: int


class Levels(NamedTuple):
    """At depth d, clique[:d] is chosen, and pools[d] has the untried vertices adjacent to it all.

    stack[floors[d] : tops[d]] lists that depth's untried branches as (bound, vertex), and
    ceilings[d] bounds the cliques that are still open there.
    """

    pools: Array
    stack: Array
    floors: Array
    tops: Array
    ceilings: Array
    clique: Array
    best: Array


class Search:
    """Works through one task at a time, in the graph whose neighbours are the bitsets `rows`."""

    def __init__(self, rows: Array, *, by_size: bool = False) -> None:
        size, words = rows.shape
        # Each pool is smaller than the one before, and untouched pages cost nothing.
        stack = np.empty((size * (size + 1) // 2, 2), np.int32)
        pools = np.zeros((size + 1, words), np.uint64)
        self.levels = Levels(pools, stack, *np.zeros((5, size + 1), np.int64))
        self.rows, self.colouring = rows, Colouring.empty(size, words, by_size)
        self.nodes_per_slice = WORK_PER_SLICE // (words + 4) ** 2 + 1
        self.base, self.depth, self.task_bound = 0, -1, 0

    def start(self, task: Task) -> None:
        self.base = self.depth = len(task.clique)
        self.levels.clique[: self.base], self.levels.pools[self.base] = task.clique, task.pool
        self.levels.floors[self.base], self.levels.tops[self.base] = 0, -1
        self.levels.ceilings[self.base] = self.task_bound = task.bound

    @property
    def is_done(self) -> bool:
        return self.depth < self.base

    @property
    def bound(self) -> int:
        """No clique that is still open is larger."""
        return 0 if self.is_done else min(int(self.levels.ceilings[self.base]), self.task_bound)

    def advance(self, record: int, enough: int) -> Array:
        """Search for one slice, or until a clique has `enough`. Returns any above the record."""
        limits = Limits(self.base, record, enough, self.nodes_per_slice)
        self.depth, found = _advance(self.rows, self.levels, self.colouring, self.depth, limits)
        return self.levels.best[:found].copy()

    def give_away(self) -> list[Task]:
        """The untried branches of the shallowest depth that has any, the largest last."""
        pools, stack, floors, tops, _, clique, _ = self.levels
        tasks = []
        for depth in range(self.base, self.depth):
            for bound, vertex in stack[floors[depth] : tops[depth]][::-1].tolist():
                flip(pools[depth], vertex)
                pool = pools[depth] & self.rows[vertex]
                bound = min(depth + bound, self.bound)
                tasks.append(Task(np.append(clique[:depth], vertex), pool, bound))
            tops[depth] = floors[depth]
            if tasks:
                break
        return tasks[::-1]


class Limits(NamedTuple):
    base: int
    record: int
    enough: int
    nodes: int


@inlined
def _choose(rows: Array, levels: Levels, depth: int, vertex: int) -> None:
    """Move the vertex from the pool to the clique, and make the next depth's pool."""
    pools = levels.pools
    levels.clique[depth] = vertex
    flip(pools[depth], vertex)
    for w in range(pools.shape[1]):
        pools[depth + 1, w] = pools[depth, w] & rows[vertex, w]
    levels.floors[depth + 1], levels.tops[depth + 1] = levels.tops[depth], -1


@kernel
def _advance(
    rows: Array, levels: Levels, colouring: Colouring, depth: int, limits: Limits
) -> tuple[int, int]:
    """Branch on the highest bound first. Returns the depth, and the size of `best` if it is new."""
    stack, floors, tops = levels.stack, levels.floors, levels.tops
    record, found, nodes = limits.record, 0, 0
    # A clique that beats the record lies on a branch still open. A top of -1 marks a new node.
    while depth >= limits.base and nodes < limits.nodes and found < limits.enough:
        if tops[depth] < 0:
            if depth > record:
                record = found = depth
                for place in range(depth):
                    levels.best[place] = levels.clique[place]
            pool, nodes = levels.pools[depth], nodes + 1
            tops[depth] = push_branches(rows, pool, colouring, record - depth, stack, floors[depth])
        elif tops[depth] == floors[depth] or depth + stack[tops[depth] - 1, 0] <= record:
            depth -= 1
        else:
            tops[depth] -= 1
            levels.ceilings[depth] = depth + stack[tops[depth], 0]
            _choose(rows, levels, depth, stack[tops[depth], 1])
            depth += 1
    return depth, found
