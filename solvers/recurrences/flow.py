"""A recurrence as a unit flow through its reachable states.

    optimise    Σ value[a] · x[a]
    subject to  Σ x[out of v] - Σ x[into v] = 1 at the start, and 0 at every other state
                Σ amount[a, r] · x[a] <= limit[r]     for each resource r

Without resources the LP is integral.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from seqopt.exact.recurrence.graph import NO_PATH, Graph, explore
from seqopt.exact.recurrence.incumbent import Path
from seqopt.formulations.core.formulation import Formulation
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.core.network import END, MOST_ARCS, Network
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.parts import Part
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.limits import Limit
from seqopt.solvers.recurrences.declared import Build, built, least_wanted, solution_of


class Flow(NamedTuple):
    """A path must gain at least `least`, unless that is None. Gains are values times `sign`."""

    graph: Graph
    limits: Sequence[int]
    sign: int
    least: int | None
    decode: Callable[[Path], Any]


def flow_model(flow: Flow) -> Formulated:
    graph, end = flow.graph, flow.graph.vertices - 1
    heads = np.where(graph.heads == end, END, graph.heads)[:, None]
    model = Model()
    x = Network(np.arange(end), graph.tails, heads, graph.gains).unit_flow(model)
    gain = x @ graph.gains
    if len(flow.limits):
        entries = graph.amounts.tocoo()
        used = (entries.data * x[entries.row]).sum_by(entries.col, len(flow.limits))
        model.require("limits", used <= np.array(flow.limits))
    if flow.least is not None:
        model.require("target", gain >= flow.least)
    if flow.sign > 0:
        model.maximize(gain)
    else:
        model.minimize(-gain)

    def decode(values: Array) -> Any:
        arcs = np.flatnonzero(x.value(values) > 0.5)
        return flow.decode(Path(graph.choices_of(arcs), flow.sign * int(graph.gains[arcs].sum())))

    return Formulated(model, decode, integral_lp=not len(flow.limits))


def flow_formulation(name: str, build: Build, rests_on: tuple[Part, ...]) -> Formulation:
    def prepare(instance: Instance, budget: Budget, most: float) -> Flow:
        recurrence = built(build, instance)
        graph, _ = explore(recurrence, instance.maximize, budget, most)
        without_dead_ends = graph.on_paths_of(graph.gains, NO_PATH)
        decode = partial(solution_of, decode=recurrence.decode, instance=instance)
        sign = 1 if instance.maximize else -1
        limits = graph.within_reach(recurrence.limits).tolist()
        return Flow(without_dead_ends, limits, sign, least_wanted(instance), decode)

    return Formulation(
        name,
        "a unit flow through the recurrence's states",
        flow_model,
        Limit(lambda flow: len(flow.graph.tails), MOST_ARCS, "arcs"),
        uses_dp=True,
        registered=True,
        prepare=prepare,
        rests_on=rests_on,
    )
