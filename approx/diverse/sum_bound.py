"""An upper bound on Max-Sum for any K, by Lagrangian relaxation.

With n[s] strings in slot s, the sum of distances is layers · C(K, 2) - Σ C(n[s], 2). For any
multipliers λ, Σ C(n[s], 2) >= Σ min over integers n of (C(n, 2) - λ[s] n) + K · (shortest path).
A slot's length, or price, is λ. Frank-Wolfe steps on the fractional problem give λ = n - 1/2.
"""

import math
from typing import NamedTuple

import numpy as np

from seqopt.approx.diverse.farthest import Routes, cheapest_routes
from seqopt.exact.diverse.sum_table import SumTable
from seqopt.instances.graphs.core import Core
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel

# Round limits on the Frank-Wolfe steps. Every step gives a valid bound.
MOST_STEPS = 2000
MOST_EDGE_VISITS = 100_000_000


class Relaxation(NamedTuple):
    """K strings, spread in fractions over the paths so that users[s] of them use slot s."""

    k: int
    users: Array
    price: Array
    direction: Array  # from `users` towards having all K on the cheapest path
    routes: Routes


def block_bounds(core: Core, paths: Array, table: SumTable, budget: Budget) -> Array:
    """Each block's optimum where the table has it, and otherwise a bound, starting from `paths`."""
    k, bounds = len(paths), table.optima(core)
    users = np.bincount(core.slot[paths].ravel(), minlength=core.slot_start[-1]).astype(np.float64)
    steps = min(MOST_STEPS, MOST_EDGE_VISITS // max(len(core.target), 1) + 10)
    relaxed = Relaxation(k, users, np.zeros_like(users), np.zeros_like(users), Routes.empty(core))
    for block in np.flatnonzero(bounds < 0):
        first, last = core.block_start[block : block + 2]
        agreements = _least_agreements(core, relaxed, first, last, steps, budget.flag)
        # The margin is far above the rounding error of a sum of this many doubles.
        bounds[block] = (last - first) * math.comb(k, 2) - math.ceil(agreements * (1 - 1e-9) - 1e-6)
    budget.checkpoint()
    return bounds


@kernel
def _least_agreements(
    core: Core, relaxed: Relaxation, first: int, last: int, steps: int, flag: Array
) -> float:
    """A lower bound on Σ C(n[s], 2) in the block of layers first:last. Each step gives one."""
    k, users, price, direction = relaxed.k, relaxed.users, relaxed.price, relaxed.direction
    slots = range(core.slot_start[first], core.slot_start[last])
    best = 0.0
    for _ in range(steps):
        bound = 0.0
        for s in slots:
            price[s], direction[s] = users[s] - 0.5, -users[s]
            n = np.floor(users[s] + 0.5)  # the integer with the least C(n, 2) - λn
            bound += n * (n - 1) / 2 - price[s] * n
        best = max(best, bound + k * _aim_at_cheapest_path(core, relaxed, first, last))
        # The objective is a parabola along the direction, so the best step is known.
        slope = curvature = 0.0
        for s in slots:
            slope += price[s] * direction[s]
            curvature += direction[s] ** 2
        if slope > -1e-3 or is_raised(flag):
            break
        for s in slots:
            users[s] += min(1.0, -slope / curvature) * direction[s]
    return best


@inlined
def _aim_at_cheapest_path(core: Core, relaxed: Relaxation, first: int, last: int) -> float:
    """Add K to the direction along the block's cheapest path, and return that path's price."""
    cost, via = relaxed.routes
    cost[core.layer_start[last]] = 0
    cheapest_routes(core, relaxed.price, first, last, relaxed.routes)
    vertex = core.layer_start[first]
    for _ in range(first, last):
        relaxed.direction[core.slot[via[vertex]]] += relaxed.k
        vertex = core.target[via[vertex]]
    return cost[core.layer_start[first]]
