"""Tabu search for large cliques.

A step adds a vertex that is adjacent to the whole clique, or else swaps in one that misses a single
member, or else drops a member. A vertex that has left stays out for a few steps. Ties go to the
vertex that has waited longest, and now and then the search starts again from one random vertex.
"""

from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined, kernel

WORK_PER_SLICE = 20_000_000  # vertices looked at in a call; a round choice of how often to report
STEPS_PER_START = (100, 4000, 400, 20_000)  # the calls cycle through short and long walks
MEMBER = 1 << 14  # added to a member's misses, so that it is never a candidate
TENURE = 7  # the tabu tenure is drawn from 1 to this; a small round choice


class Walk(NamedTuple):
    """misses[v] counts the members not adjacent to v. Before step tabu_until[v], v may not join."""

    non_adjacent: Array  # 1 for two different vertices that are not adjacent
    misses: Array
    tabu_until: Array
    members: Array
    best: Array


class Tabu:
    """A tabu search in slices: each call runs one, and returns the largest clique that it met."""

    def __init__(self, adjacent: Array, seed: int) -> None:
        size = len(adjacent)
        non_adjacent = (~adjacent & ~np.eye(size, dtype=np.bool_)).view(np.uint8)
        misses = np.zeros(size, np.int16)
        tabu_until = np.zeros(size, np.int32)
        self.walk = Walk(non_adjacent, misses, tabu_until, *np.zeros((2, size), np.int64))
        self.rng, self.slices = np.random.default_rng(seed), 0

    def __call__(self) -> Array:
        steps = WORK_PER_SLICE // (len(self.walk.misses) + 100)
        per_start = STEPS_PER_START[self.slices % len(STEPS_PER_START)]
        self.slices += 1
        found = _walk(self.walk, self.rng.integers(2**30, size=steps), per_start)
        return self.walk.best[:found].copy()


@inlined
def _join(walk: Walk, size: int, vertex: int) -> None:
    """Make the vertex the member after the first `size`."""
    walk.members[size] = vertex
    for other in range(len(walk.misses)):
        walk.misses[other] += walk.non_adjacent[vertex, other]
    walk.misses[vertex] += MEMBER


@inlined
def _leave(walk: Walk, size: int, place: int, tabu_until: int) -> None:
    """Drop the member at this place, of `size` in all."""
    vertex, walk.members[place] = walk.members[place], walk.members[size - 1]
    for other in range(len(walk.misses)):
        walk.misses[other] -= walk.non_adjacent[vertex, other]
    walk.misses[vertex] -= MEMBER
    walk.tabu_until[vertex] = tabu_until


@inlined
def _candidate(walk: Walk, step: int, draw: int) -> int:
    """The vertex with the fewest misses that is not tabu, or -1 if it has more than one."""
    size, chosen, least = len(walk.misses), -1, 1 << 62
    for vertex in range(size):
        if walk.misses[vertex] <= 1 and walk.tabu_until[vertex] <= step:
            tie_break = (vertex + 1) * draw >> 10 & 0xFFFF
            rank = (
                (np.int64(walk.misses[vertex]) << 50) + (walk.tabu_until[vertex] << 16) + tie_break
            )
            if rank < least:
                chosen, least = vertex, rank
    return chosen


@kernel
def _walk(walk: Walk, draws: Array, steps_per_start: int) -> int:
    """Take a step for each random number. Returns the size of `best`."""
    size = found = restart_at = 0
    for step, draw in enumerate(draws):
        if step >= restart_at:
            for vertex in range(len(walk.misses)):
                walk.misses[vertex] = walk.tabu_until[vertex] = 0
            _join(walk, 0, draw % len(walk.misses))
            size, restart_at = 1, step + steps_per_start
        vertex, tabu_until = _candidate(walk, step, draw), step + 1 + draw % TENURE
        if vertex >= 0 and walk.misses[vertex] == 0:
            _join(walk, size, vertex)
            size, restart_at = size + 1, max(restart_at, step + 2)
        elif vertex >= 0 and draw >> 8 & 127:
            place = 0
            while not walk.non_adjacent[vertex, walk.members[place]]:
                place += 1
            _leave(walk, size, place, tabu_until)
            _join(walk, size - 1, vertex)
        elif size:
            _leave(walk, size, (draw >> 15) % size, tabu_until + TENURE)
            size -= 1
        if size > found:
            found = size
            for place in range(size):
                walk.best[place] = walk.members[place]
    return found
