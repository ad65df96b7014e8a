"""Testing a recurrence's bound and dominance against the true values of all its states."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from seqopt.exact.recurrence.expansion import Expansion, expansion_of
from seqopt.exact.recurrence.graph import NO_PATH, graph_of
from seqopt.formulations.core.recurrence import NO_MOVE, Recurrence
from seqopt.instances.core.instance import Instance
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InvalidSolutionError
from seqopt.solvers.recurrences.declared import Build, built

MOST_ARCS = 200_000  # so that an audit takes well under a second; larger instances get none


def audit_pruning(build: Build, instance: Instance, budget: Budget) -> None:
    """Raise InvalidSolutionError at a state that the search could wrongly drop."""
    recurrence, sign = built(build, instance), 1 if instance.maximize else -1
    if recurrence.bound is None and not recurrence.compared:
        return
    unbounded = expansion_of(replace(recurrence, bound=None), instance.maximize, budget)
    graph, store = graph_of(unbounded, MOST_ARCS)
    states, best = store.states(np.arange(store.count)), graph.to_the_end(graph.gains)[:-1]
    if recurrence.bound:
        expansion, has_a_way = expansion_of(recurrence, instance.maximize, budget), best > NO_PATH
        _audit_bound(expansion, states[has_a_way], best[has_a_way])
    if recurrence.compared and (pair := _wrongly_dominating(recurrence, states, best, budget)):
        stronger, weaker = pair
        worth = (
            "has none" if best[stronger] == NO_PATH else f"only one worth {sign * best[stronger]}"
        )
        raise InvalidSolutionError(
            f"the state {states[stronger].tolist()} is said to dominate {states[weaker].tolist()}, "
            f"but the second has a way on worth {sign * best[weaker]}, and the first {worth}"
        )


def _audit_bound(expansion: Expansion, states: Array, best: Array) -> None:
    """Each bound must reach the best gain, also when `enough` is only just below that."""
    sign, width = expansion.sign, len(expansion.recurrence.start)
    bounds, hurried = expansion.bounds(states), expansion.bounds(states, best - 1)
    for state in np.flatnonzero(np.minimum(bounds, hurried) < best):
        said = "NO_MOVE" if bounds[state] == NO_MOVE else sign * bounds[state]
        if bounds[state] >= best[state]:
            said = f"no better than `enough`, which is {sign * (best[state] - 1)},"
        raise InvalidSolutionError(
            f"`bound` gives {said} for the state {states[state, :width].tolist()}, "
            f"but the best way on from there is worth {sign * best[state]}"
        )


def _wrongly_dominating(
    recurrence: Recurrence, states: Array, best: Array, budget: Budget
) -> tuple[int, int] | None:
    """A state and one that it dominates, although that one has the better way on."""
    merits = np.hstack(
        [~states[:, list(recurrence.less_is_better)], states[:, list(recurrence.more_is_better)]]
    )
    with_key = defaultdict(list)
    for state, key in enumerate(np.delete(states, recurrence.compared, axis=1)):
        with_key[key.tobytes()].append(state)
    for rivals in map(np.array, with_key.values()):
        their_merits, their_best = merits[rivals], best[rivals]
        for state in rivals if len(rivals) > 1 else ():
            budget.checkpoint()
            is_wrong = (their_merits <= merits[state]).all(axis=1) & (their_best > best[state])
            if is_wrong.any():
                return state, rivals[is_wrong.argmax()]
    return None
