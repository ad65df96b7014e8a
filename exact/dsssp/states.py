"""The states of the exact methods, and the tree that their best moves spell.

A state holds a position in each sequence: how many of its names are placed, or its length if it
has ended or taken another branch. The other sequences are *active*. A move either splits them in
two, or passes one more node, where some place a name and the others pay for skipping it. A
*column* is such a node's contents: for each sequence a position, "absent", or "skips".
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from seqopt.exact.dsssp.words import EMPTY, Encoded
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import lowest_bit
from seqopt.runtime.jit import inlined


class States(NamedTuple):
    """The DP table over the non-empty sequences, of which number s is names[s, : lengths[s]].

    States and columns are numbered in mixed radix, with weights stride[s] and column_stride[s].
    """

    names: Array
    lengths: Array
    stride: Array
    column_stride: Array
    node_cost: int
    cost: Array  # of the best tree for what is left
    moves: Array  # the set that places names, or minus the set that splits off

    @classmethod
    def of(cls, encoded: Encoded) -> "States":
        present = [sequence for sequence in encoded.sequences if len(sequence)]
        lengths = np.array(list(map(len, present)), np.int64)
        names = np.zeros((len(present), lengths.max(initial=0)), np.int64)
        for row, sequence in zip(names, present, strict=True):
            row[: len(sequence)] = sequence
        stride = np.cumprod([1, *(lengths + 1)])
        column_stride = np.cumprod([1, *(lengths + 2)])
        cost, moves = np.zeros(stride[-1], np.int64), np.zeros(stride[-1], np.int32)
        return cls(names, lengths, stride, column_stride, encoded.node_cost, cost, moves)


class Active(NamedTuple):
    """The active sequences of the current state, their positions, and their subsets."""

    sequence: Array
    position: Array
    members: Array  # the subset as a set of sequences
    advanced: Array  # what it adds to the state by placing names
    removed: Array  # what it adds to the state by leaving
    placed: Array  # what its names add to the column in which all skip

    @classmethod
    def empty(cls, m: int) -> "Active":
        return cls(*np.zeros((2, m), np.int64), *np.zeros((4, 1 << m), np.int64))


def column_count(instance: DSSSP) -> int:
    return math.prod(len(names) + 2 for names in instance.sequences if names)


def tree_of(
    states: States, encoded: Encoded, best_label: Callable[[list[int]], int]
) -> SummaryTree:
    """The tree that the moves spell. `best_label` gives the word for a column's words."""
    present = [s for s, sequence in enumerate(encoded.sequences) if len(sequence)]
    names, lengths, stride, moves = states.names, states.lengths, states.stride, states.moves
    parent: list[int] = []
    label: list[str] = []
    end = [ROOT] * len(encoded.sequences)
    stack = [(0 * lengths, ROOT)]
    while stack:
        positions, node = stack.pop()
        if not (active := positions < lengths).any():
            continue
        move = int(moves[positions @ stride[:-1]])
        chosen = (abs(move) >> np.arange(len(present)) & 1).astype(np.bool_)
        if move < 0:
            stack += [(np.where(part, positions, lengths), node) for part in (~chosen, chosen)]
            continue
        column = [names[k, positions[k]] if chosen[k] else EMPTY for k in np.flatnonzero(active)]
        parent.append(node)
        label.append(encoded.text[best_label(column)])
        for k in np.flatnonzero(chosen).tolist():
            end[present[k]] = len(label) - 1
        stack.append((positions + chosen, len(label) - 1))
    return SummaryTree(parent=parent, label=label, end=end)


@inlined
def list_active(states: States, state: int, active: Active) -> tuple[int, int]:
    """List the active sequences. Returns how many, and the column where they all skip."""
    count = all_skip = 0
    for s, length in enumerate(states.lengths):
        position = state % states.stride[s + 1] // states.stride[s]
        all_skip += states.column_stride[s] * (length + (position < length))
        if position < length:
            active.sequence[count], active.position[count] = s, position
            count += 1
    return count, all_skip


@inlined
def list_subsets(states: States, active: Active, count: int) -> None:
    """Describe each subset of the active, from the subset without its lowest member."""
    sequence, position, members, advanced, removed, placed = active
    for subset in range(1, 1 << count):
        k, rest = lowest_bit(np.uint64(subset)), subset & subset - 1
        s = sequence[k]
        left = states.lengths[s] - position[k]
        members[subset] = members[rest] | 1 << s
        advanced[subset] = advanced[rest] + states.stride[s]
        removed[subset] = removed[rest] + states.stride[s] * left
        placed[subset] = placed[rest] - states.column_stride[s] * (left + 1)


@inlined
def write_column(names: Array, active: Active, subset: int, count: int, column: Array) -> None:
    """Write a column's words: the subset's next names, and the empty word for the rest."""
    for k in range(count):
        column[k] = names[active.sequence[k], active.position[k]] if subset >> k & 1 else EMPTY
