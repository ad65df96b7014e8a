"""A* over points. A node's *promise* is the symbols written plus a bound on those still needed.

The bound is the greatest over some groups, or else the sum over the symbols of the most that any
sequence has left. One symbol lowers it by at most 1, so promises never fall along a path.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.hash_table import VACANT, HashTable, find_bucket, has_room, hash_table
from seqopt.exact.scs.groups import DONE, Groups, cells_for_all_groups, padded, solved_groups
from seqopt.exact.scs.groups import still_needed as needed_by_group
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.reporter import Reporter

DEPTH, PARENT, BEHIND, SYMBOL = range(4)
MOST_TABLE_CELLS = 30_000_000
MOST_GROUPS = 60
LARGEST_GROUP = 5
LONGEST = 5000  # a group's lengths fit in 16 bits, and one pair's table in memory


class Problem(NamedTuple):
    """left[k, i, c] counts symbol c in sequence k from position i on. It may have no columns."""

    rows: Array
    groups: Groups
    left: Array


class Frontier(NamedTuple):
    """The nodes of each promise wait on a stack, from waiting[promise] on through BEHIND to -1."""

    nodes: Array
    waiting: Array
    points: HashTable  # row v is node v's point; the table holds the shallowest node at each point


class Progress(NamedTuple):
    """No waiting node promises less than `promise`. Node `goal`, unless -1, is complete."""

    made: int
    promise: int
    goal: int


class Searched(NamedTuple):
    """`symbols` is a shortest supersequence, if one below the known length was found."""

    symbols: Array | None
    bound: int


def a_star(codes: list[Array], known: int, most_nodes: int, reporter: Reporter) -> Searched:
    """Look for fewer than `known` symbols, until the nodes run out."""
    problem = Problem(padded(codes), _affordable_groups(codes, most_nodes, reporter), _left(codes))
    # Untouched pages cost nothing.
    points = np.zeros((most_nodes + 1 + len(codes), len(codes)), np.int16)
    nodes, waiting = np.zeros((len(points), 4), np.int32), np.full(known + 1, -1)
    waiting[0], nodes[0, BEHIND], progress = 0, -1, Progress(made=1, promise=0, goal=-1)
    while progress.promise < known and progress.goal < 0 and progress.made <= most_nodes:
        reporter.checkpoint()
        capacity = 2 * (progress.made + len(codes))
        frontier = Frontier(nodes, waiting, hash_table(points, capacity, progress.made))
        progress = _search(problem, frontier, progress, reporter.flag)
        reporter.prove(progress.promise)
    symbols, node = [], progress.goal
    while node > 0:
        symbols.append(nodes[node, SYMBOL])
        node = nodes[node, PARENT]
    return Searched(None if progress.goal < 0 else np.array(symbols[::-1], int), progress.promise)


def _affordable_groups(codes: list[Array], most_nodes: int, budget: Budget) -> Groups:
    """The largest size whose tables cost no more than the search may."""
    side, cells = max(map(len, codes)) + 1, min(MOST_TABLE_CELLS, 20 * most_nodes)
    size = 2
    for larger in range(3, min(LARGEST_GROUP + 1, len(codes))):
        if min(cells_for_all_groups(codes, larger), MOST_GROUPS * side**larger) <= cells:
            size = larger
    size = size if len(codes) < 40 else 2  # listing the larger groups would take too long
    return solved_groups(codes, size, max(min(MOST_GROUPS, cells // side**size), 1), budget)


def _left(codes: list[Array]) -> Array:
    rows = padded(codes)
    symbols = np.arange(rows.max() + 1 if rows.size * rows.max() <= MOST_TABLE_CELLS else 0)
    counts = (rows[:, ::-1, None] == symbols).cumsum(axis=1, dtype=np.int16)
    return counts[:, ::-1].copy()


@kernel
def _search(problem: Problem, frontier: Frontier, progress: Progress, flag: Array) -> Progress:
    """Expand nodes until one is complete, none promises enough, or there is no more room."""
    nodes, waiting, points = frontier
    made, promise, m = progress.made, progress.promise, len(problem.rows)
    most = np.zeros(problem.left.shape[2], np.int16)
    while promise < len(waiting) - 1 and has_room(points, made + m) and made + m <= len(nodes):
        if is_raised(flag):
            break
        node = waiting[promise]
        if node < 0:
            promise += 1
            continue
        waiting[promise] = nodes[node, BEHIND]
        if points.buckets[find_bucket(points, node)] != node:
            continue  # it has since been reached by fewer symbols
        is_complete = True
        for k in range(m):
            if _is_first_to_need_its_symbol(problem.rows, points.rows[node], k):
                made += _add_child(problem, frontier, node, k, made, most)
                is_complete = False
        if is_complete:
            return Progress(made, promise, node)
    return Progress(made, promise, -1)


@inlined
def _is_first_to_need_its_symbol(rows: Array, point: Array, k: int) -> bool:
    """So that each symbol is tried once."""
    symbol = rows[k, point[k]]
    for earlier in range(k):
        if rows[earlier, point[earlier]] == symbol:
            return False
    return symbol != DONE


@inlined
def _add_child(
    problem: Problem, frontier: Frontier, node: int, k: int, child: int, most: Array
) -> int:
    """Write the symbol that sequence k needs. Returns 1 if that child waits, and otherwise 0."""
    nodes, waiting, points = frontier
    rows, point, after = problem.rows, points.rows[node], points.rows[child]
    symbol, depth = rows[k, point[k]], nodes[node, DEPTH] + 1
    for other in range(len(point)):
        after[other] = point[other] + (rows[other, point[other]] == symbol)
    bucket = find_bucket(points, child)
    if points.buckets[bucket] != VACANT and nodes[points.buckets[bucket], DEPTH] <= depth:
        return 0
    promise = depth + _bound(problem, after, len(waiting) - 1 - depth, most)
    if promise >= len(waiting) - 1:
        return 0
    nodes[child, DEPTH], nodes[child, PARENT], nodes[child, SYMBOL] = depth, node, symbol
    nodes[child, BEHIND] = waiting[promise]
    waiting[promise] = points.buckets[bucket] = child
    return 1


@inlined
def _bound(problem: Problem, point: Array, too_many: int, most: Array) -> int:
    """The symbols still needed, at least. It stops looking once they are too many."""
    for symbol in range(len(most)):
        most[symbol] = 0
    for k in range(len(point)):
        for symbol in range(len(most)):
            most[symbol] = max(most[symbol], problem.left[k, point[k], symbol])
    bound = 0
    for count in most:
        bound += count
    for g in range(len(problem.groups.members)):
        if bound >= too_many:
            break
        bound = max(bound, needed_by_group(problem.groups, g, point))
    return bound
