"""The shortest common supersequence as a unit flow through the points that words can reach.

A point says how many symbols of each sequence are written. An arc writes one symbol, and advances
every sequence that needs it next.

    minimise    Σ x[a]
    subject to  Σ x[out of v] - Σ x[into v] = 1 at the source, and 0 at every other vertex

The LP is integral. A beam search finds some supersequence, and the checker gives its length L. A
word needs each symbol as often as any one sequence does, both before a point and after it, and
points through which that makes more than L are left out. No DP is used.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from seqopt.formulations.core.formulation import Formulation
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.core.network import MOST_ARCS, Arcs, Network, explore
from seqopt.formulations.scs.points import Points
from seqopt.instances.core.instance import Solution
from seqopt.instances.problems.scs import SCS
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.limits import Limit


class Pruned(NamedTuple):
    points: Points
    network: Network
    known: Solution


def build(pruned: Pruned) -> Formulated:
    points, network, known = pruned
    model = Model()
    x = network.unit_flow(model)
    model.minimize(x @ network.cost)

    def decode(values: Array) -> object:
        arcs = np.flatnonzero((x.value(values) > 0.5) & (network.cost > 0))
        passed = network.points[network.heads[arcs, 0]]
        return points.word_through(passed[np.argsort(passed.sum(axis=1))])

    return Formulated(model, decode, integral_lp=True, pruned_by=known)


def prepare(instance: SCS, budget: Budget, most: float) -> Pruned:
    points = Points(instance)
    known = instance.as_solution(points.some_word(budget))
    arcs_from = partial(_arcs_from, points, instance.evaluate(known))  # type: ignore[arg-type]
    return Pruned(points, explore(points.lengths + 1, arcs_from, points.batch, budget, most), known)


def _arcs_from(points: Points, known_length: int, tails: Array) -> Arcs:
    """The useful arcs from these points. From the last point, a free arc leads to the end."""
    tail, head = points.steps(tails)
    useful = points.fewest_before(head) + points.fewest_after(head) <= known_length
    complete = np.flatnonzero((tails == points.lengths).all(axis=1))
    heads = np.concatenate([head[useful], tails[complete] + 1])
    cost = np.arange(len(heads)) < useful.sum()
    return Arcs(np.concatenate([tail[useful], complete]), heads[:, None], cost.astype(np.int64))


FLOW = Formulation(
    "flow",
    "a path through the points that words reach; its LP is exact",
    build,
    Limit(lambda pruned: len(pruned.network.tail), MOST_ARCS, "arcs"),
    prepare=prepare,
    reach=10_000,
)
