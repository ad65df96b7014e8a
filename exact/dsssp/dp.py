"""The plain exact DP: every state, with the best label of every column that could matter."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from seqopt.exact.dsssp.median import median
from seqopt.exact.dsssp.states import (
    States,
    Together,
    column_count,
    list_subsets,
    list_together,
    tree_of,
    write_column,
)
from seqopt.exact.dsssp.words import INFINITE, Lexicon, Words, distance_table
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.problems.dsssp.tree import SummaryTree
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.limits import refuse_past_fixed

MOST_COLUMNS = 200_000_000


class Columns(NamedTuple):
    """What is known of the columns' best labels."""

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


def optimal_tree(lexicon: Lexicon, budget: Budget) -> SummaryTree:
    refuse_past_fixed(count := column_count(lexicon.instance), MOST_COLUMNS, "columns")
    states, inputs = States.of(lexicon), np.arange(0 if lexicon.any_label else lexicon.input_words)
    table, m = distance_table(lexicon.words, inputs, inputs, budget), len(states.lengths)
    columns = Columns(
        np.full(count, -1), table, np.empty(len(table), np.int64), np.empty(m, np.int64)
    )
    _fill(lexicon.words, states, columns, Together.empty(m), budget.flag)
    budget.checkpoint()
    return tree_of(states, lexicon, partial(_best_label, lexicon, table, budget))


def _best_label(lexicon: Lexicon, table: Array, budget: Budget, column: Sequence[int]) -> int:
    if not lexicon.any_label:
        return int(table[list(column)].sum(axis=0).argmin())
    _, letters = median(lexicon.words, np.array(column, np.int64), budget.flag)
    budget.checkpoint()
    return lexicon.add(letters)


@kernel
def _fill(words: Words, states: States, columns: Columns, together: Together, flag: Array) -> None:
    """Find each state's cost and best move. Every move leads to later states, which are done."""
    cost, known, column = states.cost, columns.cost, columns.words
    for state in range(len(cost) - 2, -1, -1):
        if is_raised(flag):
            break
        count, all_skip = list_together(states, state, together)
        list_subsets(states, together, count)
        best, move = _best_split(cost, state, together, count)
        for subset in range((1 << count) - 1, 0, -1):
            offer = states.node_cost + cost[state + together.advanced[subset]]
            if offer >= best:
                continue  # even a free label would not help
            index = all_skip + together.placed[subset]
            if known[index] < 0:
                write_column(states.names, together, subset, count, column)
                if len(columns.table):
                    known[index] = _best_input_cost(columns, count)
                else:
                    known[index] = median(words, column[:count], flag)[0]
            if offer + known[index] < best:
                best, move = offer + known[index], together.members[subset]
        cost[state], states.moves[state] = best, move


@inlined
def _best_split(cost: Array, state: int, together: Together, count: int) -> tuple[int, int]:
    """The cost and move of the best split in two. Odd subsets alone meet each split once."""
    everyone, removed = (1 << count) - 1, together.removed
    best, move = 4 * INFINITE, 0
    for subset in range(1, everyone, 2):
        offer = cost[state + removed[subset]] + cost[state + removed[everyone ^ subset]]
        if offer < best:
            best, move = offer, -together.members[subset]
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
