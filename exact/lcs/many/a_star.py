"""A* over points, guided by the LCS lengths of pairs of suffixes.

A node is a point with the length of a subsequence that reaches it, its *depth*. Its *promise* is
the depth plus the bound on what can follow, which never rises along a path. Nodes are expanded by
falling promise, so the promise at hand bounds the LCS length.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.hash_table import VACANT, HashTable, find_bucket, has_room, hash_table
from seqopt.exact.lcs.many.tables import Tables, first_bound, step, upper_bound
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel

DEPTH, PARENT, BEHIND = range(3)
FIRST_CAPACITY = 512


class Searched(NamedTuple):
    """`positions` is the longest found, if that is longer than the search was told of."""

    positions: Array | None
    bound: int


class Frontier(NamedTuple):
    """The nodes of each promise wait on a stack, from waiting[promise] on through BEHIND to -1."""

    nodes: Array
    waiting: Array
    points: HashTable  # row v is node v's point; the table holds the deepest node at each point


class Progress(NamedTuple):
    """No waiting node promises more than `promise`. Node `deepest`, if any, has depth `known`."""

    made: int
    promise: int
    known: int
    deepest: int


def a_star(tables: Tables, known: int, most_nodes: int, budget: Budget) -> Searched:
    """Look for more than `known` symbols, until the nodes or the budget run out. Never raises."""
    # Untouched pages cost nothing.
    points = np.zeros((most_nodes + 1, len(tables.lengths)), np.int32)
    nodes = np.zeros((most_nodes + 1, 3), np.int32)
    progress = Progress(made=1, promise=first_bound(tables), known=known, deepest=-1)
    waiting = np.full(progress.promise + 1, -1)
    waiting[progress.promise], nodes[0, BEHIND] = 0, -1
    while progress.promise > progress.known and progress.made < len(nodes) and not budget.stopped:
        capacity = max(2 * (progress.made + len(tables.symbols)), FIRST_CAPACITY)
        frontier = Frontier(nodes, waiting, hash_table(points, capacity, progress.made))
        progress = _search(tables, frontier, progress, budget.flag)
    node, bound = progress.deepest, max(progress.promise, progress.known)
    if node < 0:
        return Searched(None, bound)
    columns = []
    while node:
        columns.append(points[node] - 1)
        node = nodes[node, PARENT]
    return Searched(np.array(columns[::-1], np.int64).reshape(-1, points.shape[1]).T, bound)


@kernel
def _search(tables: Tables, frontier: Frontier, progress: Progress, flag: Array) -> Progress:
    """Expand nodes until none promises more than is known, or the hash table needs to grow."""
    nodes, waiting, points = frontier
    made, promise, known, deepest = progress
    while promise > known and has_room(points, made + len(tables.symbols)):
        node = waiting[promise]
        if node < 0:
            promise -= 1
            continue
        waiting[promise] = nodes[node, BEHIND]
        if points.buckets[find_bucket(points, node)] != node:
            continue  # it has since been reached by a longer subsequence
        for symbol in range(len(tables.symbols)):
            if made == len(nodes) or is_raised(flag):
                return Progress(made, promise, known, deepest)
            if _add_child(tables, frontier, node, symbol, made, known):
                # A dead end can have any bound, so every node is a candidate.
                if nodes[made, DEPTH] > known:
                    known, deepest = nodes[made, DEPTH], made
                made += 1
    return Progress(made, promise, known, deepest)


@inlined
def _add_child(
    tables: Tables, frontier: Frontier, node: int, symbol: int, child: int, known: int
) -> bool:
    """Make the child wait, if it promises more than `known` and is the deepest at its point."""
    nodes, waiting, points = frontier
    if not step(tables, points.rows[node], symbol, points.rows[child]):
        return False
    depth = nodes[node, DEPTH] + 1
    promise = depth + upper_bound(tables, points.rows[child])
    if promise <= known:
        return False
    bucket = find_bucket(points, child)
    rival = points.buckets[bucket]
    if rival != VACANT and nodes[rival, DEPTH] >= depth:
        return False
    nodes[child, DEPTH], nodes[child, PARENT], nodes[child, BEHIND] = depth, node, waiting[promise]
    waiting[promise] = points.buckets[bucket] = child
    return True
