"""The DP for K distinct paths, for Max-Min and for Max-Sum.

It is run with a growing cap on the states of a layer. A capped run can only find solutions; a run
that never meets its cap is the whole DP, and so also proves that there is none.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seqopt.exact.diverse.expand import (
    Goal,
    Move,
    Question,
    States,
    Successors,
    expand,
    undominated,
)
from seqopt.exact.diverse.outlook import Outlook
from seqopt.exact.hash_table import hash_table
from seqopt.instances.graphs.core import Core, least_distance, total_distance
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

FIRST_WIDTH = 32
GROWTH = 8


class Outcome(NamedTuple):
    """The paths with the best total found, if any, and whether nothing was left out."""

    paths: Array | None
    complete: bool


class Step(NamedTuple):
    """Better paths, or a better upper bound."""

    paths: Array | None = None
    bound: int | None = None


def widths(core: Core, k: int, most_numbers: float) -> Iterator[int]:
    """Growing caps, up to what can be stored in `most_numbers` 32-bit numbers."""
    per_state = (len(core.layer_start) - 2) * (2 * k + 1) + 16 * k * (k + 3)
    width, widest = FIRST_WIDTH, int(min(most_numbers / per_state, 1e8))
    while width < widest:
        yield width
        width *= GROWTH
    if widest:
        yield widest


def raise_minimum(
    core: Core, outlook: Outlook, k: int, low: int, high: int, width: int, budget: Budget
) -> Iterator[Step]:
    """Bisect for the greatest least distance in (low, high], trying `high` first."""
    gap = high
    while low < high:
        goal = Goal(k, gap, gap * k * (k - 1) // 2, False)
        paths, complete = search(core, outlook, goal, width, budget)
        if paths is not None:
            low = least_distance(core, paths)
            yield Step(paths=paths)
        else:
            high = gap - 1
            if complete:
                yield Step(bound=high)
        gap = (low + high + 1) // 2


def raise_sum(
    core: Core, outlook: Outlook, k: int, low: int, width: int, budget: Budget
) -> Iterator[Step]:
    """Look for a sum above `low`. Distances cut off at 1 record just which strings are equal."""
    paths, complete = search(core, outlook, Goal(k, 1, low + 1, True), width, budget)
    if paths is not None:
        low = total_distance(core, paths)
        yield Step(paths=paths)
    if complete:
        yield Step(bound=low)


def search(core: Core, outlook: Outlook, goal: Goal, width: int, budget: Budget) -> Outcome:
    states, history, complete = States.empty(1, goal.k), [], True
    question, move = Question(core, outlook, goal), Move.empty(goal.k)
    degrees = np.maximum.reduceat(np.diff(core.edge_start), core.layer_start[:-1]).tolist()
    for layer in range(len(core.layer_start) - 2):
        room = min(len(states.rows) * degrees[layer] ** goal.k, GROWTH * width + 4096) + 1
        new = States.empty(room, goal.k)
        successors = Successors(new, hash_table(new.rows, room), move)
        count = expand(question, layer, states, successors, budget.flag)
        budget.checkpoint()
        complete &= count < room
        if not count:
            return Outcome(None, complete)
        order = np.lexsort((-new.totals[:count], *new.rows[:count, : goal.k].T))
        order = order[undominated(new.rows[order], new.totals[order], goal.k)]
        complete &= len(order) <= width
        if not complete:
            order = order[np.argsort(_penalties(new.take(order), goal), kind="stable")[:width]]
        states = new.take(order)
        history.append(states.links)
    return Outcome(_trace_back(history, int(states.totals.argmax()), goal.k), complete)


def _penalties(states: States, goal: Goal) -> Array:
    """Slack is good; so are even distances, the more so the less is left to even them out."""
    distances = states.rows[:, goal.k :]
    missing = goal.gap * distances.shape[1] - distances.sum(axis=1)
    return 4 * distances.var(axis=1) * distances.shape[1] / (missing + 1) - states.slacks


def _trace_back(history: list[Array], state: int, k: int) -> Array:
    paths, who = np.empty((k, len(history)), np.int64), np.arange(k)
    for layer in range(len(history) - 1, -1, -1):
        links = history[layer][state]
        paths[:, layer], who, state = links[1 + k + who], links[1 + who], links[0]
    return paths
