"""A narrow beam search in one kernel, which estimates the LCS of a few sequences in milliseconds.

It is guided by the LCS lengths of the pairs' suffixes, and most by the shortest of them.
"""

import numpy as np

from seqopt.exact.lcs.many.tables import Tables, step
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel


def quick_word(tables: Tables, width: int, budget: Budget) -> Array:
    """A common subsequence, in codes."""
    trail = np.zeros((int(tables.lengths.min()) + 1, width), np.int32)
    columns = _search(tables, trail, budget.flag)
    budget.checkpoint()
    return tables.symbols[columns]


@kernel
def _search(tables: Tables, trail: Array, flag: Array) -> Array:
    """The word's columns in the tables. trail[d] gets parent · symbols + symbol for level d + 1."""
    m, symbols, width = len(tables.lengths), len(tables.symbols), trail.shape[1]
    points, children = np.zeros((width, m), np.int32), np.zeros((width * symbols, m), np.int32)
    costs, count, depth = np.zeros(width), 1, 0
    # Steep enough for the shortest to count most; the 5 keeps the last few symbols from ruling.
    cost_of_length = 1 / (np.arange(len(trail) + tables.jump.shape[1]) + 5.0) ** 2
    while count and not is_raised(flag):
        kept = 0
        for origin in range(count * symbols):
            child = children[origin]
            if step(tables, points[origin // symbols], origin % symbols, child):
                cost = _cost(tables, cost_of_length, child)
                kept = _insert(costs, trail[depth], kept, cost, origin)
        for place in range(kept):
            for k in range(m):
                points[place, k] = children[trail[depth, place], k]
        count, depth = kept, depth + (kept > 0)
    columns, place = np.empty(depth, np.int64), 0
    for level in range(depth - 1, -1, -1):
        place, columns[level] = divmod(trail[level, place], symbols)
    return columns


@inlined
def _cost(tables: Tables, cost_of_length: Array, point: Array) -> float:
    """The remainders count too: they break ties, and guide where the pairs' tables do not fit."""
    cost, pairs = 0.0, tables.pairs
    for k in range(len(point)):
        cost += cost_of_length[tables.lengths[k] - point[k]]
    for p in range(len(pairs)):
        cost += cost_of_length[tables.suffix[p, point[pairs[p, 0]], point[pairs[p, 1]]]]
    return cost


@inlined
def _insert(costs: Array, origins: Array, count: int, cost: float, origin: int) -> int:
    """Keep the least costs in order, and return their number. An equal cost counts as a repeat."""
    place = count
    while place and costs[place - 1] > cost:
        place -= 1
    if place == len(costs) or (place and costs[place - 1] == cost):
        return count
    count = min(count + 1, len(costs))
    for later in range(count - 1, place, -1):
        costs[later], origins[later] = costs[later - 1], origins[later - 1]
    costs[place], origins[place] = cost, origin
    return count
