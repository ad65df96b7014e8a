"""Subtree prune and regraft, the local search's move: cut sequences out and align them back in.

In a summary tree (docs/dsssp.md), each sequence of names follows a path from the root. At each
node it places its next name or skips, and pays the edit distance from that name, or from "", to
the node's label. Each node costs `node_cost` too. A word is a name or a label, by its number.

The part that is cut out, the branch, is one sequence or a whole subtree. A DP aligns the nodes of
its top segment (its rows) with every path down the tree. It maximises the saving over hanging the
branch under the root, estimated from one typical word for each node; the caller judges the outcome.
"""

import math
from typing import NamedTuple

import numpy as np

from seqopt.approx.dsssp.build_tree import PRUNED, Best
from seqopt.approx.dsssp.labels import best_word
from seqopt.approx.dsssp.segments import Segment, side_by_side
from seqopt.exact.dsssp.words import EMPTY, INFINITE, Encoded, Words, edit_cost
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel

# The columns of a node's summary: its typical word; how many sequences place a name there and how
# many skip; the names' total distance to that word and to ""; a skip's cost; the node's edit cost.
WORD, PLACED, SKIPS, TO_WORD, TO_EMPTY, PER_SKIP, COST = range(7)
# The columns of a DP cell, and the bits of its move: a row joins the node, or goes in above it.
SAVING, MOVE = range(2)
MATCHED, INSERTED = 1, 2
LEEWAY = 0.75  # round; the part of the way to their midpoint that a label of two names can go


class Graft(NamedTuple):
    """The summaries of a tree's nodes, parents first, and of the branch to be aligned into it."""

    nodes: Array
    parents: Array
    branch: Array
    node_cost: int  # as the alignment takes it to be
    x_drop: int  # as in BLAST: a cell this far below its path's best saving is pruned


class Windows(NamedTuple):
    """Each node's range of unpruned cells, from low[v] to high[v]. Index -1 is the root's.

    Cell offset[v] + j aligns the path down to node v with j rows of the branch.
    """

    offset: Array
    low: Array
    high: Array
    peak: Array  # the greatest saving on the path down to v


def graft(
    rest: Segment, branch: Segment, encoded: Encoded, x_drop: int, optimism: float, budget: Budget
) -> Segment:
    """The tree with the branch's sequences aligned into it, wherever that saves most.

    The node cost counts `optimism` times, so that above 1 more nodes are shared.
    """
    segments, above = [rest], [-1]  # parents first, and the number of each one's parent
    for number, segment in enumerate(segments):
        if segment.children:
            segments += segment.children
            above += [number] * len(segment.children)
    summaries = [_summary(s, encoded) if s.summary is None else s.summary for s in segments]
    starts = np.cumsum([0, *map(len, summaries)])
    # Only a leaf and the root can be without nodes, so a parent's last node is a real one or -1.
    parents, filled = np.arange(starts[-1]) - 1, np.flatnonzero(np.diff(starts))
    parents[starts[filled]] = starts[np.array(above)[filled] + 1] - 1
    nodes, rows = np.concatenate(summaries), _summary(branch, encoded)
    task = Graft(nodes, parents, rows, round(optimism * encoded.node_cost), x_drop)
    steps = _align(encoded.words, task, budget.flag)
    budget.checkpoint()

    # The tree forks after the last step (see `_trace_back`). Rebuild the segments from there up.
    segment_of = np.searchsorted(starts, steps[:, 2], "right") - 1
    number = segment_of[-1] if len(steps) else 0
    passed = steps[-1, 0] + 1 - starts[number] if len(steps) else 0
    children = [segments[number].from_row(passed), branch.from_row((steps[:, 1] >= 0).sum())]
    while True:
        current, own = segments[number], steps[segment_of == number, :2]
        own[own[:, 0] >= 0, 0] -= starts[number]
        merged = side_by_side(current, branch, own).over(children)
        number = above[number]
        if number < 0:
            return merged
        children = [merged if child is current else child for child in segments[number].children]


def cut(root: Segment, moved: Segment) -> tuple[Segment, Segment]:
    """The tree without the moved sequences, and their own tree."""
    path = root.path_to(moved.member_set)
    is_moved = np.zeros(root.members.max() + 1, bool)
    is_moved[moved.members] = True
    rest: list[Segment] = []
    branch = moved
    for upper, lower in zip(path[-2::-1], path[:0:-1], strict=True):
        leaving = is_moved[upper.members]
        others = [child for child in upper.children if child is not lower]
        rest = [upper.restricted(~leaving).over(others + rest)]
        branch = upper.restricted(leaving).over([branch])
    return rest[0], branch


def _summary(segment: Segment, encoded: Encoded) -> Array:
    if segment.summary is None:
        segment.summary = _summarise(encoded.words, segment.cells, segment.hints)
    return segment.summary


@kernel
def _summarise(words: Words, cells: Array, hints: Array) -> Array:
    """Each node's summary. Its typical word is its likely label (the hint), or a better name."""
    summary, names = np.empty((len(cells), 7), np.int64), np.empty(cells.shape[1], np.int64)
    for r in range(len(cells)):
        placed = to_empty = 0
        for word in cells[r]:
            if word != EMPTY:
                names[placed] = word
                placed += 1
                to_empty += edit_cost(words, word, EMPTY)
        names_to_try = 4 if placed < 8 else 0
        to_word, word = best_word(words, names[:placed], hints[r], names_to_try)
        node = summary[r]
        node[WORD], node[PLACED], node[SKIPS] = word, placed, len(names) - placed
        node[TO_WORD], node[TO_EMPTY] = to_word, to_empty
        node[PER_SKIP] = edit_cost(words, EMPTY, word)
        node[COST] = min(to_word + node[SKIPS] * node[PER_SKIP], to_empty)
    return summary


