"""Prices for a recurrence's side limits: Lagrange multipliers, found by cutting planes.

At any prices that are not negative, a path within the limits gains no more than its priced gain
plus the price of the limits. The best priced gain is a longest path, so each set of prices gives a
bound. Prices are whole numbers over a denominator, so the bound is exact whatever the LP did.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seqopt.exact.recurrence.functions import LARGEST
from seqopt.exact.recurrence.graph import NO_PATH, Graph
from seqopt.exact.recurrence.incumbent import Incumbent
from seqopt.instances.values.codes import Array

# These steer the effort, and no proof depends on them.
DENOMINATOR = 55_440  # a multiple of 1 to 12, since the best prices are often simple fractions
MOST_ROUNDS = 400
CLOSE_ENOUGH = 0.01  # between the bound and the least that the cutting planes still allow


class Priced(NamedTuple):
    """A graph at some prices. All numbers are gains times the denominator."""

    graph: Graph
    limits: Array
    prices: Array
    denominator: int
    weights: Array
    to_the_end: Array

    @classmethod
    def of(cls, graph: Graph, limits: Array, prices: Array, denominator: int) -> "Priced":
        weights = denominator * graph.gains - graph.amounts @ prices
        return cls(graph, limits, prices, denominator, weights, graph.to_the_end(weights))

    @property
    def bound(self) -> int | None:
        """The most that a path within the limits gains, times the denominator; None if no path."""
        best = int(self.to_the_end[0])
        return None if best == NO_PATH else best + int(self.prices @ self.limits)

    def reaching(self, gain: int) -> "Priced":
        """Without the arcs that these prices show to lie on no path of at least this gain."""
        least = max(self.denominator * gain - int(self.prices @ self.limits), NO_PATH)
        part = self.graph.on_paths_of(self.weights, least)
        return Priced.of(part, self.limits, self.prices, self.denominator)


def ever_better_prices(graph: Graph, limits: Array, incumbent: Incumbent) -> Iterator[Priced]:
    """Kelley's cutting planes, kept in a box around the best prices so far. Reports as it goes."""
    denominator, highest = _safe_scale(graph, limits)
    cuts: list[tuple[int, Array]] = []
    prices, least_bound = np.zeros(len(limits), np.int64), None
    centre, radius = prices / denominator, _first_radius(graph)
    for _ in range(MOST_ROUNDS):
        incumbent.reporter.checkpoint()
        priced = Priced.of(graph, limits, prices, denominator)
        if (bound := priced.bound) is None or bound < denominator * graph.least_gain:
            return incumbent.prove(None)
        path = graph.heaviest_path(priced.weights, priced.to_the_end)
        gain, slack = int(graph.gains[path].sum()), limits - graph.amounts[path].sum(axis=0)
        if slack.min(initial=0) >= 0:
            incumbent.offer(graph.choices_of(path), gain)
        cuts.append((gain, slack))
        if least_bound is None or bound < least_bound:
            incumbent.prove(bound // denominator)
            if np.abs(prices / denominator - centre).max(initial=0) > 0.99 * radius:
                radius *= 2
            least_bound, centre = bound, prices / denominator
            yield priced
        if incumbent.is_proved:
            return
        lower, upper = np.maximum(centre - radius, 0), np.minimum(centre + radius, highest)
        found = _lowest_point(cuts, lower, upper)
        if found is None or found[0] > least_bound / denominator - CLOSE_ENOUGH:
            return
        prices = np.rint(np.clip(found[1], 0, highest) * denominator).astype(np.int64)


def _first_radius(graph: Graph) -> float:
    """Half of what a unit of a resource might be worth."""
    return (
        max(int(np.abs(graph.gains).max(initial=0)), 1) / int(graph.amounts.data.max(initial=1)) / 2
    )


def _safe_scale(graph: Graph, limits: Array) -> tuple[int, int]:
    """A denominator and a highest price at which no sum along a path can overflow."""
    depth = max(graph.depth, 1)
    gains = depth * max(int(np.abs(graph.gains).max(initial=0)), 1)
    amounts = (
        depth * len(limits) * int(graph.amounts.data.max(initial=1)) + sum(limits.tolist()) + 1
    )
    denominator = max(min(DENOMINATOR, LARGEST // (4 * gains)), 1)
    return denominator, min(LARGEST // (4 * denominator * amounts), 4 * gains)


def _lowest_point(
    cuts: list[tuple[int, Array]], lower: Array, upper: Array
) -> tuple[float, Array] | None:
    """The least bound that the cuts allow within a box, and the prices there."""
    from scipy.optimize import linprog

    rows = np.array([[-1, *slack] for _, slack in cuts], np.float64)
    box = [(None, None), *zip(lower, upper, strict=True)]
    found = linprog(np.eye(len(box))[0], rows, [-gain for gain, _ in cuts], bounds=box)
    return (found.x[0], found.x[1:]) if found.status == 0 else None
