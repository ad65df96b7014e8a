"""A summary tree with its unbranched runs folded, in the terminal and in a plot."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from rich.text import Text

from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.runtime.counts import counted
from seqopt.views.symbols import WHOLE_ELSEWHERE, clipped

# What stays legible: lines and indents in the terminal, and labelled nodes in a plot.
MOST_LINES = 250
DEEPEST_INDENT = 20
MOST_LABELLED = 60


class Stretch(NamedTuple):
    """A chain of nodes down to a fork or a sequence's end. `above` is its parent's index."""

    nodes: list[int]
    above: int
    depth: int
    is_last: bool


def stretches(tree: SummaryTree) -> list[Stretch]:
    """The tree's stretches in preorder, starting with the sentinel."""
    children, ending = tree.children(), tree.endings()
    found: list[Stretch] = []
    stack = [Stretch([ROOT], -1, -1, True)]
    while stack:
        found.append(stretch := stack.pop())
        nodes = stretch.nodes
        while nodes[-1] != ROOT and nodes[-1] not in ending and len(children[nodes[-1]]) == 1:
            nodes.append(children[nodes[-1]][0])
        below, depth = children[nodes[-1]], stretch.depth + len(nodes)
        stack += [Stretch([v], len(found) - 1, depth, v == below[-1]) for v in reversed(below)]
    return found


def lines(instance: DSSSP, tree: SummaryTree, width: int) -> Iterator[Text]:
    found, ending = stretches(tree), tree.endings()
    depth = max(stretch.depth + len(stretch.nodes) for stretch in found)
    yield Text(f"tree         {counted(len(tree.parent), 'node')}, depth {depth:,}\n")
    indents: list[list[str]] = []
    for stretch in found[:MOST_LINES]:
        indent = indents[stretch.above] if indents else []
        prefix = "…" if len(indent) > DEEPEST_INDENT else ""
        prefix += "".join(indent[-DEEPEST_INDENT:])
        prefix += ("└ " if stretch.is_last else "├ ") if indents else ""
        indents.append([*indent, "  " if stretch.is_last else "│ "] if indents else [])
        numbers = ", ".join(map(str, ending.get(stretch.nodes[-1], [])))
        mark = f"  ← sequence {numbers}" if numbers else ""
        text = _folded(tree, stretch.nodes, width - len(prefix) - len(mark))
        yield Text.assemble((prefix, "dim"), text, (mark, "bold cyan"))
    if len(found) > MOST_LINES:
        yield Text(f"… (cut off here; {WHOLE_ELSEWHERE})")


def _label(tree: SummaryTree, node: int, most: int) -> str:
    return "•" if node == ROOT else clipped(tree.label[node], most) or "ε"


def _folded(tree: SummaryTree, nodes: list[int], room: int) -> str:
    whole = " → ".join(_label(tree, node, 40) for node in nodes[:50])
    if len(nodes) <= 2 or (len(whole) <= room and len(nodes) <= 50):
        return whole
    first, last = (_label(tree, node, max((room - 16) // 2, 8)) for node in (nodes[0], nodes[-1]))
    return f"{first} ‹{len(nodes) - 2:,} more› {last}"


def draw(instance: DSSSP, tree: SummaryTree, figure: Any) -> None:
    """Draw the tree from left to right, with its labels if it is small."""
    found, ending = stretches(tree), tree.endings()
    rows = _rows(found)
    depth = max(stretch.depth + len(stretch.nodes) for stretch in found)
    labelled = len(tree.parent) <= MOST_LABELLED and depth <= 14
    widest = max(map(len, tree.label), default=1)
    step = 0.35 + 0.075 * min(widest, 14)
    figure.set_size_inches(
        max(6, step * (depth + 2)) if labelled else 10,
        min(2 + (max(rows) + 1) * (0.5 if labelled else 0.14), 30),
    )
    axes = figure.subplots()
    box = {"boxstyle": "round,pad=0.25", "fc": "white", "ec": "#0b62a4"}
    place = {"xytext": (0, 11), "ha": "center"} if labelled else {"xytext": (4, 0), "va": "center"}
    for stretch, y in zip(found, rows, strict=True):
        bottom, start = stretch.depth + len(stretch.nodes), max(stretch.depth, 0)
        bend = start + 0.5 if labelled and stretch.above >= 0 else start
        y_above = rows[stretch.above] if stretch.above >= 0 else y
        axes.plot([start, bend, bend, bottom], [y_above, y_above, y, y], color="#0b62a4", lw=1.1)
        for x, node in enumerate(stretch.nodes if labelled else (), stretch.depth + 1):
            axes.text(x, y, _label(tree, node, 14), ha="center", va="center", fontsize=8, bbox=box)
        if numbers := ending.get(stretch.nodes[-1]):
            text = ", ".join(map(str, numbers))
            axes.annotate(
                text, (bottom, y), textcoords="offset points", color="C3", fontsize=8, **place
            )
            axes.plot(bottom, y, ".", color="C3")
    axes.set(yticks=[], ylim=(max(rows) + 0.7, -0.7), xlim=(-0.6, depth * 1.03 + 0.6))
    axes.set_xlabel("depth (red: the sequences that end at a node)")
    axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    axes.spines[["top", "right", "left"]].set_visible(False)


def _rows(found: list[Stretch]) -> list[float]:
    """The height of each stretch. A fork sits midway between its outer branches."""
    forks = {stretch.above for stretch in found}
    leaves = [k for k in range(len(found)) if k not in forks]
    spans: list[list[float]] = [[] for _ in found]
    for row, k in enumerate(leaves):
        spans[k].append(row)
    for k in range(len(found) - 1, 0, -1):
        spans[found[k].above].append((min(spans[k]) + max(spans[k])) / 2)
    return [(min(span) + max(span)) / 2 for span in spans]
