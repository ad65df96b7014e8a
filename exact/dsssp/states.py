"""The states of the exact methods, and the tree that their best moves spell.

A state has a digit for each sequence: how many of its names are placed, or its length if it has
ended or gone another way. From a state, either the sequences still together split in two, or they
pass one more node, where some of them place a name and the others pay for skipping it. A column
is such a node's contents: for each sequence a position, "absent", or "skips".
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from seqopt.exact.dsssp.words import EMPTY, Lexicon
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import lowest_bit
from seqopt.runtime.jit import inlined


class States(NamedTuple):
    """Sequence s, names[s, : lengths[s]], has a digit of weight stride[s] in a state's number.

    In a column's number it has one of weight column_stride[s]: a position, "absent" or "skips".
    Empty sequences are left out.
    """

    names: Array
    lengths: Array
    stride: Array
    column_stride: Array
    node_cost: int
    cost: Array  # of the best tree for what is left
    moves: Array  # the set that places names, or minus the set that splits off

    @classmethod
    def of(cls, lexicon: Lexicon) -> "States":
        present = [sequence for sequence in lexicon.sequences if len(sequence)]
        lengths = np.array(list(map(len, present)), np.int64)
        names = np.zeros((len(present), lengths.max(initial=0)), np.int64)
        for row, sequence in zip(names, present, strict=True):
            row[: len(sequence)] = sequence
        stride, column_stride = np.cumprod([1, *(lengths + 1)]), np.cumprod([1, *(lengths + 2)])
        cost, moves = np.zeros(stride[-1], np.int64), np.zeros(stride[-1], np.int32)
        return cls(names, lengths, stride, column_stride, lexicon.node_cost, cost, moves)


class Together(NamedTuple):
    """The sequences who[k] of the state at hand, at positions digit[k], and their subsets."""

    who: Array
    digit: Array
    members: Array  # the subset as a set of sequences
    advanced: Array  # what it adds to the state by placing names
    removed: Array  # what it adds to the state by leaving
    placed: Array  # what its names add to the column in which all skip

    @classmethod
    def empty(cls, m: int) -> "Together":
        return cls(*np.zeros((2, m), np.int64), *np.zeros((4, 1 << m), np.int64))


def column_count(instance: DSSSP) -> int:
    return math.prod(len(names) + 2 for names in instance.sequences if names)


def tree_of(
    states: States, lexicon: Lexicon, best_label: Callable[[list[int]], int]
) -> SummaryTree:
    """Follow the moves from the first state. `best_label` gives the word for a column's words."""
    present = [s for s, sequence in enumerate(lexicon.sequences) if len(sequence)]
    names, lengths, stride, moves = states.names, states.lengths, states.stride, states.moves
    parent: list[int] = []
    label: list[str] = []
    end = [ROOT] * len(lexicon.sequences)
    stack = [(0 * lengths, ROOT)]
    while stack:
        digits, node = stack.pop()
        if not (together := digits < lengths).any():
            continue
        move = int(moves[digits @ stride[:-1]])
        chosen = (abs(move) >> np.arange(len(present)) & 1).astype(np.bool_)
        if move < 0:
            stack += [(np.where(part, digits, lengths), node) for part in (~chosen, chosen)]
            continue
        column = [names[k, digits[k]] if chosen[k] else EMPTY for k in np.flatnonzero(together)]
        parent.append(node)
        label.append(lexicon.text[best_label(column)])
        for k in np.flatnonzero(chosen).tolist():
            end[present[k]] = len(label) - 1
        stack.append((digits + chosen, len(label) - 1))
    return SummaryTree(parent=parent, label=label, end=end)


@inlined
def list_together(states: States, state: int, together: Together) -> tuple[int, int]:
    """List the sequences with names left. Returns how many, and the column where they all skip."""
    count = all_skip = 0
    for s, length in enumerate(states.lengths):
        position = state % states.stride[s + 1] // states.stride[s]
        all_skip += states.column_stride[s] * (length + (position < length))
        if position < length:
            together.who[count], together.digit[count] = s, position
            count += 1
    return count, all_skip


@inlined
def list_subsets(states: States, together: Together, count: int) -> None:
    """Describe each subset of those together, from the subset without its lowest member."""
    who, digit, members, advanced, removed, placed = together
    for subset in range(1, 1 << count):
        k, rest = lowest_bit(np.uint64(subset)), subset & subset - 1
        s = who[k]
        left = states.lengths[s] - digit[k]
        members[subset] = members[rest] | 1 << s
        advanced[subset] = advanced[rest] + states.stride[s]
        removed[subset] = removed[rest] + states.stride[s] * left
        placed[subset] = placed[rest] - states.column_stride[s] * (left + 1)


@inlined
def write_column(names: Array, together: Together, subset: int, count: int, column: Array) -> None:
    """The subset places its next names, and the rest of those together place the empty word."""
    for k in range(count):
        column[k] = names[together.who[k], together.digit[k]] if subset >> k & 1 else EMPTY
