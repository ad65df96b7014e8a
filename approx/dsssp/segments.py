"""A summary tree as unbranched segments, each with the names that its nodes hold."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from seqopt.exact.dsssp.words import Encoded
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.codes import Array

Members = frozenset[int]


@dataclass(eq=False)
class Segment:
    """A chain of nodes without a fork, and the sequences (`members`) that pass it.

    cells[r, k] is the word that members[k] places at node r, or 0 if it skips it. `hints` holds a
    likely label for each node. Each sequence has its own leaf, without nodes if it ends further
    up. Segments are never changed once made, so trees share them.
    """

    members: Array
    cells: Array
    hints: Array
    children: list["Segment"] = field(default_factory=list)
    summary: Any = None  # cached by `regraft`
    labelling: Any = None  # cached by `labels`
    voted: Any = None  # cached by `voting`

    @classmethod
    def of_sequence(cls, number: int, words: Array) -> "Segment":
        return cls(np.array([number]), words[:, None].copy(), words)

    def __len__(self) -> int:
        return len(self.cells)

    @cached_property
    def member_set(self) -> Members:
        return frozenset(self.members.tolist())

    def path_to(self, members: Members) -> list["Segment"]:
        """The segments that all these sequences pass, from this one down."""
        path = [self]
        while holders := [child for child in path[-1].children if members <= child.member_set]:
            path += holders
        return path

    def from_row(self, first: int) -> "Segment":
        return Segment(self.members, self.cells[first:], self.hints[first:], self.children)

    def restricted(self, keep: Array) -> "Segment":
        """A childless copy with only these members, and the nodes that they use."""
        cells = self.cells[:, keep]
        used = cells.any(axis=1)
        return Segment(self.members[keep], np.ascontiguousarray(cells[used]), self.hints[used])

    def over(self, children: Iterable["Segment"]) -> "Segment":
        """These nodes above new children. An only child is fused in; so is an empty fork."""
        below = []
        for child in children:
            below += child.children if child.children and not len(child) else [child]
        if len(below) != 1:
            return Segment(self.members, self.cells, self.hints, below)
        (child,) = below
        order = np.argsort(self.members)[np.argsort(np.argsort(child.members))]
        cells = np.vstack([self.cells[:, order], child.cells])
        return Segment(child.members, cells, np.append(self.hints, child.hints), child.children)

    def walk(
        self, enters: Callable[["Segment"], bool] = lambda _: True
    ) -> Iterator[tuple["Segment", "Segment | None"]]:
        """Every segment with its parent, parents first, but only the subtrees that it `enters`."""
        stack: list[tuple[Segment, Segment | None]] = [(self, None)] if enters(self) else []
        while stack:
            yield (pair := stack.pop())
            stack += [(child, pair[0]) for child in reversed(pair[0].children) if enters(child)]


def leaves_of(encoded: Encoded) -> list[Segment]:
    return [Segment.of_sequence(s, words) for s, words in enumerate(encoded.sequences)]


def side_by_side(first: Segment, second: Segment, rows: Array) -> Segment:
    """Two segments merged. Node r takes row rows[r, 0] and row rows[r, 1]; -1 skips."""
    members, split = np.concatenate([first.members, second.members]), len(first.members)
    cells = np.zeros((len(rows), len(members)), np.int64)
    hints = np.zeros((2, len(rows)), np.int64)
    parts = cells[:, :split], cells[:, split:]
    for side, segment in enumerate((first, second)):
        used = rows[:, side] >= 0
        own = rows[used, side]
        parts[side][used], hints[side, used] = segment.cells[own], segment.hints[own]
    larger_first = (parts[0] > 0).sum(axis=1) >= (parts[1] > 0).sum(axis=1)
    return Segment(members, cells, np.where(larger_first, hints[0], hints[1]))


def as_tree(root: Segment, encoded: Encoded, labels: Callable[[Segment], Any]) -> SummaryTree:
    parent: list[int] = []
    label: list[str] = []
    end, bottom = [ROOT] * len(root.members), {id(None): ROOT}
    for segment, above in root.walk():
        node = bottom[id(above)]
        for row, word in zip(segment.cells, labels(segment), strict=True):
            parent.append(node)
            label.append(encoded.text[word])
            node = len(label) - 1
            for member in segment.members[row > 0].tolist():
                end[member] = node
        bottom[id(segment)] = node
    return SummaryTree(parent=parent, label=label, end=end)
