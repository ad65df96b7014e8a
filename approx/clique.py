"""Tabu search for large cliques, with and without penalties on vertices.

A step adds a vertex that is adjacent to the whole clique, or else swaps in one that misses a single
member, or else drops a member. A vertex that has left stays out for a few steps. Now and then a new
walk starts from one random vertex.

In a plain walk, ties go to the vertex that has waited longest. Such walks keep returning to the
same well-connected vertices, and miss a clique whose members do not stand out. So in the second
half of each slice, the members at the end of a walk get a penalty, and ties go to the least
penalty. That evens out how often the vertices are used.
"""

from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined, kernel

WORK_PER_SLICE = (
    20_000_000  # vertices looked at in each half; a round choice of how often to report
)
PLAIN_WALK_STEPS = (100, 4000, 400, 20_000)  # the slices cycle through short and long walks
PENALISED_STEPS_PER_MEMBER = 3  # a walk with penalties builds a clique, and swaps for a while
MOST_PENALISED = 0.75  # all penalties fall by one when a larger share of the vertices has any
MEMBER = 1 << 14  # added to a member's misses, so that it is never a candidate
TENURE = 7  # the tabu tenure is drawn from 1 to this; a small round choice
# A vertex's rank is its priority, plus ONE_MISS if it misses a member, or else BARRED.
ONE_MISS, BARRED = np.int32(2**29), np.int32(2**30)
MOST_PRIORITY = 2**29 - 1  # a priority is a penalty, or the number of a step in a slice


class Walk(NamedTuple):
    """misses[v] counts the members not adjacent to v. Before step tabu_until[v], v may not join."""

    non_adjacent: Array  # 1 for two different vertices that are not adjacent
    misses: Array
    tabu_until: Array
    penalties: Array
    ranks: Array
    members: Array
    best: Array


class Tabu:
    """A tabu search in slices: each call runs one, and returns the largest clique that it met."""

    def __init__(self, adjacent: Array, seed: int) -> None:
        size = len(adjacent)
        non_adjacent = (~adjacent & ~np.eye(size, dtype=np.bool_)).view(np.uint8)
        self.walk = Walk(
            non_adjacent,
            np.zeros(size, np.int16),
            *np.zeros((3, size), np.int32),
            *np.zeros((2, size), np.int64),
        )
        self.rng, self.slices = np.random.default_rng(seed), 0

    def __call__(self) -> Array:
        steps = WORK_PER_SLICE // (len(self.walk.misses) + 100)
        draws = self.rng.integers(2**30, size=(2, steps))
        plain_steps = PLAIN_WALK_STEPS[self.slices % len(PLAIN_WALK_STEPS)]
        self.slices += 1
        plain = self._walks(draws[0], plain_steps, is_penalised=False)
        penalised = self._walks(
            draws[1], PENALISED_STEPS_PER_MEMBER * len(plain), is_penalised=True
        )
        return max(plain, penalised, key=len)

    def _walks(self, draws: Array, steps_per_walk: int, *, is_penalised: bool) -> Array:
        found = _walk(self.walk, draws, steps_per_walk, is_penalised)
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
def _candidate(walk: Walk, priorities: Array, step: int, draw: int) -> int:
    """A vertex that is not tabu and misses at most one member, or -1 if there is none.

    The fewest misses come first, and then the least priority. The loops have no branches and keep
    to 32 bits, so that they run in vector registers.
    """
    least = BARRED
    for vertex in range(len(walk.misses)):
        misses, priority = walk.misses[vertex], priorities[vertex]
        rank = np.int32(priority if misses == 0 else priority + ONE_MISS)
        is_barred = (misses > 1) | (walk.tabu_until[vertex] > np.int32(step))
        walk.ranks[vertex] = rank = BARRED if is_barred else rank
        least = min(least, rank)
    if least == BARRED:
        return -1
    # Flipping random bits of the vertices' numbers puts those that tie into a random order.
    flips, last = np.int32(draw >> 10), np.int32(0)
    for vertex in range(len(walk.misses)):
        last = max(last, np.int32(vertex ^ flips if walk.ranks[vertex] == least else 0))
    return int(last ^ flips)


@inlined
def _penalise(walk: Walk, size: int) -> None:
    """Raise the penalties of the members, and let all fade if too many vertices have one."""
    for place in range(size):
        member = walk.members[place]
        walk.penalties[member] = min(walk.penalties[member] + 1, MOST_PRIORITY)
    penalised = 0
    for penalty in walk.penalties:
        penalised += penalty > 0
    if penalised > MOST_PENALISED * len(walk.penalties):
        for vertex in range(len(walk.penalties)):
            walk.penalties[vertex] = max(walk.penalties[vertex] - 1, 0)


@kernel
def _walk(walk: Walk, draws: Array, steps_per_start: int, is_penalised: bool) -> int:
    """Take a step for each random number. Returns the size of `best`."""
    priorities = walk.penalties if is_penalised else walk.tabu_until
    size = found = restart_at = 0
    for step, draw in enumerate(draws):
        if step >= restart_at:
            if is_penalised:
                _penalise(walk, size)
            for vertex in range(len(walk.misses)):
                walk.misses[vertex] = walk.tabu_until[vertex] = 0
            _join(walk, 0, draw % len(walk.misses))
            size, restart_at = 1, step + steps_per_start
        vertex, tabu_until = _candidate(walk, priorities, step, draw), step + 1 + draw % TENURE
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
