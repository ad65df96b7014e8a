"""A* for the shortest common supersequence. A node is a point: a position in each sequence.

Its f-value is the symbols written plus a heuristic for those still needed. That is the greater of
the most that any small group of sequences needs, and the sum over the symbols of the most that any
sequence has left. One symbol lowers it by at most 1, so f-values never fall along a path.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.hash_table import VACANT, HashTable, find_bucket, has_room, hash_table
from seqopt.exact.scs.groups import (
    DONE,
    Groups,
    cells_for_all_groups,
    padded,
    solved_groups,
    still_needed,
)
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.reporter import Reporter

DEPTH, PARENT, NEXT, SYMBOL = range(4)
MOST_TABLE_CELLS = 30_000_000  # 2 bytes each: 60 MB
MOST_GROUPS = 60  # each costs a lookup at every node
LARGEST_GROUP = 5  # a table grows with the length to this power
LONGEST = 5000  # a group's lengths fit in 16 bits, and one pair's table in memory


class Problem(NamedTuple):
    """left[k, i, c] counts symbol c in sequence k from position i on. It may have no columns."""

    rows: Array
    groups: Groups
    left: Array


class OpenList(NamedTuple):
    """A stack of open nodes for each f-value, linked from top[f_value] through NEXT to -1."""

    nodes: Array
    top: Array
    points: HashTable  # row v is node v's point; the table holds the shallowest node at each point


class State(NamedTuple):
    """Of `made` nodes, no open one is below `f_value`. Node `goal`, unless -1, is complete."""

    made: int
    f_value: int
    goal: int


def a_star(
    codes: list[Array], known: int, most_nodes: int, reporter: Reporter
) -> tuple[Array | None, int]:
    """A shortest supersequence, if one below `known` symbols is found, and a lower bound."""
    rows = padded(codes)
    problem = Problem(rows, _affordable_groups(codes, most_nodes, reporter), _counts_left(rows))
    # Untouched pages cost nothing.
    points = np.zeros((most_nodes + 1 + len(codes), len(codes)), np.int16)
    nodes, top = np.zeros((len(points), 4), np.int32), np.full(known + 1, -1)
    top[0], nodes[0, NEXT], state = 0, -1, State(made=1, f_value=0, goal=-1)
    while state.f_value < known and state.goal < 0 and state.made <= most_nodes:
        reporter.checkpoint()
        capacity = 2 * (state.made + len(codes))
        open_list = OpenList(nodes, top, hash_table(points, capacity, state.made))
        state = _search(problem, open_list, state, reporter.flag)
        reporter.prove(state.f_value)
    symbols, node = [], state.goal
    while node > 0:
        symbols.append(nodes[node, SYMBOL])
        node = nodes[node, PARENT]
    return None if state.goal < 0 else np.array(symbols[::-1], int), state.f_value


def _affordable_groups(codes: list[Array], most_nodes: int, budget: Budget) -> Groups:
    """Tables for the largest groups that cost no more than the search itself may."""
    side, cells = max(map(len, codes)) + 1, min(MOST_TABLE_CELLS, 20 * most_nodes)
    size = 2
    for larger in range(3, min(LARGEST_GROUP + 1, len(codes))):
        if min(cells_for_all_groups(codes, larger), MOST_GROUPS * side**larger) <= cells:
            size = larger
    size = size if len(codes) < 40 else 2  # listing the larger groups would take too long
    return solved_groups(codes, size, max(min(MOST_GROUPS, cells // side**size), 1), budget)


def _counts_left(rows: Array) -> Array:
    symbols = np.arange(rows.max() + 1 if rows.size * rows.max() <= MOST_TABLE_CELLS else 0)
    counts = (rows[:, ::-1, None] == symbols).cumsum(axis=1, dtype=np.int16)
    return counts[:, ::-1].copy()


@kernel
def _search(problem: Problem, open_list: OpenList, state: State, flag: Array) -> State:
    """Expand nodes until one is complete, the known length is reached, or the room runs out."""
    nodes, top, points = open_list
    made, f_value, m = state.made, state.f_value, len(problem.rows)
    most = np.zeros(problem.left.shape[2], np.int16)
    while f_value < len(top) - 1 and has_room(points, made + m) and made + m <= len(nodes):
        if is_raised(flag):
            break
        node = top[f_value]
        if node < 0:
            f_value += 1
            continue
        top[f_value] = nodes[node, NEXT]
        if points.buckets[find_bucket(points, node)] != node:
            continue  # it has since been reached by fewer symbols
        is_complete = True
        for k in range(m):
            if _is_first_to_need_its_symbol(problem.rows, points.rows[node], k):
                made += _add_child(problem, open_list, node, k, made, most)
                is_complete = False
        if is_complete:
            return State(made, f_value, node)
    return State(made, f_value, -1)


@inlined
def _is_first_to_need_its_symbol(rows: Array, point: Array, k: int) -> bool:
    """Whether sequence k needs a symbol next that no earlier sequence needs next."""
    symbol = rows[k, point[k]]
    for earlier in range(k):
        if rows[earlier, point[earlier]] == symbol:
            return False
    return symbol != DONE


@inlined
def _add_child(
    problem: Problem, open_list: OpenList, node: int, k: int, child: int, most: Array
) -> int:
    """Write the symbol that sequence k needs. Returns 1 if that child is opened, or else 0."""
    nodes, top, points = open_list
    rows, point, after = problem.rows, points.rows[node], points.rows[child]
    symbol, depth = rows[k, point[k]], nodes[node, DEPTH] + 1
    for other in range(len(point)):
        after[other] = point[other] + (rows[other, point[other]] == symbol)
    bucket = find_bucket(points, child)
    if points.buckets[bucket] != VACANT and nodes[points.buckets[bucket], DEPTH] <= depth:
        return 0
    f_value = depth + _heuristic(problem, after, len(top) - 1 - depth, most)
    if f_value >= len(top) - 1:
        return 0
    nodes[child, DEPTH], nodes[child, PARENT], nodes[child, SYMBOL] = depth, node, symbol
    nodes[child, NEXT] = top[f_value]
    top[f_value] = points.buckets[bucket] = child
    return 1


@inlined
def _heuristic(problem: Problem, point: Array, too_many: int, most: Array) -> int:
    """A lower bound on the symbols still needed. It stops looking once they are too many."""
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
        bound = max(bound, still_needed(problem.groups, g, point))
    return bound
