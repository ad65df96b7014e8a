"""Tabu search for large cliques.

A step adds a vertex that is adjacent to the whole clique, or else swaps in one that misses a single
member, or else drops a member. A vertex that has left stays out for a few steps. Ties go to the
vertex that has waited longest, and now and then the search starts again from one random vertex.
"""

from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined, kernel

WORK_PER_SLICE = 20_000_000
STEPS_PER_START = (100, 4000, 400, 20_000)
MEMBER = 1 << 14  # added to a member's misses, so that it is never a candidate
TENURE = 7


class Walk(NamedTuple):
    """misses[v] counts the members not adjacent to v. Until step free_at[v], v may not join."""

    apart: Array  # 1 for two different vertices that are not adjacent
    misses: Array
    free_at: Array
    members: Array
    best: Array


class Tabu:
    """Each call searches for some tens of milliseconds, and returns the best clique of those."""

    def __init__(self, adjacent: Array, seed: int) -> None:
        size = len(adjacent)
        apart = (~adjacent & ~np.eye(size, dtype=np.bool_)).view(np.uint8)
        misses, free_at = np.zeros(size, np.int16), np.zeros(size, np.int32)
        self.walk = Walk(apart, misses, free_at, *np.zeros((2, size), np.int64))
        self.dice, self.slices = np.random.default_rng(seed), 0

    def __call__(self) -> Array:
        steps = WORK_PER_SLICE // (len(self.walk.misses) + 100)
        per_start = STEPS_PER_START[self.slices % len(STEPS_PER_START)]
        self.slices += 1
        found = _walk(self.walk, self.dice.integers(2**30, size=steps), per_start)
        return self.walk.best[:found].copy()


@inlined
def _join(walk: Walk, size: int, vertex: int) -> None:
    """Make the vertex the member after the first `size`."""
    walk.members[size] = vertex
    for other in range(len(walk.misses)):
        walk.misses[other] += walk.apart[vertex, other]
    walk.misses[vertex] += MEMBER


@inlined
def _leave(walk: Walk, size: int, place: int, free_at: int) -> None:
    """Drop the member at this place, of `size` in all."""
    vertex, walk.members[place] = walk.members[place], walk.members[size - 1]
    for other in range(len(walk.misses)):
        walk.misses[other] -= walk.apart[vertex, other]
    walk.misses[vertex] -= MEMBER
    walk.free_at[vertex] = free_at


@inlined
def _candidate(walk: Walk, step: int, throw: int) -> int:
    """The free vertex with the fewest misses, if that is at most one; otherwise -1."""
    size, chosen, least = len(walk.misses), -1, 1 << 62
    for turn in range(size):
        if walk.misses[turn] <= 1 and walk.free_at[turn] <= step:
            shuffled = (turn + 1) * throw >> 10 & 0xFFFF
            rank = (np.int64(walk.misses[turn]) << 50) + (walk.free_at[turn] << 16) + shuffled
            if rank < least:
                chosen, least = turn, rank
    return chosen


@kernel
def _walk(walk: Walk, throws: Array, steps_per_start: int) -> int:
    """Take a step for each random number. Returns the size of `best`."""
    size = found = deadline = 0
    for step, throw in enumerate(throws):
        if step >= deadline:
            for vertex in range(len(walk.misses)):
                walk.misses[vertex] = walk.free_at[vertex] = 0
            _join(walk, 0, throw % len(walk.misses))
            size, deadline = 1, step + steps_per_start
        vertex, free_at = _candidate(walk, step, throw), step + 1 + throw % TENURE
        if vertex >= 0 and walk.misses[vertex] == 0:
            _join(walk, size, vertex)
            size, deadline = size + 1, max(deadline, step + 2)
        elif vertex >= 0 and throw >> 8 & 127:
            place = 0
            while not walk.apart[vertex, walk.members[place]]:
                place += 1
            _leave(walk, size, place, free_at)
            _join(walk, size - 1, vertex)
        elif size:
            _leave(walk, size, (throw >> 15) % size, free_at + TENURE)
            size -= 1
        if size > found:
            found = size
            for place in range(size):
                walk.best[place] = walk.members[place]
    return found
