"""A depth-first search that leaves a proof: states that remember only what their bound needs.

A path through the graph of matches may repeat symbols, and each counts once. Its Lagrangian bound
is its length, plus the multipliers of the free symbols that can still come, plus the heaviest chain
after it. When no arc from a vertex can reach the target, the search learns a state: a lower number
in place of that chain, and the few symbols, free or used, on which that number depends. The state
then serves any path to the vertex, at a charge for each of those symbols on which the path differs:
the multiplier if the state has it free, and the weight if the state has it used.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from seqopt.exact.rflcs.relaxation import UNIT
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised, lowest_bit
from seqopt.runtime.jit import inlined, kernel

NONE = -1
RECENT = 1024  # a path is compared with so many of its vertex's states; more gain little
REASONS_PER_STATE = 16  # the room for them; a vertex has about three arcs


class Arcs(NamedTuple):
    """Vertex v leads to heads[start[v] : start[v + 1]], and every path begins at vertex 0."""

    start: Array
    heads: Array
    symbol: Array  # of each vertex
    after: Array  # the weight of the heaviest chain after each vertex
    later: Array  # the bit set of the symbols that can be reached from each vertex
    multipliers: Array  # of each symbol


class States(NamedTuple):
    """The states in the order of learning. State v is that of vertex v with both sets empty.

    reasons[start[s] : start[s + 1]] has for each arc the number of the state that bounds it.
    """

    vertex: Array
    number: Array  # among the states of its vertex
    rest: Array  # what stands in for the heaviest chain
    free: Array
    used: Array
    start: Array
    reasons: Array
    counts: Array  # how many states each vertex has learnt
    recent: Array  # and the latest of them, in a ring


class Path(NamedTuple):
    """The search's stack, with a row for each depth."""

    vertex: Array
    arc: Array  # the next one to try
    length: Array
    allowed: Array  # the most that a state's rest may be, if the target is to be ruled out
    used: Array


class Tried(NamedTuple):
    """For each arc tried from the path, the state that rules it out, and by what margin."""

    reason: Array
    margin: Array


class Outcome(NamedTuple):
    """A proof if vertex 0 has learnt a state. Otherwise a path that reaches the target, if any."""

    states: States
    total: int  # of the states
    path: Array

    @property
    def is_proof(self) -> bool:
        return bool(self.states.counts[0])

    def lines(self) -> Iterator[list[Any]]:
        """Each learnt state's vertex, free symbols, used symbols and reasons."""
        states = self.states
        for s in range(len(states.counts), self.total):
            reasons = states.reasons[states.start[s] : states.start[s + 1]].tolist()
            yield [
                int(states.vertex[s]),
                _members(states.free[s]),
                _members(states.used[s]),
                reasons,
            ]


