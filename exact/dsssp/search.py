"""Best-first search for the optimal tree, in which only the columns in play get their best label.

A first sweep solves all states with a bound from pairs in place of each column's cost, so each
state starts with a lower bound. The search then follows the best moves, and raises those bounds
until the best move of each state on its way is exact.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from seqopt.exact.dsssp.pairs import between
from seqopt.exact.dsssp.states import States, Together, list_subsets, list_together, write_column
from seqopt.exact.dsssp.words import EMPTY, INFINITE, Lexicon, distance_table
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import is_raised, lowest_bit, popcount
from seqopt.runtime.jit import called, inlined, kernel
from seqopt.runtime.reporter import Reporter

NEVER = 8 * INFINITE
STATE, LIMIT = range(2)
SCANS_PER_SLICE = 1_000_000
# Given a column's words and a cutoff: its cost if that is less, or else a bound of at least that;
# and whether the number is the cost.
Pricer = Callable[[list[int], int], tuple[int, bool]]


class Prices(NamedTuple):
    """known[c] is 1 + column c's cost, or minus a bound on it, or 0. The rest is scratch."""

    pairs: Array  # the cost of each two words' median
    edit_step: int  # a column's cost is a multiple of this
    known: Array
    inside: Array  # for each subset of those together, the sum over its pairs
    erased: Array  # and over its words, each paired with the empty one
    words: Array


class Choice(NamedTuple):
    """A state's best move by the bounds so far. `subset` is negative for a split."""

    offer: int
    second: int
    subset: int
    column: int
    size: int


def best_moves(lexicon: Lexicon, most: int, price: Pricer, reporter: Reporter) -> States | None:
    """The states, with the moves of an optimal tree, if its error is at most `most`."""
    states, inputs = States.of(lexicon), np.arange(lexicon.input_words)
    together, subsets = Together.empty(m := len(states.lengths)), np.zeros((2, 1 << m), np.int64)
    pairs = distance_table(between(lexicon.words), inputs, inputs, reporter)
    # Untouched pages cost nothing.
    known = np.zeros(states.column_stride[-1], np.int64)
    prices = Prices(pairs, lexicon.edit_step, known, subsets[0], subsets[1], np.zeros(m, np.int64))
    _sweep(states, prices, together, reporter.flag)
    stack, height = np.zeros((states.lengths.sum() + m + 2, 2), np.int64), int(m > 0)
    stack[0, LIMIT] = most
    while True:
        reporter.checkpoint()
        reporter.prove(min(int(states.cost[0]), most + 1))
        if not height:
            return states if states.cost[0] <= most else None
        height, column, count, cutoff = _tighten(
            states, prices, together, stack, height, reporter.flag
        )
        if count:
            value, is_exact = price(prices.words[:count].tolist(), cutoff)
            known[column] = value + 1 if is_exact else -value


@kernel
def _sweep(states: States, prices: Prices, together: Together, flag: Array) -> None:
    """Every move leads to later states, which are done."""
    for state in range(len(states.cost) - 2, -1, -1):
        if is_raised(flag):
            break
        states.cost[state] = _choose(states, prices, together, state, False).offer


@kernel
def _tighten(
    states: States, prices: Prices, together: Together, stack: Array, height: int, flag: Array
) -> tuple[int, int, int, int]:
    """Work on the top state until it is solved or its bound passes its limit.

    A solved state has a move. Returns the height, and any column that needs a price: its number,
    how many words it has, and the cost from which on it is no longer the best move.
    """
    for _ in range(SCANS_PER_SLICE):
        if height == 0 or is_raised(flag):
            break
        state, limit = stack[height - 1, STATE], stack[height - 1, LIMIT]
        choice = _choose(states, prices, together, state, True)
        states.cost[state] = max(states.cost[state], choice.offer)
        if choice.offer > limit:
            height -= 1
            continue
        slack, child = (
            min(limit, choice.second) - choice.offer,
            _unsolved_child(states, together, state, choice),
        )
        if child >= 0:
            stack[height, STATE], stack[height, LIMIT] = child, states.cost[child] + slack
            height += 1
        elif choice.subset > 0 and choice.size > 1 and prices.known[choice.column] <= 0:
            write_column(states.names, together, choice.subset, choice.size, prices.words)
            after = states.cost[state + together.advanced[choice.subset]]
            bound = choice.offer - states.node_cost - after
            return height, choice.column, choice.size, bound + slack + 1
        else:
            members = together.members[abs(choice.subset)]
            states.moves[state] = members if choice.subset > 0 else -members
            height -= 1
    return height, 0, 0, 0


@inlined
def _unsolved_child(states: States, together: Together, state: int, choice: Choice) -> int:
    """A state that the move leads to and that has no move yet, or -1. The last state needs none."""
    if choice.subset > 0:
        first = second = state + together.advanced[choice.subset]
    else:
        first = state + together.removed[-choice.subset]
        second = state + together.removed[(1 << choice.size) - 1 + choice.subset]
    for child in (first, second):
        if states.moves[child] == 0 and child != len(states.moves) - 1:
            return child
    return -1


@called
def _choose(
    states: States, prices: Prices, together: Together, state: int, in_full: bool
) -> Choice:
    """Only `in_full` does it use the known prices, and find the second-best offer."""
    count, all_skip = list_together(states, state, together)
    list_subsets(states, together, count)
    cost, everyone, best, second, chosen = states.cost, (1 << count) - 1, NEVER, NEVER, 0
    for subset in range(1, everyone, 2):
        offer = (
            cost[state + together.removed[subset]]
            + cost[state + together.removed[everyone ^ subset]]
        )
        second = min(second, max(best, offer))
        if offer < best:
            best, chosen = offer, -subset
    _sum_pairs(states, prices, together, count)
    for subset in range(everyone, 0, -1):
        offer = states.node_cost + cost[state + together.advanced[subset]]
        if offer >= (second if in_full else best):
            continue  # even a free label would not help
        known = prices.known[all_skip + together.placed[subset]] if in_full else 0
        offer += known - 1 if known > 0 else max(-known, _column_bound(prices, subset, count))
        second = min(second, max(best, offer))
        if offer < best:
            best, chosen = offer, subset
    return Choice(best, second, chosen, all_skip + together.placed[abs(chosen)], count)


@inlined
def _sum_pairs(states: States, prices: Prices, together: Together, count: int) -> None:
    """Each subset's sums, from those of the subset without its lowest member."""
    words = prices.words
    write_column(states.names, together, (1 << count) - 1, count, words)
    for subset in range(1, 1 << count):
        word, rest = words[lowest_bit(np.uint64(subset))], subset & subset - 1
        prices.erased[subset] = prices.erased[rest] + prices.pairs[EMPTY, word]
        prices.inside[subset] = prices.inside[rest]
        while rest:
            prices.inside[subset] += prices.pairs[word, words[lowest_bit(np.uint64(rest))]]
            rest &= rest - 1


@inlined
def _column_bound(prices: Prices, subset: int, count: int) -> int:
    """A weighted sum of pairs in which no word has a weight above 1, rounded up to a step.

    The names are paired evenly with the skips, and then with each other for the weight left.
    """
    placed = popcount(np.uint64(subset))
    matched, partners = min(count - placed, placed), max(placed - 1, 1)
    total = matched * partners * prices.erased[subset] + (placed - matched) * prices.inside[subset]
    return -(-total // (placed * partners * prices.edit_step)) * prices.edit_step
