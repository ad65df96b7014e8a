"""A* for the LCS of many sequences, with the LCS lengths of pairs of suffixes as its heuristic.

A node is a point (a position in each sequence) and its depth, the length of a subsequence that
reaches it. Its f-value, the depth plus the heuristic, never rises along a path. Nodes are expanded
by falling f-value, so the current one is an upper bound on the LCS length.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.hash_table import VACANT, HashTable, find_bucket, has_room, hash_table
from seqopt.exact.lcs.many.tables import Tables, first_bound, step, upper_bound
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel

DEPTH, PARENT, NEXT = range(3)
FIRST_CAPACITY = 512  # of the hash table, which then doubles


class OpenList(NamedTuple):
    """A stack of open nodes for each f-value, linked from top[f_value] through NEXT to -1."""

    nodes: Array
    top: Array
    points: HashTable  # row v is node v's point; the table holds the deepest node at each point


class State(NamedTuple):
    """Of `made` nodes, no open one exceeds `f_value`. Node `deepest`, if any, reaches `known`."""

    made: int
    f_value: int
    known: int
    deepest: int


def a_star(tables: Tables, known: int, most_nodes: int, budget: Budget) -> tuple[Array, int]:
    """The m × L positions of the longest subsequence found, and an upper bound on the LCS length.

    It looks only for more than `known` symbols, so L may be 0. When the nodes or the budget run
    out, it returns what it has.
    """
    # Untouched pages cost nothing.
    points = np.zeros((most_nodes + 1, len(tables.lengths)), np.int32)
    nodes = np.zeros((most_nodes + 1, 3), np.int32)
    state = State(made=1, f_value=first_bound(tables), known=known, deepest=-1)
    top = np.full(state.f_value + 1, -1)
    top[state.f_value], nodes[0, NEXT] = 0, -1
    while state.f_value > state.known and state.made < len(nodes) and not budget.stopped:
        capacity = max(2 * (state.made + len(tables.symbols)), FIRST_CAPACITY)
        open_list = OpenList(nodes, top, hash_table(points, capacity, state.made))
        state = _search(tables, open_list, state, budget.flag)
    node, columns = state.deepest, []
    while node > 0:
        columns.append(points[node] - 1)
        node = nodes[node, PARENT]
    positions = np.array(columns[::-1], np.int64).reshape(-1, points.shape[1]).T
    return positions, max(state.f_value, state.known)


@kernel
def _search(tables: Tables, open_list: OpenList, state: State, flag: Array) -> State:
    """Expand nodes until no f-value exceeds `known`, or the hash table needs to grow."""
    nodes, top, points = open_list
    made, f_value, known, deepest = state
    while f_value > known and has_room(points, made + len(tables.symbols)):
        node = top[f_value]
        if node < 0:
            f_value -= 1
            continue
        top[f_value] = nodes[node, NEXT]
        if points.buckets[find_bucket(points, node)] != node:
            continue  # it has since been reached by a longer subsequence
        for symbol in range(len(tables.symbols)):
            if made == len(nodes) or is_raised(flag):
                return State(made, f_value, known, deepest)
            if _add_child(tables, open_list, node, symbol, made, known):
                # A dead end can have any bound, so every node is a candidate.
                if nodes[made, DEPTH] > known:
                    known, deepest = nodes[made, DEPTH], made
                made += 1
    return State(made, f_value, known, deepest)


@inlined
def _add_child(
    tables: Tables, open_list: OpenList, node: int, symbol: int, child: int, known: int
) -> bool:
    """Open the child, if its f-value exceeds `known` and it is the deepest at its point."""
    nodes, top, points = open_list
    if not step(tables, points.rows[node], symbol, points.rows[child]):
        return False
    depth = nodes[node, DEPTH] + 1
    f_value = depth + upper_bound(tables, points.rows[child])
    if f_value <= known:
        return False
    bucket = find_bucket(points, child)
    rival = points.buckets[bucket]
    if rival != VACANT and nodes[rival, DEPTH] >= depth:
        return False
    nodes[child, DEPTH], nodes[child, PARENT], nodes[child, NEXT] = depth, node, top[f_value]
    top[f_value] = points.buckets[bucket] = child
    return True
