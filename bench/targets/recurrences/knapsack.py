"""The 0-1 knapsack. A state is the next item and the room left, and the best ratio bounds it."""

from typing import Any

import numpy as np

from seqopt.formulations.core.recurrence import NO_MOVE, Recurrence
from seqopt.instances.core.instance import Instance
from seqopt.instances.values.codes import Array
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InvalidSolutionError

TITLE = "Knapsack of 200 strongly correlated items"


class Knapsack(Instance):
    """The items are in order of falling value per weight."""

    problem: str = "knapsack"
    weights: list[int]
    values: list[int]
    capacity: int

    def evaluate(self, solution: Any) -> int:
        taken = set(solution.value)
        if sum(self.weights[item] for item in taken) > self.capacity:
            raise InvalidSolutionError("the items are too heavy")
        return sum(self.values[item] for item in taken)


def instance(stream: Stream) -> Knapsack:
    weights = sorted(1 + stream.below(2000) for _ in range(200))
    return Knapsack(weights=weights, values=[w + 200 for w in weights], capacity=sum(weights) // 2)


def move(data: tuple[Array, Array], state: Array, take: int, after: Array) -> Any:
    weights, values = data
    item, room = state[0], state[1]
    if item == len(weights) - 1 or take * weights[item] > room:
        return NO_MOVE
    after[0], after[1] = item + 1, room - take * weights[item]
    return take * values[item]


def finish(data: tuple[Array, Array], state: Array) -> int:
    return 0 if state[0] == len(data[0]) - 1 else NO_MOVE


def bound(data: tuple[Array, Array], state: Array) -> Any:
    weights, values = data
    return state[1] * values[state[0]] // weights[state[0]]


def recurrence(problem: Knapsack) -> Recurrence:
    return Recurrence(
        start=[0, problem.capacity],
        choices=2,
        move=move,
        finish=finish,
        bound=bound,
        data=(np.array([*problem.weights, 1]), np.array([*problem.values, 0])),
        decode=lambda choices: [item for item, take in enumerate(choices) if take],
    )


def peers_model(problem: Knapsack, dp: Any) -> Any:
    model, count = dp.Model(maximize=True), len(problem.weights)
    item = model.add_element_var(object_type=model.add_object_type(number=count + 1), target=0)
    room = model.add_int_var(target=problem.capacity)
    weight = model.add_int_table([*problem.weights, 1])[item]
    value = model.add_int_table([*problem.values, 0])[item]
    rest, onwards = dp.IntExpr.state_cost(), (item, item + 1)
    model.add_transition(dp.Transition("leave", rest, [], [onwards]))
    taking = [onwards, (room, room - weight)]
    model.add_transition(dp.Transition("take", value + rest, [weight <= room], taking))
    model.add_base_case([item == count])
    model.add_dual_bound(room * value // weight)
    return model
