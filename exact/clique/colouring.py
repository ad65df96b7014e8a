"""The colouring bound for cliques, tightened by unit propagation: which vertices need a branch.

A clique has at most one vertex of each colour, so any `skip` colours cannot beat the incumbent.
Only the surplus colours need branches. One of those adds nothing either if choosing any of its
vertices forces a chain of choices that leaves some colour empty: these colours then hold one
vertex fewer than their number. The surplus colours use disjoint chains, so the savings add up.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.clique.bitsets import ONE, flip, holds
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import lowest_bit
from seqopt.runtime.jit import inlined

FREE, IN_A_CHAIN, SPENT = range(3)  # a colour is in no chain, the current one, or an earlier one
SETS = ("uncoloured", "joinable", "usable", "alive")


class Colouring(NamedTuple):
    """Colour c has the vertices members[start[c] : start[c + 1]]. The rest is scratch.

    The arrays of vertices and of colours are unsigned, which spares a test for negative indices.
    """

    members: Array
    start: Array
    colour_of: Array
    uncoloured: Array
    joinable: Array  # the uncoloured vertices with no neighbour of the colour at hand
    usable: Array  # the vertices of the colours that are not SPENT
    alive: Array  # those of them that are adjacent to all choices so far
    left: Array  # how many of each colour are alive
    state: Array
    removed_by: Array  # for each vertex, the colour whose forced choice removed it
    queue: Array
    traced: Array
    surplus: Array
    by_size: bool  # whether the surplus colours are the smallest, and not the last

    @classmethod
    def empty(cls, size: int, words: int, by_size: bool) -> "Colouring":
        of_sets = dict(zip(SETS, np.zeros((len(SETS), words), np.uint64), strict=True))
        lists = (name for name in cls._fields[:-1] if name not in SETS)
        of_lists = {name: np.zeros(size + 2, np.uint32) for name in lists}
        return cls(**of_sets, **of_lists, by_size=by_size)


@inlined
def push_branches(
    rows: Array, candidates: Array, work: Colouring, skip: int, stack: Array, top: int
) -> int:
    """Push (bound, vertex) for each branch, by rising bound, and return the new top.

    Without the vertices pushed later, the candidates hold no clique larger than a branch's bound.
    """
    for w in range(len(candidates)):
        work.uncoloured[w] = candidates[w]
    count = 0
    while take_colour(rows, work, count):
        work.state[count] = FREE
        count += 1
    if count <= skip:
        return top
    for w in range(len(candidates)):
        work.usable[w] = candidates[w]
    _pick_surplus(work, count, count - skip)
    bound, try_chains = skip, skip > 1
    for k in range(count - skip - 1, -1, -1):
        colour, pushed_before = work.surplus[k], top
        for place in range(work.start[colour], work.start[colour + 1]):
            if not (try_chains and _leaves_a_colour_empty(rows, work, work.members[place], count)):
                stack[top, 0], stack[top, 1] = bound + 1, work.members[place]
                top += 1
        bound += top > pushed_before
        try_chains = try_chains and _spend_chains(work, count)
    return top


@inlined
def _pick_surplus(work: Colouring, count: int, how_many: int) -> None:
    """List the surplus colours, the last or smallest first, and keep them out of chains."""
    for k in range(how_many):
        chosen, least = count - 1 - k, 1 << 30
        for colour in range(count if work.by_size else 0):
            size = work.start[colour + 1] - work.start[colour]
            if size <= least and work.state[colour] == FREE:
                chosen, least = colour, size
        work.surplus[k], work.state[chosen] = chosen, IN_A_CHAIN
    _spend_chains(work, count)


@inlined
def take_colour(rows: Array, work: Colouring, colour: int) -> bool:
    """Give the colour to each uncoloured vertex in k that can take it. Says whether any did."""
    uncoloured, joinable, words = work.uncoloured, work.joinable, np.uint64(len(work.joinable))
    end = work.start[colour]
    for w in range(words):
        joinable[w] = uncoloured[w]
    for w in range(words):
        word = joinable[w]
        while word:
            bit = np.uint64(lowest_bit(word))
            vertex = w * np.uint64(64) + bit
            uncoloured[w] ^= ONE << bit
            word &= (word - ONE) & ~rows[vertex, w]
            for later in range(w + ONE, words):
                joinable[later] &= ~rows[vertex, later]
            work.members[end], work.colour_of[vertex] = vertex, colour
            end += ONE
    work.start[colour + 1] = end
    return end > work.start[colour]


@inlined
def _leaves_a_colour_empty(rows: Array, work: Colouring, vertex: int, count: int) -> bool:
    """Whether the choices that this vertex forces (unit propagation) fail."""
    alive, left, queue = work.alive, work.left, work.queue
    head = tail = 0
    for colour in range(count):
        left[colour] = work.start[colour + 1] - work.start[colour]
        if left[colour] == 1 and work.state[colour] != SPENT:
            queue[tail] = colour
            tail += 1
    for w in range(len(alive)):
        alive[w] = work.usable[w]
    cause = np.uint32(count)
    # queue[head:tail] has the colours with one vertex left that is not chosen yet.
    while True:
        for w in range(np.uint64(len(alive))):
            gone = alive[w] & ~rows[vertex, w]
            alive[w] ^= gone
            while gone:
                other = w * np.uint64(64) + np.uint64(lowest_bit(gone))
                gone &= gone - ONE
                its_colour, work.removed_by[other] = work.colour_of[other], cause
                left[its_colour] -= 1
                if left[its_colour] == 0:
                    _trace_chain(work, its_colour, count)
                    return True
                queue[np.uint64(tail)] = its_colour
                tail += left[its_colour] == 1
        if head == tail:
            return False
        cause, head = queue[head], head + 1
        vertex = _choose_the_last(work, cause)


@inlined
def _choose_the_last(work: Colouring, colour: int) -> int:
    """Remove and return the colour's only vertex that is still alive."""
    place = np.uint64(work.start[colour])
    while not holds(work.alive, work.members[place]):
        place += ONE
    vertex = work.members[place]
    flip(work.alive, vertex)
    work.removed_by[vertex] = colour
    return vertex


@inlined
def _trace_chain(work: Colouring, emptied: int, count: int) -> None:
    """Mark the emptied colour, and all whose forced choices led to that."""
    queue, traced = work.queue, work.traced
    queue[0], traced[emptied], head, tail = emptied, 1, 0, 1
    while head < tail:
        colour, head = queue[head], head + 1
        for place in range(work.start[colour], work.start[colour + 1]):
            cause = work.removed_by[work.members[place]]
            if cause != count and not traced[cause]:
                queue[tail], traced[cause] = cause, 1
                tail += 1
    for place in range(tail):
        work.state[queue[place]], traced[queue[place]] = IN_A_CHAIN, 0


@inlined
def _spend_chains(work: Colouring, count: int) -> bool:
    """Keep the marked colours out of later chains. Says whether there were any."""
    any_marked = False
    for colour in range(count):
        if work.state[colour] == IN_A_CHAIN:
            work.state[colour], any_marked = SPENT, True
            for place in range(work.start[colour], work.start[colour + 1]):
                flip(work.usable, work.members[place])
    return any_marked
