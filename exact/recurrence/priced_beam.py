"""Beam search under side limits. A state is a vertex and what is left of each resource.

The best prices alone are a poor guide, since at those very many paths tie. So a state's bound is
the least that several nearby sets of prices give. That tells apart the paths that have used too
much or too little of some resource.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.recurrence.beam import beam_pass
from seqopt.exact.recurrence.expansion import NO_CUTOFF, Expansion
from seqopt.exact.recurrence.graph import FINISH, NO_PATH
from seqopt.exact.recurrence.incumbent import Incumbent, Path
from seqopt.exact.recurrence.prices import Priced
from seqopt.formulations.core.recurrence import NO_MOVE, Recurrence
from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined
from seqopt.runtime.reporter import Relay

# These steer the effort, and no proof depends on them.
MOST_TABLES = 32
MOST_TABLE_ARCS = 20_000_000  # in all: about a tenth of a second
SPREADS = (0.05, 0.2, 0.6)  # of the nearby prices, as shares of the highest price


class Arcs(NamedTuple):
    """A priced graph as a recurrence's data. Vertex v has degree[v] arcs, from first[v] on.

    to_the_end[v, t] is the best priced gain from v at the prices in row t.
    """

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
    arcs = _as_arcs(priced, width, incumbent.reporter.seed)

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
    budget = incumbent.reporter
    relay = Relay(
        budget,
        offer=offer,
        prove=lambda bound: incumbent.prove(bound // denominator),
        prove_infeasible=lambda: incumbent.prove(None),
    )
    known = denominator * (incumbent.cutoff + 1) - 1 if incumbent.cutoff > NO_CUTOFF else None
    return beam_pass(
        Expansion(recurrence, True, budget), Incumbent(relay, 1, known), width, most_bytes
    )


def _as_arcs(priced: Priced, width: int, seed: int) -> Arcs:
    graph, matrix = priced.graph, priced.graph.amounts
    first = np.zeros(graph.vertices, np.int64)
    leading = np.flatnonzero(np.diff(graph.tails, prepend=-1))
    first[graph.tails[leading]] = leading
    degree = np.bincount(graph.tails, minlength=graph.vertices)
    starts, resources, amounts = (
        a.astype(int) for a in (matrix.indptr, matrix.indices, matrix.data)
    )
    gains = priced.denominator * graph.gains
    count = max(min(MOST_TABLES, 2 * width - 1, MOST_TABLE_ARCS // (len(gains) + 1)), 1)
    prices = _nearby_prices(priced, count, np.random.default_rng([seed, width]))
    tables = np.column_stack([graph.to_the_end(gains - matrix @ row) for row in prices])
    return Arcs(first, degree, graph.heads, gains, starts, resources, amounts, prices, tables)


def _nearby_prices(priced: Priced, count: int, rng: np.random.Generator) -> Array:
    """The prices themselves, all of them lowered, and then some lowered or shifted at random."""
    best = priced.prices
    nearby = [best, best * (1 - SPREADS[0])]
    while len(nearby) < count:
        nearby.append(best * (1 - rng.choice(SPREADS) * rng.integers(2, size=len(best))))
        nearby.append(best + best.max() * rng.choice(SPREADS) * rng.uniform(-1, 1, len(best)))
    return np.clip(nearby[:count], 0, None).astype(np.int64)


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
    return arcs.gains[arc]


@inlined
def _stop_at_the_end(arcs: Arcs, state: Array) -> int:
    return 0 if state[0] == len(arcs.degree) - 1 else NO_MOVE


@inlined
def _priced_bound(arcs: Arcs, state: Array) -> int:
    if arcs.to_the_end[state[0], 0] == NO_PATH:
        return NO_MOVE
    least = -NO_PATH
    for table in range(len(arcs.prices)):
        bound = arcs.to_the_end[state[0], table]
        for resource in range(arcs.prices.shape[1]):
            bound += arcs.prices[table, resource] * state[1 + resource]
        least = min(least, bound)
    return least