@inlined
def _skip_cost(node: Array, other: Array) -> int:
    """The rise in a node's cost if every sequence through the other node skips it."""
    skips = node[SKIPS] + other[PLACED] + other[SKIPS]
    return min(min(node[TO_WORD] + skips * node[PER_SKIP], node[TO_EMPTY]) - node[COST], INFINITE)


@inlined
def _leeway(node: Array) -> float:
    """About how far a node's label can move for free: far between two names, hardly among many."""
    return LEEWAY * node[TO_WORD] / max(node[PLACED] * (node[PLACED] - 1) ** 2, 1)


@inlined
def _merge_cost(words: Words, a: Array, b: Array) -> int:
    """The estimated cost of merging two nodes, under "" or the word of the one with more names."""
    if a[PLACED] < b[PLACED]:
        a, b = b, a
    apart = b[PLACED] * edit_cost(words, b[WORD], a[WORD])
    moved = b[TO_WORD] + apart
    if a[PLACED] > 1 and moved < INFINITE:
        # The median of all can be nearer to both words. And the misspellings among b's names are
        # independent of the words' difference, so the two add up like the sides of a right angle.
        nearer = max(apart - b[PLACED] * (_leeway(a) + _leeway(b)), 0.0)
        moved = int(math.sqrt(float(b[TO_WORD]) ** 2 + nearer**2) + 0.5)
    labelled = a[TO_WORD] + moved + (a[SKIPS] + b[SKIPS]) * a[PER_SKIP]
    return min(min(labelled, a[TO_EMPTY] + b[TO_EMPTY]) - a[COST] - b[COST], INFINITE)


@kernel
def _align(words: Words, graft: Graft, flag: Array) -> Array:
    """The steps that save most over hanging the whole branch under the root."""
    size, m = len(graft.nodes), len(graft.branch)
    offset, low = np.zeros(size + 1, np.int64), np.zeros(size + 1, np.int64)
    windows = Windows(offset, low, np.full(size + 1, -1), np.zeros(size + 1, np.int64))
    windows.high[-1] = 0
    cells, used, best = np.zeros((4 * (size + m + 1), 2), np.int64), 1, Best(0, -1, 0)
    # A node's parent is done before it, and nothing below a node with only pruned cells is tried.
    for v in range(size):
        if is_raised(flag):
            break
        if windows.high[graft.parents[v]] < 0:
            continue
        if used + m + 1 > len(cells):
            full, cells = cells, np.empty((2 * len(cells), 2), np.int64)
            for cell in range(used):
                cells[cell, SAVING], cells[cell, MOVE] = full[cell, SAVING], full[cell, MOVE]
        offset[v] = used - low[graft.parents[v]]
        used, best = _fill_node(words, graft, windows, cells, v, best)
    steps = np.empty((size + m, 3), np.int64)
    return steps[_trace_back(graft.parents, offset, cells, best, steps) :]


@inlined
def _fill_node(
    words: Words, graft: Graft, windows: Windows, cells: Array, v: int, best: Best
) -> tuple[int, Best]:
    """Fill node v's cells from its parent's. Returns the first cell not used, and the best."""
    offset, low, high, peak = windows
    node, p, branch = graft.nodes[v], graft.parents[v], graft.branch
    passing = _skip_cost(node, branch[0]) if len(branch) else 0
    low[v], peak[v] = -1, peak[p]
    before, j, floor = PRUNED, low[p], peak[p] - graft.x_drop
    # `here` is the saving just above v with j rows placed, and `before` that with one row less.
    while j <= len(branch) and (j <= high[p] or before >= floor):
        here, move = cells[offset[p] + j, SAVING] if j <= high[p] else PRUNED, 0
        inserted = before - _skip_cost(branch[j - 1], node) if j else PRUNED
        if inserted > here:
            here, move = inserted, INSERTED
        value = here - passing if len(branch) else PRUNED
        if j and before + graft.node_cost >= value:
            merging = _merge_cost(words, node, branch[j - 1])
            matched = before + graft.node_cost - merging
            if matched >= value:
                value, move = matched, move | MATCHED
        cells[offset[v] + j, SAVING], cells[offset[v] + j, MOVE] = max(value, PRUNED), move
        if value >= floor:
            low[v], high[v] = j if low[v] < 0 else low[v], j
        peak[v] = max(peak[v], value)
        if value > best.saving:
            best = Best(value, v, j)
        before, j = here, j + 1
    return offset[v] + j, best


@inlined
def _trace_back(parents: Array, offset: Array, cells: Array, best: Best, steps: Array) -> int:
    """Write the steps that lead to the best cell into the end of `steps`. Returns the first used.

    A step is a node or -1, a row of the branch or -1, and the node that it lies at or above.
    """
    place, v, j = len(steps), best.i, best.j
    while v >= 0:
        place, row = place - 1, -1
        if cells[offset[v] + j, MOVE] & MATCHED:
            j = row = j - 1
        steps[place, 0], steps[place, 1], steps[place, 2] = v, row, v
        while cells[offset[v] + j, MOVE] & INSERTED:
            place, j = place - 1, j - 1
            steps[place, 0], steps[place, 1], steps[place, 2] = -1, j, v
        v = parents[v]
    return place
