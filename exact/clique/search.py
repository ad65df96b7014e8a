"""Maximum clique by branch and bound on bitsets. A search can pause, and give work away."""

from typing import NamedTuple

import numpy as np

from seqopt.exact.clique.bitsets import flip
from seqopt.exact.clique.colouring import Colouring, push_branches
from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined, kernel

# A node costs about (words + 4)². The total is a round choice of how often the search pauses.
WORK_PER_SLICE = 1_500_000


class Task(NamedTuple):
    """A subproblem: extend the clique by candidates, to at most `bound` vertices."""

    clique: Array
    candidates: Array
    bound: int


class Levels(NamedTuple):
    """The state of the depth-first search. At depth d, clique[:d] is chosen.

    candidates[d] has the untried vertices adjacent to all of it, stack[first[d] : end[d]] lists
    the untried branches as (bound, vertex), and bounds[d] bounds the cliques still open there.
    """

    candidates: Array
    stack: Array
    first: Array
    end: Array
    bounds: Array
    clique: Array
    best: Array


class Search:
    """Works through one task at a time, in the graph whose neighbours are the bitsets `rows`."""

    def __init__(self, rows: Array, *, by_size: bool = False) -> None:
        size, words = rows.shape
        # Each depth has fewer candidates than the one before, and untouched pages cost nothing.
        stack = np.empty((size * (size + 1) // 2, 2), np.int32)
        candidates = np.zeros((size + 1, words), np.uint64)
        self.levels = Levels(candidates, stack, *np.zeros((5, size + 1), np.int64))
        self.rows = rows
        self.colouring = Colouring.empty(size, words, by_size)
        self.nodes_per_slice = WORK_PER_SLICE // (words + 4) ** 2 + 1
        self.base, self.depth, self.task_bound = 0, -1, 0

    def start(self, task: Task) -> None:
        self.base = self.depth = len(task.clique)
        self.levels.clique[: self.base] = task.clique
        self.levels.candidates[self.base] = task.candidates
        self.levels.first[self.base], self.levels.end[self.base] = 0, -1
        self.levels.bounds[self.base] = self.task_bound = task.bound

    @property
    def is_done(self) -> bool:
        return self.depth < self.base

    @property
    def bound(self) -> int:
        """An upper bound on the open branches."""
        return 0 if self.is_done else min(int(self.levels.bounds[self.base]), self.task_bound)

    def advance(self, to_beat: int, enough: int) -> Array:
        """Search for one slice, or to a clique of `enough`. Returns a better one, if any."""
        limits = (self.base, to_beat, enough, self.nodes_per_slice)
        self.depth, found = _advance(self.rows, self.levels, self.colouring, self.depth, limits)
        return self.levels.best[:found].copy()

    def give_away(self) -> list[Task]:
        """Remove and return the shallowest untried branches, the best last."""
        candidates, stack, first, end, _, clique, _ = self.levels
        tasks = []
        for depth in range(self.base, self.depth):
            for bound, vertex in stack[first[depth] : end[depth]][::-1].tolist():
                flip(candidates[depth], vertex)
                untried = candidates[depth] & self.rows[vertex]
                bound = min(depth + bound, self.bound)
                tasks.append(Task(np.append(clique[:depth], vertex), untried, bound))
            end[depth] = first[depth]
            if tasks:
                break
        return tasks[::-1]


@inlined
def _choose(rows: Array, levels: Levels, depth: int, vertex: int) -> None:
    """Move the vertex from the candidates to the clique, and set up the next depth."""
    candidates = levels.candidates
    levels.clique[depth] = vertex
    flip(candidates[depth], vertex)
    for w in range(candidates.shape[1]):
        candidates[depth + 1, w] = candidates[depth, w] & rows[vertex, w]
    levels.first[depth + 1], levels.end[depth + 1] = levels.end[depth], -1


@kernel
def _advance(
    rows: Array, levels: Levels, colouring: Colouring, depth: int, limits: tuple[int, ...]
) -> tuple[int, int]:
    """Branch on the highest bound first. Returns the depth, and the size of `best` if it is new."""
    stack, first, end = levels.stack, levels.first, levels.end
    base, to_beat, enough, most_nodes = limits
    found = nodes = 0
    # Any clique larger than to_beat lies on a branch still open. An end of -1 marks a new node.
    while depth >= base and nodes < most_nodes and found < enough:
        if end[depth] < 0:
            if depth > to_beat:
                to_beat = found = depth
                for place in range(depth):
                    levels.best[place] = levels.clique[place]
            nodes += 1
            untried, skip = levels.candidates[depth], to_beat - depth
            end[depth] = push_branches(rows, untried, colouring, skip, stack, first[depth])
        elif end[depth] == first[depth] or depth + stack[end[depth] - 1, 0] <= to_beat:
            depth -= 1
        else:
            end[depth] -= 1
            levels.bounds[depth] = depth + stack[end[depth], 0]
            _choose(rows, levels, depth, stack[end[depth], 1])
            depth += 1
    return depth, found