def bit_sets(sets: list[set[int]], size: int) -> Array:
    """A row of 64-bit words for each set of numbers below `size`."""
    rows = np.zeros((len(sets), size // 64 + 1), np.uint64)
    for row, members in zip(rows, sets, strict=True):
        numbers = np.fromiter(members, np.uint64)
        np.bitwise_or.at(row, numbers // 64, np.uint64(1) << numbers % 64)
    return rows


def _members(bits: Array) -> list[int]:
    return np.unpackbits(bits.view(np.uint8), bitorder="little").nonzero()[0].tolist()


def rule_out(arcs: Arcs, target: int, most_states: int, budget: Budget) -> Outcome:
    """Try to prove, by learning at most so many states, that no path has `target` symbols."""
    vertices, words = arcs.later.shape
    room = vertices + most_states
    # Untouched pages cost nothing.
    states = States(
        vertex=np.zeros(room, np.int64),
        number=np.zeros(room, np.int64),
        rest=np.zeros(room, np.int64),
        free=np.zeros((room, words), np.uint64),
        used=np.zeros((room, words), np.uint64),
        start=np.zeros(room + 1, np.int64),
        reasons=np.zeros(room * REASONS_PER_STATE, np.int32),
        counts=np.zeros(vertices, np.int64),
        recent=np.zeros((vertices, RECENT), np.int32),
    )
    states.rest[:vertices] = arcs.after
    vertex, arc, length, allowed = np.zeros((4, vertices), np.int64)
    path = Path(vertex, arc, length, allowed, np.zeros((vertices, words), np.uint64))
    tried = Tried(*np.zeros((2, len(arcs.heads)), np.int64))
    count, depth = _search(arcs, states, path, tried, target, budget.flag)
    budget.checkpoint()
    return Outcome(states, count, path.vertex[1 : depth + 1])


@kernel
def _search(
    arcs: Arcs, states: States, path: Path, tried: Tried, target: int, flag: Array
) -> tuple[int, int]:
    """Returns the number of states, and the depth at which the path reaches the target, or 0."""
    depth, count = 0, len(arcs.symbol)
    path.allowed[0] = _allowed(arcs, path, 0, target)
    while path.length[depth] < target:
        if path.arc[depth] < arcs.start[path.vertex[depth] + 1]:
            _extend(arcs, path, depth, target)
            state, margin = _best_state(arcs, states, path, depth + 1)
            if state == NONE:
                depth += 1
                continue
        else:
            if is_raised(flag) or _is_full(arcs, states, path.vertex[depth], count):
                return count, 0
            state, count = count, count + 1
            margin = _learn(arcs, states, path, tried, depth, state)
            if depth == 0:
                return count, 0
            depth -= 1
        tried.reason[path.arc[depth]], tried.margin[path.arc[depth]] = state, margin
        path.arc[depth] += 1
    return count, depth


@inlined
def _has(bits: Array, symbol: int) -> bool:
    return bits[symbol >> 6] >> np.uint64(symbol & 63) & np.uint64(1) != 0


@inlined
def _add(bits: Array, symbol: int) -> None:
    bits[symbol >> 6] |= np.uint64(1) << np.uint64(symbol & 63)


@inlined
def _is_full(arcs: Arcs, states: States, vertex: int, count: int) -> bool:
    reasons = states.start[count] + arcs.start[vertex + 1] - arcs.start[vertex]
    return count == len(states.vertex) or reasons > len(states.reasons)


@inlined
def _allowed(arcs: Arcs, path: Path, depth: int, target: int) -> int:
    """What is left below the target, after the length and the free symbols that can still come."""
    allowed = (target - path.length[depth]) * UNIT - 1
    for w in range(path.used.shape[1]):
        bits = arcs.later[path.vertex[depth], w] & ~path.used[depth, w]
        while bits:
            allowed -= arcs.multipliers[64 * w + lowest_bit(bits)]
            bits &= bits - np.uint64(1)
    return allowed


@inlined
def _extend(arcs: Arcs, path: Path, depth: int, target: int) -> None:
    """Write the row of the next depth, for the arc in hand."""
    head, used = arcs.heads[path.arc[depth]], path.used[depth + 1]
    for w in range(len(used)):
        used[w] = path.used[depth, w]
    path.length[depth + 1] = path.length[depth] + (0 if _has(used, arcs.symbol[head]) else 1)
    _add(used, arcs.symbol[head])
    path.vertex[depth + 1], path.arc[depth + 1] = head, arcs.start[head]
    path.allowed[depth + 1] = _allowed(arcs, path, depth + 1, target)


@inlined
def _best_state(arcs: Arcs, states: States, path: Path, depth: int) -> tuple[int, int]:
    """A state that rules the path out, or NONE, and its margin. Of recent ones, the widest wins."""
    vertex, used, allowed = path.vertex[depth], path.used[depth], path.allowed[depth]
    if states.rest[vertex] <= allowed:
        return vertex, allowed - states.rest[vertex]
    best, widest, count = NONE, -1, states.counts[vertex]
    for age in range(min(count, RECENT)):
        state = states.recent[vertex, (count - age) % RECENT]
        margin = allowed - states.rest[state]
        for w in range(len(used)):
            if margin <= widest:
                break
            differing = (states.free[state, w] & used[w]) | (states.used[state, w] & ~used[w])
            while differing and margin > widest:
                symbol = 64 * w + lowest_bit(differing)
                multiplier = arcs.multipliers[symbol]
                margin -= multiplier if _has(used, symbol) else UNIT - multiplier
                differing &= differing - np.uint64(1)
        if margin > widest:
            best, widest = state, margin
    return best, widest


@inlined
def _learn(arcs: Arcs, states: States, path: Path, tried: Tried, depth: int, state: int) -> int:
    """Write the state that rules out the path, all of whose arcs are ruled out. Returns its margin.

    It forgets each symbol that the arcs' margins can pay for, but keeps half of the least margin,
    with which the states before it can forget in their turn.
    """
    vertex, used = path.vertex[depth], path.used[depth]
    first, last = arcs.start[vertex], arcs.start[vertex + 1]
    reserve = _least_margin(path, tried, depth, first, last) // 2
    for symbol in range(len(arcs.multipliers) - 1, -1, -1):
        if not _has(arcs.later[vertex], symbol):
            continue
        is_used, is_needed = _has(used, symbol), False
        for arc in range(first, last):
            loss = _loss(arcs, states, arc, tried.reason[arc], symbol, is_used)
            is_needed |= tried.margin[arc] - loss < reserve
        if is_needed:
            _add(states.used[state] if is_used else states.free[state], symbol)
            continue
        for arc in range(first, last):
            tried.margin[arc] -= _loss(arcs, states, arc, tried.reason[arc], symbol, is_used)
    margin = _least_margin(path, tried, depth, first, last)
    states.rest[state] = path.allowed[depth] - margin
    _record(states, tried, state, vertex, first, last)
    return margin


@inlined
def _least_margin(path: Path, tried: Tried, depth: int, first: int, last: int) -> int:
    """The least margin of these arcs. A path with no arc to take has all that is allowed."""
    least = path.allowed[depth] if first == last else tried.margin[first]
    for arc in range(first, last):
        least = min(least, tried.margin[arc])
    return least


@inlined
def _loss(arcs: Arcs, states: States, arc: int, reason: int, symbol: int, is_used: bool) -> int:
    """How much the bound through an arc rises, if the state at its tail forgets the symbol."""
    head, multiplier = arcs.heads[arc], arcs.multipliers[symbol]
    if symbol == arcs.symbol[head]:
        return UNIT - multiplier if is_used else 0
    if is_used:
        return UNIT - multiplier if _has(states.used[reason], symbol) else 0
    is_lost = not _has(arcs.later[head], symbol)
    return multiplier if is_lost or _has(states.free[reason], symbol) else 0


@inlined
def _record(states: States, tried: Tried, state: int, vertex: int, first: int, last: int) -> None:
    """File the state under its vertex, with the reasons of these arcs."""
    states.counts[vertex] += 1
    states.vertex[state], states.number[state] = vertex, states.counts[vertex]
    states.recent[vertex, states.counts[vertex] % RECENT] = state
    states.start[state + 1] = states.start[state] + last - first
    for arc in range(first, last):
        states.reasons[states.start[state] + arc - first] = states.number[tried.reason[arc]]
