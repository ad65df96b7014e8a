"""Simulated annealing for Max-Min. The energy sums each pair's squared shortfall from a target.

There are two moves. Where two paths meet twice they can swap what lies between, which keeps the
sum of distances and moves distance from one pair to another. Or one path is rerouted through a
window of layers, away from the paths that it is too close to.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from seqopt.approx.diverse.farthest import Routes, cheapest_routes, follow
from seqopt.instances.graphs.core import Core, distances
from seqopt.instances.values.codes import Array
from seqopt.instances.values.stream import Stream
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel

# The rounds cycle through these: the target's margin over the incumbent, and the temperature.
MARGINS = (2, 1, 4)
TEMPERATURES = (0.3, 1.0, 0.1, 2.0)
NO_PATH = -1


class Walk(NamedTuple):
    """The annealer's state: the current paths, the best so far, and scratch for a move."""

    paths: Array
    slots: Array  # slots[layer, i] is the slot of path i
    matrix: Array  # the distances between the paths
    best: Array
    route: Array  # the edges that the move gives its path
    change: Array  # what that adds to the distance from each other path
    price: Array
    routes: Routes

    @classmethod
    def of(cls, core: Core, paths: Array) -> "Walk":
        """A walk that changes `paths` in place."""
        return cls(
            paths=paths,
            slots=np.ascontiguousarray(core.slot[paths].T, np.int64),
            matrix=distances(core, paths),
            best=paths.copy(),
            route=np.zeros(paths.shape[1], np.int64),
            change=np.zeros(len(paths), np.int64),
            price=np.zeros(core.slot_start[-1]),
            routes=Routes.empty(core),
        )


class Round(NamedTuple):
    """The settings of one round, which ends after `moves` or at a value of `enough`."""

    moves: int
    enough: int
    margin: int
    temperature: float
    reroutes: float  # the share of moves that are not swaps
    seed: int


class Move(NamedTuple):
    """In layers first:last, path i takes `Walk.route`, and path j (if any) takes i's edges."""

    i: int
    j: int
    first: int
    last: int


def make_distinct(core: Core, paths: Array, budget: Budget) -> None:
    """Try to make equal paths differ, in place, without changing the sum of distances."""
    walk = Walk.of(core, paths)
    if (walk.matrix == 0).sum() > len(paths):
        moves = 200 * len(paths)
        swaps = Round(moves, enough=1, margin=1, temperature=0.01, reroutes=0.0, seed=budget.seed)
        _anneal(core, walk, swaps, 0, budget.flag)


def crossed_over(core: Core, paths: Array, seed: int) -> Array:
    """The paths with their continuations shuffled wherever they meet; the sum is kept."""
    stream, mixed = Stream(seed), np.empty_like(paths)
    at = np.zeros(len(paths), np.int64)
    for layer in range(paths.shape[1]):
        # Edges are numbered in the order of their sources.
        mixed[np.lexsort((stream.permutation(len(paths)), at)), layer] = np.sort(paths[:, layer])
        at = core.target[mixed[:, layer]]
    return mixed


def balance(core: Core, start: Array, enough: int, budget: Budget) -> Iterator[Array]:
    """The best paths so far after each round of a fraction of a second, without end."""
    (k, layers), walk = start.shape, Walk.of(core, start.copy())
    incumbent = int(walk.matrix[np.triu_indices(k, 1)].min())
    # A move costs about K for each layer of its block, and a little for each edge there.
    lengths = np.diff(core.block_start)
    typical_block = lengths @ lengths / max(lengths.sum(), 1)
    per_move = 10 * k + typical_block * (k + len(core.target) / (8 * layers))
    moves = int(min(2000 * k * layers, 4e7 / per_move + 10))
    for number in count():
        margin = MARGINS[number % len(MARGINS)]
        temperature = TEMPERATURES[number % len(TEMPERATURES)]
        seed = (budget.seed * 1_000_003 + number) % 2**32
        plan = Round(moves, enough, margin, temperature, reroutes=0.15, seed=seed)
        incumbent = _anneal(core, walk, plan, incumbent, budget.flag)
        yield walk.best.copy()
        budget.checkpoint()


@kernel
def _anneal(core: Core, walk: Walk, plan: Round, incumbent: int, flag: Array) -> int:
    """Run one round of Metropolis moves. Returns the least distance in `walk.best`."""
    np.random.seed(plan.seed)  # noqa: NPY002 - numba's generator, one for each thread
    k, layers = walk.paths.shape
    too_close = _pairs_within(walk.matrix, incumbent)
    # `too_close` counts the pairs at most the incumbent apart, so at zero the incumbent is beaten.
    for _ in range(plan.moves):
        if incumbent >= plan.enough or is_raised(flag):
            break
        target, i, layer = incumbent + plan.margin, _below(k), _below(layers)
        if _uniform() < plan.reroutes:
            move = _propose_reroute(core, walk, i, layer, target)
        else:
            move = _propose_swap(core, walk, i, layer)
        _note_changes(core, walk, move)
        rise = _rise_in_energy(walk, move, target)
        if rise > 0 and _uniform() >= np.exp(-rise / plan.temperature):
            continue
        too_close += _apply_move(core, walk, move, incumbent)
        if too_close == 0:
            _keep_as_best(walk)
        while too_close == 0:
            incumbent += 1
            too_close = _pairs_within(walk.matrix, incumbent)
    return incumbent


