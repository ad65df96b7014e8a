"""Recursive best-first search for the optimal tree, which computes medians only on demand.

A first pass solves all of `states` with a bound from pairs in place of each column's cost. That
gives each state an admissible heuristic. The search then follows the best moves, and raises the
bounds until the best move of each state on its way is exact.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from seqopt.exact.dsssp.pairs import with_median_prices
from seqopt.exact.dsssp.states import Active, States, list_active, list_subsets, write_column
from seqopt.exact.dsssp.words import EMPTY, INFINITE, Encoded, distance_table
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import is_raised, lowest_bit, popcount
from seqopt.runtime.jit import called, inlined, kernel
from seqopt.runtime.reporter import Reporter

NEVER = 8 * INFINITE
STATE, LIMIT = range(2)
SCANS_PER_SLICE = 1_000_000  # round; between slices the dual bound is reported
# Takes a column's words and a cutoff. Returns (its cost, True), or (a bound >= cutoff, False).
Pricer = Callable[[list[int], int], tuple[int, bool]]


class Prices(NamedTuple):
    """The columns' costs: known[c] is 1 + the cost, or minus a lower bound, or 0 if unknown."""

    pairs: Array  # the cost of each two words' median
    edit_step: int  # a column's cost is a multiple of this
    known: Array
    pair_sums: Array  # scratch: for each subset of the active sequences, the sum over its pairs
    deletion_sums: Array  # and over its words, each paired with the empty one
    words: Array


class Choice(NamedTuple):
    """A state's best move by the bounds so far. `subset` is negative for a split."""

    total: int  # a lower bound on the state's cost
    second: int  # the same for the second-best move
    subset: int
    column: int
    size: int  # the number of active sequences


def best_moves(encoded: Encoded, most: int, price: Pricer, reporter: Reporter) -> States | None:
    """The states, with the moves of an optimal tree, if its error is at most `most`."""
    states, inputs = States.of(encoded), np.arange(encoded.input_words)
    m = len(states.lengths)
    active, subsets = Active.empty(m), np.zeros((2, 1 << m), np.int64)
    pairs = distance_table(with_median_prices(encoded.words), inputs, inputs, reporter)
    # Untouched pages cost nothing.
    known = np.zeros(states.column_stride[-1], np.int64)
    prices = Prices(pairs, encoded.edit_step, known, subsets[0], subsets[1], np.zeros(m, np.int64))
    _fill_heuristic(states, prices, active, reporter.flag)
    stack = np.zeros((states.lengths.sum() + m + 2, 2), np.int64)
    height = 1 if m else 0
    stack[0, LIMIT] = most
    while True:
        reporter.checkpoint()
        reporter.prove(min(int(states.cost[0]), most + 1))
        if not height:
            return states if states.cost[0] <= most else None
        height, column, count, cutoff = _descend(
            states, prices, active, stack, height, reporter.flag
        )
        if count:
            value, is_exact = price(prices.words[:count].tolist(), cutoff)
            known[column] = value + 1 if is_exact else -value


@kernel
def _fill_heuristic(states: States, prices: Prices, active: Active, flag: Array) -> None:
    """Give each state its first lower bound, from the last state back."""
    for state in range(len(states.cost) - 2, -1, -1):
        if is_raised(flag):
            break
        states.cost[state] = _choose(states, prices, active, state, False).total


@kernel
def _descend(
    states: States, prices: Prices, active: Active, stack: Array, height: int, flag: Array
) -> tuple[int, int, int, int]:
    """Work on the top state until it is solved or its bound passes its limit.

    A solved state has a move. Returns the stack's height, and any column to price: its number,
    how many words it has, and the cost from which on it is no longer the best move.
    """
    for _ in range(SCANS_PER_SLICE):
        if height == 0 or is_raised(flag):
            break
        state, limit = stack[height - 1, STATE], stack[height - 1, LIMIT]
        choice = _choose(states, prices, active, state, True)
        states.cost[state] = max(states.cost[state], choice.total)
        if choice.total > limit:
            height -= 1
            continue
        slack = min(limit, choice.second) - choice.total
        child = _unsolved_child(states, active, state, choice)
        if child >= 0:
            stack[height, STATE], stack[height, LIMIT] = child, states.cost[child] + slack
            height += 1
        elif choice.subset > 0 and choice.size > 1 and prices.known[choice.column] <= 0:
            write_column(states.names, active, choice.subset, choice.size, prices.words)
            after = states.cost[state + active.advanced[choice.subset]]
            bound = choice.total - states.node_cost - after
            return height, choice.column, choice.size, bound + slack + 1
        else:
            members = active.members[abs(choice.subset)]
            states.moves[state] = members if choice.subset > 0 else -members
            height -= 1
    return height, 0, 0, 0


@inlined
def _unsolved_child(states: States, active: Active, state: int, choice: Choice) -> int:
    """A state that the move leads to and that has no move yet, or -1. The last state needs none."""
    if choice.subset > 0:
        first = second = state + active.advanced[choice.subset]
    else:
        first = state + active.removed[-choice.subset]
        second = state + active.removed[(1 << choice.size) - 1 + choice.subset]
    for child in (first, second):
        if states.moves[child] == 0 and child != len(states.moves) - 1:
            return child
    return -1


@called
def _choose(states: States, prices: Prices, active: Active, state: int, in_full: bool) -> Choice:
    """The state's best move. Only `in_full` uses known prices and finds the second best."""
    count, all_skip = list_active(states, state, active)
    list_subsets(states, active, count)
    cost, everyone, best, second, chosen = states.cost, (1 << count) - 1, NEVER, NEVER, 0
    for subset in range(1, everyone, 2):
        total = (
            cost[state + active.removed[subset]] + cost[state + active.removed[everyone ^ subset]]
        )
        second = min(second, max(best, total))
        if total < best:
            best, chosen = total, -subset
    _sum_pairs(states, prices, active, count)
    for subset in range(everyone, 0, -1):
        total = states.node_cost + cost[state + active.advanced[subset]]
        if total >= (second if in_full else best):
            continue  # even a free label would not help
        known = prices.known[all_skip + active.placed[subset]] if in_full else 0
        total += known - 1 if known > 0 else max(-known, _column_bound(prices, subset, count))
        second = min(second, max(best, total))
        if total < best:
            best, chosen = total, subset
    return Choice(best, second, chosen, all_skip + active.placed[abs(chosen)], count)


@inlined
def _sum_pairs(states: States, prices: Prices, active: Active, count: int) -> None:
    """Fill each subset's two sums, from those of the subset without its lowest member."""
    words = prices.words
    write_column(states.names, active, (1 << count) - 1, count, words)
    for subset in range(1, 1 << count):
        word, rest = words[lowest_bit(np.uint64(subset))], subset & subset - 1
        prices.deletion_sums[subset] = prices.deletion_sums[rest] + prices.pairs[EMPTY, word]
        prices.pair_sums[subset] = prices.pair_sums[rest]
        while rest:
            prices.pair_sums[subset] += prices.pairs[word, words[lowest_bit(np.uint64(rest))]]
            rest &= rest - 1


@inlined
def _column_bound(prices: Prices, subset: int, count: int) -> int:
    """A lower bound on a column's cost: a sum over pairs, with no word's weights above 1.

    The names are paired evenly with the skips, and then with each other for the weight left.
    """
    placed = popcount(np.uint64(subset))
    matched, partners = min(count - placed, placed), max(placed - 1, 1)
    total = matched * partners * prices.deletion_sums[subset]
    total += (placed - matched) * prices.pair_sums[subset]
    return -(-total // (placed * partners * prices.edit_step)) * prices.edit_step
