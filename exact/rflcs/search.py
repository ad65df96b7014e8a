"""A DP over the matches, whose state is the length so far and the free symbols that can still come.

A state's *promise* is its length, the prices of its free symbols and the heaviest chain after it:
no solution through it is longer. A state is dropped if another at its match is so much longer that
it could give up each symbol that only this one has free. When more states wait than the width
allows, the least promising are cut, and the DP becomes a beam search that proves nothing.
"""

from typing import Any, NamedTuple

import numpy as np

from seqopt.exact.rflcs.graph import NO_BIT, Graph
from seqopt.exact.rflcs.relaxation import UNIT
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised, lowest_bit, popcount
from seqopt.runtime.jit import inlined, kernel

LENGTH, PROMISE, STEP, NEXT = range(4)
SPARE, WAITING, THRESHOLD, ABOVE, WAS_CUT, STEPS = range(6)
BIN = UNIT // 64
ROOM_PER_WIDTH = 3
RIVALS = 24
MOST_STEPS = 60_000_000


class Pool(NamedTuple):
    """The states that wait at vertex v are linked from first[v] through NEXT, to 0.

    A state's STEP is the row of `trail` that led to it. A row has the step before, and a vertex.
    counts[b] is the number that wait with a promise in bin b, and ABOVE that from THRESHOLD on.
    """

    states: Array
    free: Array
    first: Array
    trail: Array
    counts: Array
    tally: Array
    width: int
    least: int  # the promise that bin 0 begins at


class Searched(NamedTuple):
    """The matches of the longest solution met. If complete, none of `target` or more is longer."""

    matches: Array
    is_complete: bool


