"""The plain exact DP over all of `states`, with a best label for each column that matters."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from seqopt.exact.dsssp.median import median
from seqopt.exact.dsssp.states import (
    Active,
    States,
    column_count,
    list_active,
    list_subsets,
    tree_of,
    write_column,
)
from seqopt.exact.dsssp.words import INFINITE, Encoded, Words, input_label_table
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.problems.dsssp.tree import SummaryTree
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.limits import refuse_past_fixed

MOST_COLUMNS = 200_000_000  # 8 bytes each: 1.6 GB


class Columns(NamedTuple):
    """A cache of the cost of each column's best label."""

    cost: Array  # of the column's best label, or -1 until that is needed
    table: Array  # the distances between input words; empty if any label is allowed
    totals: Array  # scratch for each input word's cost as the label
    words: Array  # scratch for the column's words


def dp_steps(instance: DSSSP) -> int:
    """An estimate of the work: the transitions, and a best label for every column."""
    sequences = [names for names in instance.sequences if names]
    transitions = math.prod(2 * len(names) + 1 for names in sequences)
    if instance.labels == "input":
        columns = math.prod(len(names) + 2 for names in sequences)
        names = len(instance.names)
        return 4 * transitions + columns * names * len(sequences) // 4 + 100 * names**2
    choices = len(set("".join(instance.names))) + 1 if instance.costs else len(sequences)
    cells = math.prod(sum(2 * len(name) + 1 for name in names) + 2 for names in sequences)
    return 4 * transitions + cells * choices


def optimal_tree(encoded: Encoded, budget: Budget) -> SummaryTree:
    count = column_count(encoded.instance)
    refuse_past_fixed(count, MOST_COLUMNS, "columns")
    states, table = States.of(encoded), input_label_table(encoded, budget)
    m, totals = len(states.lengths), np.empty(len(table), np.int64)
    columns = Columns(np.full(count, -1), table, totals, np.empty(m, np.int64))
    fill_states(encoded.words, states, columns, Active.empty(m), budget.flag)
    budget.checkpoint()
    return tree_of(states, encoded, partial(_best_label, encoded, table, budget))


def _best_label(encoded: Encoded, table: Array, budget: Budget, column: Sequence[int]) -> int:
    if not encoded.any_label:
        return int(table[list(column)].sum(axis=0).argmin())
    _, letters = median(encoded.words, np.array(column, np.int64), budget.flag)
    budget.checkpoint()
    return encoded.add(letters)


@kernel
def fill_states(
    words: Words, states: States, columns: Columns, active: Active, flag: Array
) -> None:
    """Find each state's cost and best move, from the last state back."""
    cost, known, column = states.cost, columns.cost, columns.words
    for state in range(len(cost) - 2, -1, -1):
        if is_raised(flag):
            break
        count, all_skip = list_active(states, state, active)
        list_subsets(states, active, count)
        best, move = _best_split(cost, state, active, count)
        for subset in range((1 << count) - 1, 0, -1):
            total = states.node_cost + cost[state + active.advanced[subset]]
            if total >= best:
                continue  # even a free label would not help
            index = all_skip + active.placed[subset]
            if known[index] < 0:
                write_column(states.names, active, subset, count, column)
                if len(columns.table):
                    known[index] = _best_input_cost(columns, count)
                else:
                    known[index] = median(words, column[:count], flag)[0]
            if total + known[index] < best:
                best, move = total + known[index], active.members[subset]
        cost[state], states.moves[state] = best, move


@inlined
def _best_split(cost: Array, state: int, active: Active, count: int) -> tuple[int, int]:
    """The cost and move of the best split in two. Odd subsets alone meet each split once."""
    everyone, removed = (1 << count) - 1, active.removed
    best, move = 4 * INFINITE, 0
    for subset in range(1, everyone, 2):
        total = cost[state + removed[subset]] + cost[state + removed[everyone ^ subset]]
        if total < best:
            best, move = total, -active.members[subset]
    return best, move


@inlined
def _best_input_cost(columns: Columns, count: int) -> int:
    """The cost of the best input word as the label for the first `count` of the column's words."""
    totals = columns.totals
    for label in range(len(totals)):
        totals[label] = 0
    for word in columns.words[:count]:
        for label in range(len(totals)):
            totals[label] += columns.table[word, label]
    best = INFINITE
    for total in totals:
        best = min(best, total)
    return best