@inlined
def _propose_reroute(core: Core, walk: Walk, i: int, middle: int, target: int) -> Move:
    """A move that reroutes path i through a window, away from its closest paths."""
    k, layers = walk.paths.shape
    reach = int(layers ** (_uniform() ** 2)) + 1
    first, last = max(middle - reach, 0), min(middle + reach, layers)
    for layer in range(first, last):
        for s in range(core.slot_start[layer], core.slot_start[layer + 1]):
            walk.price[s] = _uniform()  # noise breaks the ties
        for other in range(k):
            if other != i:
                walk.price[walk.slots[layer, other]] += 2 * max(target - walk.matrix[i, other], 0)
    for v in range(core.layer_start[last], core.layer_start[last + 1]):
        walk.routes.cost[v] = 0 if v == core.target[walk.paths[i, last - 1]] else np.inf
    cheapest_routes(core, walk.price, first, last, walk.routes)
    follow(core, walk.routes.via, core.source[walk.paths[i, first]], walk.route, first, last)
    return Move(i, NO_PATH, first, last)


@inlined
def _propose_swap(core: Core, walk: Walk, i: int, middle: int) -> Move:
    """Swap with a random other path, between their nearest meetings on either side of a layer."""
    paths, k = walk.paths, len(walk.paths)
    j, first, last = (i + 1 + _below(k - 1)) % k, middle, middle + 1
    while core.source[paths[i, first]] != core.source[paths[j, first]]:
        first -= 1
    while core.target[paths[i, last - 1]] != core.target[paths[j, last - 1]]:
        last += 1
    for layer in range(first, last):
        walk.route[layer] = paths[j, layer]
    return Move(i, j, first, last)


@inlined
def _note_changes(core: Core, walk: Walk, move: Move) -> None:
    """Write how the distances from path i would change. Those from path j change the other way."""
    slots, change = walk.slots, walk.change
    for other in range(len(change)):
        change[other] = 0
    for layer in range(move.first, move.last):
        old, new = slots[layer, move.i], core.slot[walk.route[layer]]
        if old != new:
            for other in range(len(change)):
                change[other] += np.int64(slots[layer, other] == old) - (slots[layer, other] == new)
    change[move.i] = 0
    if move.j != NO_PATH:
        change[move.j] = 0


@inlined
def _rise_in_energy(walk: Walk, move: Move, target: int) -> int:
    """What the move would add to the sum of squared shortfalls."""
    rise = 0
    for other in range(len(walk.change)):
        rise += _rise(target - walk.matrix[move.i, other], walk.change[other])
        if move.j != NO_PATH:
            rise += _rise(target - walk.matrix[move.j, other], -walk.change[other])
    return rise


@inlined
def _apply_move(core: Core, walk: Walk, move: Move, incumbent: int) -> int:
    """Make the move. Returns the change in the number of pairs that are too close."""
    paths, slots, i, j = walk.paths, walk.slots, move.i, move.j
    for layer in range(move.first, move.last):
        if j != NO_PATH:
            paths[j, layer], slots[layer, j] = paths[i, layer], slots[layer, i]
        paths[i, layer], slots[layer, i] = walk.route[layer], core.slot[walk.route[layer]]
    closer = 0
    for other in range(len(paths)):
        closer += _shift(walk.matrix, i, other, walk.change[other], incumbent)
        if j != NO_PATH:
            closer += _shift(walk.matrix, j, other, -walk.change[other], incumbent)
    return closer


@inlined
def _keep_as_best(walk: Walk) -> None:
    """Copy the paths. A slice assignment would be slow to compile."""
    for i in range(len(walk.paths)):
        for layer in range(walk.paths.shape[1]):
            walk.best[i, layer] = walk.paths[i, layer]


@inlined
def _uniform() -> float:
    """A random number in [0, 1), from the generator that `_anneal` seeds."""
    return np.random.random()  # noqa: NPY002


@inlined
def _below(bound: int) -> int:
    """A random whole number from 0 to bound - 1."""
    return int(_uniform() * bound)


@inlined
def _rise(shortfall: int, gain: int) -> int:
    """The change in a pair's squared shortfall when its distance gains that much."""
    return max(shortfall - gain, 0) ** 2 - max(shortfall, 0) ** 2


@inlined
def _shift(matrix: Array, i: int, j: int, change: int, incumbent: int) -> int:
    """Change one distance. Returns the change in the number of pairs that are too close."""
    before = matrix[i, j]
    matrix[i, j] = matrix[j, i] = before + change
    return int(before + change <= incumbent) - int(before <= incumbent)


@inlined
def _pairs_within(matrix: Array, distance: int) -> int:
    """The number of pairs of paths that are at most this far apart."""
    pairs = 0
    for i in range(len(matrix)):
        for j in range(i):
            pairs += matrix[i, j] <= distance
    return pairs