def search(
    graph: Graph, target: int, width: int, budget: Budget, only_if_complete: bool = False
) -> Searched:
    """With `only_if_complete`, it gives up at the first cut."""
    promise, room = int(graph.prices.sum() + graph.vertices.rest[0]), ROOM_PER_WIDTH * width + 2
    # Untouched pages cost nothing.
    pool = Pool(
        np.zeros((room, 4), np.int64),
        np.zeros((room, graph.later.shape[1]), np.uint64),
        np.zeros(len(graph.later), np.int64),
        np.zeros((min(room * len(graph.later), MOST_STEPS) + 1, 2), np.int32),
        np.zeros(max(promise - target * UNIT, 0) // BIN + 2, np.int64),
        np.zeros(6, np.int64),
        width,
        target * UNIT,
    )
    pool.states[:-1, NEXT], pool.tally[SPARE] = np.arange(1, room), 1
    step, vertices = _search(graph, pool, target, only_if_complete, budget.flag), []
    budget.checkpoint()
    while step > 0:
        vertices.append(pool.trail[step, 1])
        step = pool.trail[step, 0]
    return Searched(
        np.array(vertices[::-1], np.int64) - 1, graph.is_whole and not pool.tally[WAS_CUT]
    )


@kernel
def _search(graph: Graph, pool: Pool, target: int, only_if_complete: bool, flag: Array) -> int:
    """Take the vertices in turn, each once all its states are there. Returns the best step."""
    states, tally, best_length, best_step = pool.states, pool.tally, 0, 0
    listed, ranks = np.zeros(len(states), np.int64), np.zeros(len(states), np.int64)
    _start(graph, pool)
    for vertex in range(len(pool.first)):
        count = _take_waiting(pool, vertex, listed, ranks)
        if is_raised(flag) or (only_if_complete and tally[WAS_CUT]):
            break
        if count == 0:
            continue
        kept, order = 0, np.argsort(ranks[:count])
        for place in order:
            state = listed[place]
            if _is_beaten(pool, state, ranks, kept):
                continue
            if tally[STEPS] == len(pool.trail):
                tally[WAS_CUT] = 1
                return best_step
            step, ranks[kept], kept = tally[STEPS], state, kept + 1
            pool.trail[step, 0], pool.trail[step, 1], tally[STEPS] = (
                states[state, STEP],
                vertex,
                step + 1,
            )
            if states[state, LENGTH] > best_length:
                best_length, best_step = states[state, LENGTH], step
            _expand(graph, pool, vertex, state, step, max(target, best_length + 1))
        for state in listed[:count]:
            states[state, NEXT], tally[SPARE] = tally[SPARE], state
    return best_step


@inlined
def _start(graph: Graph, pool: Pool) -> None:
    """The empty solution waits at the start, unless it promises too little."""
    state, promise = pool.tally[SPARE], graph.vertices.rest[0]
    for w in range(pool.free.shape[1]):
        pool.free[state, w] = graph.later[0, w]
        promise += _price_of(graph.prices, graph.later[0, w], w)
    if promise >= pool.least:
        _enqueue(pool, 0, 0, promise, 0)


@inlined
def _price_of(prices: Array, bits: Any, word: int) -> int:
    """The sum over one word of a set."""
    total = 0
    while bits:
        total += prices[64 * word + lowest_bit(bits)]
        bits &= bits - np.uint64(1)
    return total


@inlined
def _enqueue(pool: Pool, vertex: int, length: int, promise: int, step: int) -> None:
    """Make the first spare state wait, and raise the threshold if too many are above it."""
    states, tally = pool.states, pool.tally
    state = tally[SPARE]
    tally[SPARE], states[state, NEXT], pool.first[vertex] = (
        states[state, NEXT],
        pool.first[vertex],
        state,
    )
    states[state, LENGTH], states[state, PROMISE], states[state, STEP] = length, promise, step
    pool.counts[(promise - pool.least) // BIN] += 1
    tally[ABOVE] += 1
    while tally[ABOVE] - pool.counts[tally[THRESHOLD]] >= pool.width:
        tally[ABOVE] -= pool.counts[tally[THRESHOLD]]
        tally[THRESHOLD] += 1


@inlined
def _take_waiting(pool: Pool, vertex: int, listed: Array, ranks: Array) -> int:
    """List the vertex's states that are above the threshold, which may then fall again."""
    states, tally, state, count = pool.states, pool.tally, pool.first[vertex], 0
    while state:
        following, its_bin = states[state, NEXT], (states[state, PROMISE] - pool.least) // BIN
        pool.counts[its_bin] -= 1
        if its_bin >= tally[THRESHOLD]:
            listed[count], ranks[count] = (
                state,
                -states[state, PROMISE] * 64 - (states[state, LENGTH] & 63),
            )
            count, tally[ABOVE] = count + 1, tally[ABOVE] - 1
        else:
            states[state, NEXT], tally[SPARE], tally[WAS_CUT] = tally[SPARE], state, 1
        state = following
    while tally[THRESHOLD] and tally[ABOVE] + count < pool.width:
        tally[THRESHOLD] -= 1
        tally[ABOVE] += pool.counts[tally[THRESHOLD]]
    return count


@inlined
def _is_beaten(pool: Pool, state: int, kept: Array, count: int) -> bool:
    """By one of the best states kept at this vertex, or of the last, which are most like it."""
    for turn in range(min(count, 2 * RIVALS)):
        rival = kept[count - 1 - turn] if turn < RIVALS else kept[turn - RIVALS]
        lead = pool.states[rival, LENGTH] - pool.states[state, LENGTH]
        for w in range(pool.free.shape[1]):
            lead -= popcount(pool.free[state, w] & ~pool.free[rival, w])
        if lead >= 0:
            return True
    return False


@inlined
def _expand(graph: Graph, pool: Pool, vertex: int, state: int, step: int, target: int) -> None:
    """Go on to each free match that jumps over no other free one."""
    vertices, tally, free, wall = graph.vertices, pool.tally, pool.free[state], 1 << 60
    length = pool.states[state, LENGTH] + 1
    held = pool.states[state, PROMISE] - vertices.rest[vertex]
    for head in graph.heads[graph.start[vertex] : graph.start[vertex + 1]]:
        bit = vertices.bit[head]
        if vertices.j[head] >= wall or (
            bit != NO_BIT and not free[bit >> 6] >> np.uint64(bit & 63) & np.uint64(1)
        ):
            continue
        wall, promise = vertices.j[head], held + vertices.onward[head]
        if promise < target * UNIT or length + vertices.longest[head] < target:
            continue
        if promise < pool.least + tally[THRESHOLD] * BIN or not tally[SPARE]:
            tally[WAS_CUT] = 1
            continue
        lost, symbols = _pass_on(graph, head, free, pool.free[tally[SPARE]])
        if promise - lost < target * UNIT or length + symbols + vertices.singles[head] < target:
            continue
        if promise - lost < pool.least + tally[THRESHOLD] * BIN:
            tally[WAS_CUT] = 1
        else:
            _enqueue(pool, head, length, promise - lost, step)


@inlined
def _pass_on(graph: Graph, head: int, free: Array, child: Array) -> tuple[int, int]:
    """Write the child's free symbols. Returns the missed ones' price, and how many stay."""
    bit, lost, symbols = graph.vertices.bit[head], 0, 0
    for w in range(len(free)):
        others = free[w] & ~(np.uint64(bit >> 6 == w) << np.uint64(bit & 63))
        child[w] = others & graph.later[head, w]
        lost += _price_of(graph.prices, others ^ child[w], w)
        symbols += popcount(child[w])
    return lost, symbols
