"""Subtree prune and regraft, the local search's move: cut sequences out and align them back in.

For a leaf that realigns one sequence; for an inner segment it moves a whole subtree. The
alignment runs on estimates, from one typical word for each node; the caller judges the outcome.
"""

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

# The columns of a summary: a node's typical word; how many sequences place a name there and how
# many skip; the names' distance to that word and to ""; a skip's cost; the node's cost.
WORD, PLACED, SKIPS, WITHIN, DELETED, SKIPPING, COST = range(7)
# The columns of a cell, and the bits of its move.
SAVING, MOVE = range(2)
MATCHED, INSERTED = 1, 2


class Graft(NamedTuple):
    """The summaries of a tree's nodes, parents first, and of the branch to be aligned into it."""

    nodes: Array
    parents: Array
    branch: Array
    node_cost: int
    x_drop: int
    discount: float  # on the distance of two words, since their median may be closer to both


class Windows(NamedTuple):
    """Each node's range of unpruned cells, from low[v] to high[v]. Index -1 is the root's.

    Cell offset[v] + j aligns the path down to node v with j rows of the branch.
    """

    offset: Array
    low: Array
    high: Array
    peak: Array  # the greatest saving on the path down to v


def graft(
    rest: Segment, branch: Segment, encoded: Encoded, x_drop: int, discount: float, budget: Budget
) -> Segment:
    """The tree with the branch's sequences aligned into it, wherever that saves most."""
    segments, above = [rest], [-1]
    for number, segment in enumerate(segments):
        if segment.children:
            segments += segment.children
            above += [number] * len(segment.children)
    summaries = [_summary(s, encoded) if s.summary is None else s.summary for s in segments]
    starts = np.cumsum([0, *map(len, summaries)])
    # Only a leaf and the root can be without nodes, so a parent's last node is a real one or -1.
    parents, filled = np.arange(starts[-1]) - 1, np.flatnonzero(np.diff(starts))
    parents[starts[filled]] = starts[np.array(above)[filled] + 1] - 1
    sides = np.concatenate(summaries), parents, _summary(branch, encoded)
    pairs = _align(encoded.words, Graft(*sides, encoded.node_cost, x_drop, discount), budget.flag)
    budget.checkpoint()

    # Each pair is (node, row of the branch, the node that it lies at or above).
    owners = np.searchsorted(starts, pairs[:, 2], "right") - 1
    number = owners[-1] if len(pairs) else 0
    passed = pairs[-1, 0] + 1 - starts[number] if len(pairs) else 0
    children = [segments[number].from_row(passed), branch.from_row((pairs[:, 1] >= 0).sum())]
    while True:
        current, own = segments[number], pairs[owners == number, :2]
        own[own[:, 0] >= 0, 0] -= starts[number]
        merged = side_by_side(current, branch, own).over(children)
        number = above[number]
        if number < 0:
            return merged
        children = [merged if child is current else child for child in segments[number].children]


def cut(root: Segment, moved: Segment) -> tuple[Segment, Segment]:
    """The tree without the moved sequences, and their own tree."""
    path = [root]
    while path[-1] is not moved:
        path.append(next(c for c in path[-1].children if moved.members[0] in c.members))
    rest: list[Segment] = []
    branch = moved
    for upper, lower in zip(path[-2::-1], path[:0:-1], strict=True):
        leaving = np.isin(upper.members, moved.members)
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
    """Each node's summary. Its typical word is the hint, or the best of a few of its names."""
    summary, names = np.empty((len(cells), 7), np.int64), np.empty(cells.shape[1], np.int64)
    for r in range(len(cells)):
        placed = deleted = 0
        for word in cells[r]:
            if word != EMPTY:
                names[placed] = word
                placed += 1
                deleted += edit_cost(words, word, EMPTY)
        within, word = best_word(words, names[:placed], hints[r], 4 if placed < 8 else 0)
        node = summary[r]
        node[WORD], node[PLACED], node[SKIPS] = word, placed, len(names) - placed
        node[WITHIN], node[DELETED], node[SKIPPING] = within, deleted, edit_cost(words, EMPTY, word)
        node[COST] = min(within + node[SKIPS] * node[SKIPPING], deleted)
    return summary


@inlined
def _skip_cost(node: Array, other: Array) -> int:
    """What it adds to a node if all who pass the other one skip it."""
    skips = node[SKIPS] + other[PLACED] + other[SKIPS]
    return min(min(node[WITHIN] + skips * node[SKIPPING], node[DELETED]) - node[COST], INFINITE)


@inlined
def _merge_cost(words: Words, a: Array, b: Array, discount: float) -> int:
    """An estimate of what it adds to two nodes to be one, with the fuller one's word or none."""
    if a[PLACED] < b[PLACED]:
        a, b = b, a
    apart = b[PLACED] * edit_cost(words, b[WORD], a[WORD])
    if a[PLACED] > 1 and apart < INFINITE:
        apart = int(apart * discount)
    labelled = a[WITHIN] + b[WITHIN] + apart + (a[SKIPS] + b[SKIPS]) * a[SKIPPING]
    return min(min(labelled, a[DELETED] + b[DELETED]) - a[COST] - b[COST], INFINITE)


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
            merging = _merge_cost(words, node, branch[j - 1], graft.discount)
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
