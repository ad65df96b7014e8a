"""The travelling salesman with time windows. Of two states, the earlier one dominates.

A state is the set of towns still to visit, the present town and the time. It is a dead end if some
town can no longer be reached in time, and the shortest ways into those towns bound it.
"""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from seqopt.formulations.core.recurrence import NO_MOVE, Recurrence
from seqopt.instances.core.instance import Instance
from seqopt.instances.values.codes import Array
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InvalidSolutionError

TITLE = "Travelling salesman with time windows, 36 towns"
UNVISITED, HERE, TIME = range(3)


class Tour(Instance):
    """A tour starts and ends at town 0. The distances obey the triangle inequality."""

    problem: str = "time-windows"
    maximize = False
    distance: list[list[int]]
    opens: list[int]
    closes: list[int]

    def evaluate(self, solution: Any) -> int:
        if sorted(solution.value) != list(range(1, len(self.opens))):
            raise InvalidSolutionError("expected each other town once")
        time = 0
        for here, there in pairwise([0, *solution.value]):
            time = max(time + self.distance[here][there], self.opens[there])
            if time > self.closes[there]:
                raise InvalidSolutionError(f"town {there} is reached too late")
        return sum(self.distance[a][b] for a, b in pairwise([0, *solution.value, 0]))


def instance(stream: Stream, towns: int = 36, window: int = 400) -> Tour:
    """Windows at random around the times of one random tour."""
    places = np.array([[stream.below(50), stream.below(50)] for _ in range(towns)])
    distance = np.abs(places[:, None] - places).sum(axis=2) + 1
    times = np.cumsum([0, *np.diagonal(distance, 1)]).tolist()
    opens = [max(time - stream.below(window), 0) for time in times]
    closes = [time + stream.below(window) for time in times]
    return Tour(distance=distance.tolist(), opens=opens, closes=closes)


class Data(NamedTuple):
    distance: Array
    opens: Array
    closes: Array
    way_in: Array


def move(data: Data, state: Array, town: int, after: Array) -> Any:
    if not state[UNVISITED] >> town & 1:
        return NO_MOVE
    length = data.distance[state[HERE], town]
    if state[TIME] + length > data.closes[town]:
        return NO_MOVE
    after[UNVISITED] -= 1 << town
    after[HERE], after[TIME] = town, max(state[TIME] + length, data.opens[town])
    return length


def finish(data: Data, state: Array) -> Any:
    return NO_MOVE if state[UNVISITED] else data.distance[state[HERE], 0]


def bound(data: Data, state: Array) -> Any:
    total = data.way_in[0]
    for town in range(1, len(data.opens)):
        if state[UNVISITED] >> town & 1:
            if state[TIME] + data.distance[state[HERE], town] > data.closes[town]:
                return NO_MOVE
            total += data.way_in[town]
    return total


def data_of(problem: Tour) -> Data:
    distance = np.array(problem.distance)
    way_in = (distance + np.diag(np.full(len(distance), distance.max()))).min(axis=0)
    return Data(distance, np.array(problem.opens), np.array(problem.closes), way_in)


def recurrence(problem: Tour) -> Recurrence:
    towns = len(problem.opens)
    return Recurrence(
        start=[2**towns - 2, 0, 0],
        choices=towns,
        move=move,
        finish=finish,
        bound=bound,
        less_is_better=[TIME],
        data=data_of(problem),
        decode=list,
    )


def peers_model(problem: Tour, dp: Any) -> Any:
    model, towns = dp.Model(), range(1, len(problem.opens))
    kind = model.add_object_type(number=len(problem.opens))
    unvisited = model.add_set_var(object_type=kind, target=list(towns))
    here = model.add_element_var(object_type=kind, target=0)
    time = model.add_int_resource_var(target=0, less_is_better=True)
    distance, way_in = model.add_int_table(problem.distance), data_of(problem).way_in.tolist()
    for town in towns:
        arrival = time + distance[here, town]
        is_in_time, start = arrival <= problem.closes[town], dp.max(arrival, problem.opens[town])
        effects = [(unvisited, unvisited.remove(town)), (here, town), (time, start)]
        cost, conditions = (
            distance[here, town] + dp.IntExpr.state_cost(),
            [unvisited.contains(town), is_in_time],
        )
        model.add_transition(dp.Transition(str(town), cost, conditions, effects))
        model.add_state_constr(~unvisited.contains(town) | is_in_time)
    model.add_base_case([unvisited.is_empty()], cost=distance[here, 0])
    model.add_dual_bound(model.add_int_table(way_in)[unvisited] + way_in[0])
    return model
