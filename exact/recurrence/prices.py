"""Prices for a recurrence's side limits: Lagrange multipliers, found by cutting planes.

At any prices that are not negative, a path within the limits gains no more than its priced gain
plus the price of the limits. The best priced gain is a longest path, so each set of prices gives a
bound. Prices are whole numbers over a denominator, so the bound is exact whatever the LP did.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seqopt.exact.recurrence.beam import beam_pass
from seqopt.exact.recurrence.expansion import Expansion
from seqopt.exact.recurrence.functions import LARGEST
from seqopt.exact.recurrence.graph import FINISH, NO_PATH, Graph
from seqopt.exact.recurrence.incumbent import Incumbent, Path
from seqopt.formulations.core.recurrence import NO_MOVE, Recurrence
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import inlined
from seqopt.runtime.reporter import Relay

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
        if (bound := priced.bound) is None:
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
    depth = max(int(graph.from_the_start(np.ones(len(graph.gains), np.int64)).max()), 1)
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


class Arcs(NamedTuple):
    """A priced graph as a recurrence's data. Vertex v has degree[v] arcs, from first[v] on."""

    first: Array
    degree: Array
    heads: Array
    gains: Array
    row_starts: Array
    resources: Array
    amounts: Array
    prices: Array
    to_the_end: Array


def priced_beam(priced: Priced, incumbent: Incumbent, width: int, most_bytes: float) -> bool:
    """A beam pass whose states are a vertex and what is left of each resource; see `beam_pass`."""
    graph, denominator = priced.graph, priced.denominator
    arcs = _as_arcs(priced)

    def offer(path: Path) -> None:
        vertex, choices = 0, []
        for choice in path.choices:
            choices.append(int(graph.choices[arc := arcs.first[vertex] + choice]))
            vertex = graph.heads[arc]
        incumbent.offer(
            [choice for choice in choices if choice != FINISH], path.value // denominator
        )

    recurrence = Recurrence(
        start=[0, *priced.limits],
        choices=int(arcs.degree.max()),
        move=_follow_arc,
        finish=_stop_at_the_end,
        bound=_priced_bound,
        data=arcs,
        decode=list,
    )
    budget: Budget = incumbent.reporter
    relay = Relay(budget, offer=offer, prove=lambda bound: incumbent.prove(bound // denominator))
    known = max(denominator * (incumbent.cutoff + 1) - 1, -2 * LARGEST)
    return beam_pass(
        Expansion(recurrence, True, budget), Incumbent(relay, 1, known), width, most_bytes
    )


def _as_arcs(priced: Priced) -> Arcs:
    graph, matrix = priced.graph, priced.graph.amounts
    first = np.zeros(graph.vertices, np.int64)
    starts = np.flatnonzero(np.diff(graph.tails, prepend=-1))
    first[graph.tails[starts]] = starts
    degree = np.bincount(graph.tails, minlength=graph.vertices)
    rows = (np.asarray(part, np.int64) for part in (matrix.indptr, matrix.indices, matrix.data))
    gains = priced.denominator * graph.gains
    return Arcs(first, degree, graph.heads, gains, *rows, priced.prices, priced.to_the_end)


@inlined
def _follow_arc(arcs: Arcs, state: Array, choice: int, after: Array) -> int:
    if choice >= arcs.degree[state[0]]:
        return NO_MOVE
    arc = arcs.first[state[0]] + choice
    after[0] = arcs.heads[arc]
    for entry in range(arcs.row_starts[arc], arcs.row_starts[arc + 1]):
        after[1 + arcs.resources[entry]] -= arcs.amounts[entry]
        if after[1 + arcs.resources[entry]] < 0:
            return NO_MOVE
    return arcs.gains[arc]  # type: ignore[no-any-return]


@inlined
def _stop_at_the_end(arcs: Arcs, state: Array) -> int:
    return 0 if state[0] == len(arcs.degree) - 1 else NO_MOVE


@inlined
def _priced_bound(arcs: Arcs, state: Array) -> int:
    bound = arcs.to_the_end[state[0]]
    if bound == NO_PATH:
        return NO_MOVE
    for resource in range(len(arcs.prices)):
        bound += arcs.prices[resource] * state[1 + resource]
    return bound  # type: ignore[no-any-return]
