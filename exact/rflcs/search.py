"""A DP for the repetition-free LCS. A state is a match, a length and the symbols still free.

A state's upper bound is its length, plus the Lagrange multipliers of its free symbols, plus the
heaviest chain after it. A state is dominated by another at its match that is so much longer that
it could give up each symbol that only this one has free. When more states wait than the width
allows, those of least bound are cut, and the DP becomes a beam search that proves nothing.
"""

from typing import Any, NamedTuple

import numpy as np

from seqopt.exact.rflcs.graph import NO_BIT, Graph
from seqopt.exact.rflcs.relaxation import UNIT
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised, lowest_bit, popcount
from seqopt.runtime.jit import inlined, kernel

LENGTH, BOUND, STEP, NEXT = range(4)  # the columns of a state
SPARE, THRESHOLD, ABOVE, WAS_CUT, STEPS = range(5)  # the entries of `counters`
BIN = UNIT // 64  # of the histogram of bounds
ROOM_PER_WIDTH = 3  # cut states stay in the pool until their vertex is reached
RIVALS = 24  # dominance is tested against so many of the first and of the last states kept
MOST_STEPS = 60_000_000  # rows of the trail, 8 bytes each: 480 MB


class Pool(NamedTuple):
    """The states that wait at vertex v are linked from first[v] through NEXT, to 0.

    A state's STEP is the row of `trail` that led to it. A row has the step before, and a vertex.
    counts[b] is the number that wait with a bound in bin b, and ABOVE that from THRESHOLD on.
    The unused states are linked from SPARE, and free[s] is the bit set of state s's free symbols.
    """

    states: Array
    free: Array
    first: Array
    trail: Array
    counts: Array
    counters: Array
    width: int
    least: int  # the bound that bin 0 begins at


