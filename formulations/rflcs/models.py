"""The models of the LCS, each with one more row for each symbol.

`match-pair` and `staircase` choose matches, so the row is  Σ x[matches of c] <= 1.

A path of `flow` cannot skip a match, so it may repeat symbols, and those are counted once:

    maximise    Σ y[c]
    subject to  y[c] <= Σ x[arcs into a match of c],    y[c] binary,    x a unit flow
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from seqopt.formulations.core.formulation import Formulation
from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.core.network import END, Network
from seqopt.formulations.core.numbering import numbered
from seqopt.formulations.lcs import flow, match_pair, staircase
from seqopt.formulations.lcs.matches import Matches
from seqopt.formulations.lcs.moves import Moves
from seqopt.instances.problems.lcs import LCSSolution
from seqopt.instances.problems.rflcs import RFLCS
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget


def _with_symbol_rows(choose: Callable[[Model, Matches], Linear], instance: RFLCS) -> Formulated:
    matches, model = Matches.of(instance), Model()
    (a, _), alphabet = numbered(instance.strings)
    x = choose(model, matches)
    model.require("symbol_once", x.sum_by(a[matches.i], len(alphabet)) <= 1)
    model.maximize(x.sum())
    return matches.formulated(instance, model, x)


class Paths(NamedTuple):
    """A flow model's input. Vertex v lies just after a match, and `known` pruned the network."""

    instance: RFLCS
    network: Network
    known: LCSSolution | None
    at_least: int = 0


def build_flow(paths: Paths) -> Formulated:
    instance, network, known, at_least = paths
    (a, _), alphabet = numbered(instance.strings)
    model, heads = Model(), network.heads[:, 0]
    x, inner = network.unit_flow(model), np.flatnonzero(heads != END)
    y = model.binaries("y", len(alphabet))
    symbols = a[network.points[heads[inner], 0] - 1]
    model.require("passed", y <= x[inner].sum_by(symbols, len(alphabet)))
    if at_least:
        model.require("long_enough", y.sum() >= at_least)
    model.maximize(y.sum())

    def decode(values: Array) -> LCSSolution:
        passed = heads[x.value(values) > 0.5]
        return instance.without_repeats(*np.sort(network.points[passed[passed != END]].T) - 1)

    return Formulated(model, decode, pruned_by=known)


def _prepare_flow(instance: RFLCS, budget: Budget, most: float) -> Paths:
    moves = Moves(instance)
    known = instance.as_solution(list(dict.fromkeys(flow.some_subsequence(moves, budget, most))))
    network = flow.network_for(moves, instance.evaluate(known), budget, most)  # type: ignore[arg-type]
    return Paths(instance, network, known)  # type: ignore[arg-type]


MATCH_PAIR = replace(match_pair.MATCH_PAIR, build=partial(_with_symbol_rows, match_pair.choose))
STAIRCASE = replace(
    staircase.STAIRCASE,
    summary="all clique inequalities at once",
    build=partial(_with_symbol_rows, staircase.choose),
    reach=3000,
)
FLOW = Formulation(
    "flow",
    "a path through the matches, whose symbols count once",
    build_flow,
    flow.FLOW.limit,
    prepare=_prepare_flow,
    reach=1000,
)
