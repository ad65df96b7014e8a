"""Walks through a graph that is given as data: one recurrence that can take nearly any shape.

Each arc burns some fuel and uses some of each resource. An arc back to its own vertex burns at
least one unit, so a state can dominate its own successor.
"""

import math
import random
from functools import cache
from typing import NamedTuple

import numpy as np

import seqopt
from seqopt import NO_MOVE

ENTRIES = [0, 1, -1, -2, 127, 128, -129, 2**31, -(2**31) - 1, 2**62, 2**63 - 1, -(2**63)]


class Walk(seqopt.Instance):
    """arcs[v] lists (head, value, fuel, *amounts). A walk from vertex 0 ends with a finish."""

    problem: str = "best-walk"
    arcs: list[list[list[int]]]
    finishes: list[int | None]
    fuel: int = 0
    limits: list[int] = []  # noqa: RUF012
    goal: int | None = None

    @property
    def target(self):
        return self.goal

    def evaluate(self, solution):
        vertex, total, left = 0, 0, [self.fuel, *self.limits]
        for choice in solution.value:
            vertex, value, *used = self.arcs[vertex][choice]
            total, left = total + value, [a - b for a, b in zip(left, used, strict=True)]
        if self.finishes[vertex] is None or min(left) < 0:
            raise seqopt.InvalidSolutionError("the walk cannot end like this")
        total += self.finishes[vertex]
        if self.goal is not None and self.better(self.goal, total):
            raise seqopt.InvalidSolutionError("the walk misses the goal")
        return total


class CheapestWalk(Walk):
    problem: str = "cheapest-walk"
    maximize = False


def best_from(walk):
    """A function that tries all ways on from a vertex, with what is left. None if there is none."""

    @cache
    def best(vertex, left):
        values = [walk.finishes[vertex]]
        for head, value, *used in walk.arcs[vertex]:
            rest = tuple(a - b for a, b in zip(left, used, strict=True))
            if min(rest) >= 0 and best(head, rest) is not None:
                values.append(value + best(head, rest))
        return (max if walk.maximize else min)((v for v in values if v is not None), default=None)

    return lambda vertex: best(vertex, (walk.fuel, *walk.limits))


def optimum_of(walk):
    best = best_from(walk)(0)
    is_short = None not in (best, walk.goal) and walk.better(walk.goal, best)
    return None if is_short else best


def random_walk(seed, resources=0, most_vertices=12, largest=10**6):
    rng = random.Random(seed)
    count, scale = rng.randint(1, most_vertices), rng.choice([0, 1, 3, 3, 50, largest])

    def arc(tail):
        head = rng.randint(tail, min(tail + 3, count - 1))
        amounts = [rng.choice([0, 0, 1, 2, 5]) for _ in range(resources)]
        return [head, rng.randint(-scale, scale), rng.choice([0, 0, 1]) + (head == tail), *amounts]

    share = rng.choice([0, 0.3, 1])
    finishes = [rng.randint(-scale, scale) if rng.random() < share else None for _ in range(count)]
    walk = rng.choice([Walk, CheapestWalk])(
        arcs=[[arc(v) for _ in range(rng.choice([0, 2, 3, 4, 4, 4, 4]))] for v in range(count)],
        finishes=[*finishes[:-1], rng.choice([0, 0, 0, 0, scale, None])],
        fuel=rng.randint(0, 5),
        limits=[rng.choice([0, 2, 4, 6, 9, 2**63 - 1]) for _ in range(resources)],
    )
    if rng.random() < 0.25:
        goal = (optimum_of(walk) or 0) + rng.choice([-2, 0, 0, 1, 1, largest**4, -(largest**4)])
        return walk.replace(goal=goal)
    return walk


def dense_walk(resources=0, last=40, seed=1):
    """A walk with many solutions, of which a greedy choice seldom finds the best."""
    rng = random.Random(seed)

    def arc(tail):
        head, amounts = min(tail + rng.randint(1, 3), last), rng.choices(range(4), k=resources)
        return [head, rng.randint(0, 99), rng.randint(0, 2), *amounts]

    arcs = [[arc(tail) for _ in range(6)] for tail in range(last)]
    limits = [last // 2 + 2] * resources
    return Walk(arcs=[*arcs, []], finishes=[0] * (last + 1), fuel=last // 2, limits=limits)


class Data(NamedTuple):
    """A state is a vertex, the fuel times `direction`, and the vertex's label."""

    arcs: np.ndarray
    degrees: np.ndarray
    finishes: np.ndarray
    labels: np.ndarray
    bounds: np.ndarray
    direction: int


def move(data, state, choice, after):
    if choice >= data.degrees[state[0]]:
        return NO_MOVE
    arc = data.arcs[state[0], choice]
    after[0], after[1] = arc[0], state[1] - data.direction * arc[2]
    for place in range(2, len(state)):
        if state[place] != data.labels[state[0], place - 2]:
            raise ValueError("a state has changed in the store")
        after[place] = data.labels[arc[0], place - 2]
    return arc[1] if data.direction * after[1] >= 0 else NO_MOVE


def finish(data, state):
    return data.finishes[state[0]]


def bound(data, state):
    return data.bounds[state[0]]


def uses(data, state, choice, amounts):
    for resource in range(len(amounts)):
        amounts[resource] = data.arcs[state[0], choice, 3 + resource]


def loose_bounds(walk, rng):
    """True bounds of every kind, with no regard for each other."""
    sign, best = 1 if walk.maximize else -1, best_from(walk)
    slack = rng.choice([[0], [0, -1e-9, 0.5, 1, 7], [0, 3, 2.0**60, 1e30, math.inf, math.nan]])
    return [
        rng.choice([NO_MOVE, -sign * math.inf, 0, sign * 99])
        if best(vertex) is None
        else best(vertex) + sign * rng.choice(slack)
        for vertex in range(len(walk.arcs))
    ]


def recurrence(walk, seed=0, *, bounded=False, dominance=False, bounds=None):
    rng, degrees = random.Random(seed), list(map(len, walk.arcs))
    arcs = np.zeros((len(degrees), max(degrees), 3 + len(walk.limits)), np.int64)
    for vertex, rows in enumerate(walk.arcs):
        arcs[vertex, : len(rows)] = np.reshape(rows, (len(rows), arcs.shape[2]))
    width, direction = rng.choice([0, 1, 3, 70]), rng.choice([1, -1])
    labels = [rng.choices(ENTRIES[: 2 + 2 * vertex], k=width) for vertex in range(len(degrees))]
    bounds = loose_bounds(walk, rng) if bounded else bounds
    finishes = [NO_MOVE if value is None else value for value in walk.finishes]
    table = np.array(bounds or [], float)
    return seqopt.Recurrence(
        start=[0, direction * walk.fuel, *labels[0]],
        choices=max(degrees),
        move=move,
        finish=finish,
        bound=bound if bounds else None,
        uses=uses,
        limits=walk.limits,
        more_is_better=[1] * (dominance and direction > 0),
        less_is_better=[1] * (dominance and direction < 0),
        data=Data(arcs, degrees, finishes, np.array(labels, np.int64), table, direction),
        decode=list,
    )


def declare(build):
    """Register both problems, with the recurrence `walk`."""
    for kind in (Walk, CheapestWalk):
        seqopt.register_problem(kind)
        seqopt.register_recurrence(kind.model_fields["problem"].default, "walk", build)
