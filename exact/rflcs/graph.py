"""The graph that the search runs on: which match may follow which in a solution of some length.

Vertex 0 is the start, and vertex p + 1 is match p. Only the symbols with several matches can be
repeated, so only they have a bit in the sets of symbols.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.rflcs.relaxation import UNIT, Relaxation
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import kernel

NO_BIT = -1
MOST_ARCS = 30_000_000  # 4 bytes each: 120 MB


class Vertices(NamedTuple):
    """For each vertex, its match, its symbol's bit, and what bounds a solution through it."""

    i: Array
    j: Array
    bit: Array
    before: Array  # the multipliers, and the weight of the heaviest chain that ends here
    onward: Array  # the weight of the heaviest chain that starts here
    rest: Array  # and of the heaviest that starts after it
    longest: Array  # the length of the longest chain that starts after it
    singles: Array  # how many later matches have no bit


class Graph(NamedTuple):
    """Vertex v leads to heads[start[v] : start[v + 1]], by rising i and then rising j.

    later[v] has the bits of all that can be reached from v.
    """

    vertices: Vertices
    start: Array
    heads: Array
    later: Array
    multipliers: Array  # of each bit
    is_whole: bool  # no vertex had more arcs than there was room for


def graph_of(relaxation: Relaxation, target: int, budget: Budget) -> Graph:
    """The graph of the arcs that a solution of `target` symbols could use."""
    matches, weights = relaxation.matches, relaxation.weights
    repeated = np.bincount(matches.symbol, minlength=len(relaxation.multipliers)) > 1
    bit = np.where(repeated, np.cumsum(repeated) - 1, NO_BIT)[matches.symbol]
    onward, total = relaxation.starting_at(), relaxation.multipliers.sum()
    longest = Relaxation(matches, 0 * relaxation.multipliers).starting_at() // UNIT
    singles = (bit == NO_BIT).sum()
    vertices = Vertices(
        np.append(-1, matches.i),
        np.append(-1, matches.j),
        np.append(NO_BIT, bit),
        np.append(0, relaxation.ending_at()) + total,
        np.append(0, onward),
        np.append(onward.max(initial=0), onward - weights),
        np.append(longest.max(initial=0), longest - 1),
        singles - np.cumsum(np.append(0, bit == NO_BIT)),
    )
    first_row = np.zeros(repeated.sum() + 1, np.int64)
    first_row[bit[::-1]] = matches.i[::-1]
    order = np.lexsort((vertices.j, vertices.i))
    ceiling = np.maximum.accumulate(vertices.onward[order][::-1])[::-1].copy()
    # Untouched pages cost nothing.
    heads = np.empty(min(len(order) ** 2, MOST_ARCS), np.int32)
    start, needed = np.zeros(len(order) + 1, np.int64), target * UNIT
    is_whole = _list_arcs(vertices, order, ceiling, first_row, needed, start, heads, budget.flag)
    budget.checkpoint()
    later = np.zeros((len(order), repeated.sum() // 64 + 1), np.uint64)
    _collect_later(vertices.bit, start, heads, later)
    return Graph(vertices, start, heads, later, relaxation.multipliers[repeated], is_whole)


@kernel
def _list_arcs(
    vertices: Vertices,
    order: Array,
    ceiling: Array,
    first_row: Array,
    needed: int,
    start: Array,
    heads: Array,
    flag: Array,
) -> bool:
    """Fill `start` and `heads`, and return whether all arcs had room.

    An arc needs a dual bound of `needed` through it. It never jumps over a match whose symbol is
    surely unused, since that match could be added: `wall` is the column of the nearest one.
    """
    i, j, bit = vertices.i, vertices.j, vertices.bit
    count, is_whole, next_row, most = 0, True, 0, len(heads) // len(order)
    for tail in range(len(order)):
        while next_row < len(order) and i[order[next_row]] <= i[tail]:
            next_row += 1
        wall = 1 << 60
        for place in range(next_row, len(order)):
            head = order[place]
            if vertices.before[tail] + ceiling[place] < needed or wall == j[tail] + 1:
                break
            is_possible = j[tail] < j[head] < wall and (
                bit[head] == NO_BIT or bit[head] != bit[tail]
            )
            if is_possible and vertices.before[tail] + vertices.onward[head] >= needed:
                if count - start[tail] == most or is_raised(flag):
                    is_whole = False
                    break
                heads[count], count = head, count + 1
                if bit[head] == NO_BIT or first_row[bit[head]] > i[tail]:
                    wall = j[head]
        start[tail + 1] = count
    return is_whole


@kernel
def _collect_later(bit: Array, start: Array, heads: Array, later: Array) -> None:
    """Fill `later` from the last vertex back, so that each arc's head is already done."""
    for tail in range(len(later) - 1, -1, -1):
        for head in heads[start[tail] : start[tail + 1]]:
            for w in range(later.shape[1]):
                later[tail, w] |= later[head, w]
            if bit[head] != NO_BIT:
                later[tail, bit[head] >> 6] |= np.uint64(1) << np.uint64(bit[head] & 63)