def search(
    graph: Graph, target: int, width: int, budget: Budget, only_if_complete: bool = False
) -> tuple[Array, bool]:
    """The matches of the longest solution found, and whether the search was complete.

    If so, no solution of `target` or more is longer. `only_if_complete` ends it at the first cut.
    """
    bound, room = int(graph.multipliers.sum() + graph.vertices.rest[0]), ROOM_PER_WIDTH * width + 2
    # Untouched pages cost nothing.
    pool = Pool(
        np.zeros((room, 4), np.int64),
        np.zeros((room, graph.later.shape[1]), np.uint64),
        np.zeros(len(graph.later), np.int64),
        np.zeros((min(room * len(graph.later), MOST_STEPS) + 1, 2), np.int32),
        np.zeros(max(bound - target * UNIT, 0) // BIN + 2, np.int64),
        np.zeros(5, np.int64),
        width,
        target * UNIT,
    )
    pool.states[:-1, NEXT], pool.counters[SPARE] = np.arange(1, room), 1
    step, vertices = _search(graph, pool, target, only_if_complete, budget.flag), []
    budget.checkpoint()
    while step > 0:
        vertices.append(pool.trail[step, 1])
        step = pool.trail[step, 0]
    is_complete = graph.is_whole and not pool.counters[WAS_CUT]
    return np.array(vertices[::-1], np.int64) - 1, is_complete


@kernel
def _search(graph: Graph, pool: Pool, target: int, only_if_complete: bool, flag: Array) -> int:
    """Take the vertices in order, each once all its states are there. Returns the best step."""
    states, counters, best_length, best_step = pool.states, pool.counters, 0, 0
    listed, ranks = np.zeros(len(states), np.int64), np.zeros(len(states), np.int64)
    _start(graph, pool)
    for vertex in range(len(pool.first)):
        count = _take_waiting(pool, vertex, listed, ranks)
        if is_raised(flag) or (only_if_complete and counters[WAS_CUT]):
            break
        if count == 0:
            continue
        kept, order = 0, np.argsort(ranks[:count])
        for place in order:
            state = listed[place]
            if _is_dominated(pool, state, ranks, kept):
                continue
            if counters[STEPS] == len(pool.trail):
                counters[WAS_CUT] = 1
                return best_step
            step, ranks[kept], kept = counters[STEPS], state, kept + 1
            pool.trail[step, 0], pool.trail[step, 1] = states[state, STEP], vertex
            counters[STEPS] += 1
            if states[state, LENGTH] > best_length:
                best_length, best_step = states[state, LENGTH], step
            _expand(graph, pool, vertex, state, step, max(target, best_length + 1))
        for state in listed[:count]:
            states[state, NEXT], counters[SPARE] = counters[SPARE], state
    return best_step


@inlined
def _start(graph: Graph, pool: Pool) -> None:
    """Enqueue the empty solution, unless its bound is too low."""
    state, bound = pool.counters[SPARE], graph.vertices.rest[0]
    for w in range(pool.free.shape[1]):
        pool.free[state, w] = graph.later[0, w]
        bound += _sum_over(graph.multipliers, graph.later[0, w], w)
    if bound >= pool.least:
        _enqueue(pool, 0, 0, bound, 0)


@inlined
def _sum_over(multipliers: Array, bits: Any, word: int) -> int:
    """The sum of the multipliers of the symbols in one word of a bit set."""
    total = 0
    while bits:
        total += multipliers[64 * word + lowest_bit(bits)]
        bits &= bits - np.uint64(1)
    return total


@inlined
def _enqueue(pool: Pool, vertex: int, length: int, bound: int, step: int) -> None:
    """Make the first spare state wait, and raise the threshold if too many are above it."""
    states, counters = pool.states, pool.counters
    state = counters[SPARE]
    counters[SPARE] = states[state, NEXT]
    states[state, NEXT], pool.first[vertex] = pool.first[vertex], state
    states[state, LENGTH], states[state, BOUND], states[state, STEP] = length, bound, step
    pool.counts[(bound - pool.least) // BIN] += 1
    counters[ABOVE] += 1
    while counters[ABOVE] - pool.counts[counters[THRESHOLD]] >= pool.width:
        counters[ABOVE] -= pool.counts[counters[THRESHOLD]]
        counters[THRESHOLD] += 1


@inlined
def _take_waiting(pool: Pool, vertex: int, listed: Array, ranks: Array) -> int:
    """List the vertex's states that are above the threshold, which may then fall again."""
    states, counters, state, count = pool.states, pool.counters, pool.first[vertex], 0
    while state:
        following, its_bin = states[state, NEXT], (states[state, BOUND] - pool.least) // BIN
        pool.counts[its_bin] -= 1
        if its_bin >= counters[THRESHOLD]:
            listed[count] = state
            ranks[count] = -states[state, BOUND] * 64 - (states[state, LENGTH] & 63)
            count, counters[ABOVE] = count + 1, counters[ABOVE] - 1
        else:
            states[state, NEXT], counters[SPARE], counters[WAS_CUT] = counters[SPARE], state, 1
        state = following
    while counters[THRESHOLD] and counters[ABOVE] + count < pool.width:
        counters[THRESHOLD] -= 1
        counters[ABOVE] += pool.counts[counters[THRESHOLD]]
    return count


@inlined
def _is_dominated(pool: Pool, state: int, kept: Array, count: int) -> bool:
    """Whether one of the best states kept at this vertex, or of the latest, dominates this one."""
    for rank in range(min(count, 2 * RIVALS)):
        rival = kept[count - 1 - rank] if rank < RIVALS else kept[rank - RIVALS]
        lead = pool.states[rival, LENGTH] - pool.states[state, LENGTH]
        for w in range(pool.free.shape[1]):
            lead -= popcount(pool.free[state, w] & ~pool.free[rival, w])
        if lead >= 0:
            return True
    return False


@inlined
def _expand(graph: Graph, pool: Pool, vertex: int, state: int, step: int, target: int) -> None:
    """Go on to each free match that jumps over no other free one."""
    vertices, counters, free, wall = graph.vertices, pool.counters, pool.free[state], 1 << 60
    length = pool.states[state, LENGTH] + 1
    held = pool.states[state, BOUND] - vertices.rest[vertex]
    for head in graph.heads[graph.start[vertex] : graph.start[vertex + 1]]:
        bit = vertices.bit[head]
        if vertices.j[head] >= wall or (
            bit != NO_BIT and not free[bit >> 6] >> np.uint64(bit & 63) & np.uint64(1)
        ):
            continue
        wall, bound = vertices.j[head], held + vertices.onward[head]
        if bound < target * UNIT or length + vertices.longest[head] < target:
            continue
        if bound < pool.least + counters[THRESHOLD] * BIN or not counters[SPARE]:
            counters[WAS_CUT] = 1
            continue
        lost, symbols = _pass_on(graph, head, free, pool.free[counters[SPARE]])
        if bound - lost < target * UNIT or length + symbols + vertices.singles[head] < target:
            continue
        if bound - lost < pool.least + counters[THRESHOLD] * BIN:
            counters[WAS_CUT] = 1
        else:
            _enqueue(pool, head, length, bound - lost, step)


@inlined
def _pass_on(graph: Graph, head: int, free: Array, child: Array) -> tuple[int, int]:
    """Write the child's free symbols. Returns the lost ones' multipliers, and how many stay."""
    bit, lost, symbols = graph.vertices.bit[head], 0, 0
    for w in range(len(free)):
        others = free[w] & ~(np.uint64(bit >> 6 == w) << np.uint64(bit & 63))
        child[w] = others & graph.later[head, w]
        lost += _sum_over(graph.multipliers, others ^ child[w], w)
        symbols += popcount(child[w])
    return lost, symbols
