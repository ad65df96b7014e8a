"""The DP for K distinct paths, for Max-Min and for Max-Sum.

It runs as a beam search, which keeps at most `width` states in a layer. A run that never has to
drop a state is the whole DP, and only such a run proves a bound.
"""

from collections.abc import Iterator

import numpy as np

from seqopt.exact.diverse.expand import Context, Goal, Move, States, Successors, expand, undominated
from seqopt.exact.diverse.gain_bounds import GainBounds
from seqopt.exact.hash_table import hash_table
from seqopt.instances.graphs.core import Core, least_distance, total_distance
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.reporter import Reporter

FIRST_WIDTH = 32  # round; the narrow runs cost little beside the last one
GROWTH = 8  # from each width to the next


def widths(core: Core, k: int, most_numbers: float) -> Iterator[int]:
    """Growing beam widths, up to what fits in `most_numbers` 32-bit numbers."""
    per_state = (len(core.layer_start) - 2) * (2 * k + 1) + 16 * k * (k + 3)
    width, widest = FIRST_WIDTH, int(min(most_numbers / per_state, 1e8))
    while width < widest:
        yield width
        width *= GROWTH
    if widest:
        yield widest


def maximise_minimum(
    core: Core, bounds: GainBounds, k: int, low: int, high: int, width: int, reporter: Reporter
) -> None:
    """Report paths and bounds for Max-Min, by bisecting (low, high] and trying `high` first."""
    gap = high
    while low < high:
        goal = Goal(k, gap, gap * k * (k - 1) // 2, False)
        paths, complete = _beam_search(Context(core, bounds, goal), width, reporter)
        if paths is not None:
            low = least_distance(core, paths)
            reporter.offer(paths)
        else:
            high = gap - 1
            if complete:
                reporter.prove(high)
        gap = (low + high + 1) // 2


def maximise_sum(
    core: Core, bounds: GainBounds, k: int, low: int, high: int, width: int, reporter: Reporter
) -> None:
    """Report paths with a sum above `low`, and the optimum if it is proved to be below `high`."""
    goal = Goal(k, 1, low + 1, True)  # distances cut off at 1 say just which strings are equal
    paths, complete = _beam_search(Context(core, bounds, goal), width, reporter)
    if paths is not None:
        low = total_distance(core, paths)
        reporter.offer(paths)
    if complete and low < high:
        reporter.prove(low)


def _beam_search(context: Context, width: int, budget: Budget) -> tuple[Array | None, bool]:
    """The best paths found that reach the goal, and whether the beam kept every state."""
    core, _, goal = context
    states, history, complete = States.empty(1, goal.k), [], True
    move = Move.empty(goal.k)
    degrees = np.maximum.reduceat(np.diff(core.edge_start), core.layer_start[:-1]).tolist()
    for layer in range(len(core.layer_start) - 2):
        room = min(len(states.rows) * degrees[layer] ** goal.k, GROWTH * width + 4096) + 1
        new = States.empty(room, goal.k)
        successors = Successors(new, hash_table(new.rows, room), move)
        count = expand(context, layer, states, successors, budget.flag)
        budget.checkpoint()
        complete &= count < room
        if not count:
            return None, complete
        order = np.lexsort((-new.totals[:count], *new.rows[:count, : goal.k].T))
        order = order[undominated(new.rows[order], new.totals[order], goal.k)]
        complete &= len(order) <= width
        if not complete:
            order = order[np.argsort(_penalties(new.take(order), goal), kind="stable")[:width]]
        states = new.take(order)
        history.append(states.links)
    return _trace_back(history, int(states.totals.argmax()), goal.k), complete


def _penalties(states: States, goal: Goal) -> Array:
    """The beam's ranking, best lowest: much slack, and even distances near the end."""
    distances = states.rows[:, goal.k :]
    missing = goal.gap * distances.shape[1] - distances.sum(axis=1)
    return 4 * distances.var(axis=1) * distances.shape[1] / (missing + 1) - states.slacks


def _trace_back(history: list[Array], state: int, k: int) -> Array:
    paths, place = np.empty((k, len(history)), np.int64), np.arange(k)
    for layer in range(len(history) - 1, -1, -1):
        links = history[layer][state]
        paths[:, layer], place, state = links[1 + k + place], links[1 + place], links[0]
    return paths
