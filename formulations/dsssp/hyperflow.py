"""A summary tree as a unit flow in a hypergraph.

A vertex is a set of *active* sequences, on one branch, with a position in each. As a point, it
has the other sequences at their ends. An arc either passes one node, at which some of the set
place a name and the others skip; or it splits the set in two, costs nothing and has two heads.

    minimise    Σ cost[a] · x[a]        the node cost and the price of the node's best label
    subject to  Σ x[out of v] - Σ x[into v] = 1 at the source, and 0 at every other vertex

The LP is integral. Given some tree, arcs are left out where `pair_bounds` shows that every tree
through them is worse. The model shares the DP's idea, though none of its code or values.
"""

from typing import NamedTuple

import numpy as np

from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.core.network import END, Arcs, Network, explore
from seqopt.formulations.dsssp.labels import Priced
from seqopt.formulations.dsssp.mild_costs import mild_objective
from seqopt.formulations.dsssp.pair_bounds import PairBounds
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

BATCH_NUMBERS = 4_000_000  # in one array, 8 bytes each: 32 MB


class Pruned(NamedTuple):
    priced: Priced
    network: Network
    known: SummaryTree


def build(pruned: Pruned) -> Formulated:
    priced, network, known = pruned
    model = Model()
    x = network.unit_flow(model)
    model.minimize(x @ network.cost)
    return Formulated(
        model,
        lambda values: _tree(pruned, np.flatnonzero(x.value(values) > 0.5)),
        scale=priced.scale,
        complete=priced.complete,
        integral_lp=True,
        pruned_by=known,
        stand_in=mild_objective(priced, x[network.heads[:, 1] == END].sum(), model.objective),
    )


def prune(priced: Priced, known: SummaryTree, budget: Budget, most: float) -> Pruned:
    """The hypergraph of all trees that may be as good as the known one."""
    columns = _Columns(priced, int(priced.instance.evaluate(known) * priced.scale))
    if not len(columns.present):
        stop = Network(np.zeros((1, 0), int), np.array([0]), np.array([[END, END]]), np.array([0]))
        return Pruned(priced, stop, known)
    bounds = PairBounds(columns.words, columns.price, columns.node_cost, budget)
    batch = BATCH_NUMBERS // (len(columns.subsets) * (len(priced.labels) + bounds.m)) + 1

    def arcs_from(points: Array) -> Arcs:
        kinds = _nodes(columns, bounds, points), _splits(columns, bounds, points)
        return Arcs(*map(np.concatenate, zip(*kinds, strict=True)))

    return Pruned(priced, explore(columns.lengths, arcs_from, batch, budget, most), known)


class _Columns:
    """What nodes can hold, for the sequences that are not empty, and what that costs.

    A price above the incumbent's error is of no use, so it is cut to just above that. Then the
    rounding errors of the pair bounds stay far below the slack in `may_be_optimal`.
    """

    def __init__(self, priced: Priced, incumbent: int) -> None:
        instance = priced.instance
        row = {name: n for n, name in enumerate(instance.names)}
        self.present = np.flatnonzero([len(names) for names in instance.sequences])
        self.words = [np.array([row[name] for name in instance.sequences[s]]) for s in self.present]
        self.lengths = np.array([len(words) for words in self.words], np.int64)
        self.node_cost = int(instance.node_cost * priced.scale)
        self.incumbent = incumbent
        is_useless = (priced.price < 0) | (priced.price > incumbent)
        self.price = np.where(is_useless, incumbent + 1, priced.price)
        m = len(self.present)
        self.subsets = (np.arange(1, 2**m)[:, None] >> np.arange(m) & 1).astype(np.bool_)

    def within(self, active: Array) -> tuple[Array, Array]:
        """Each row's non-empty subsets: the row's index, and the subset."""
        index, subset = np.nonzero((active[:, None] >= self.subsets).all(axis=2))
        return index, self.subsets[subset]

    def label_prices(self, points: Array, placing: Array) -> Array:
        """For the node at each point, the edit cost of each label."""
        total = np.zeros((len(points), self.price.shape[1]), np.int64)
        for s, words in enumerate(self.words):
            passes = points[:, s] < len(words)
            total[passes] += self.price[(words[points[passes, s]] * placing[passes, s])]
        return total

    def may_be_optimal(self, bound: Array) -> Array:
        return bound <= self.incumbent + 1e-9 * (self.incumbent + 1) * self.lengths.sum()


def _nodes(columns: _Columns, bounds: PairBounds, points: Array) -> Arcs:
    """The arcs from these points that pass one node and survive pruning."""
    active = points < columns.lengths
    tail, placing = columns.within(active)
    outside = bounds.outside(points, active) - bounds.charged_outside(active)
    cost = columns.node_cost + columns.label_prices(points[tail], placing).min(axis=1)
    head = points[tail] + placing
    ahead = bounds.ahead(head, active[tail], np.zeros_like(placing))
    kept = columns.may_be_optimal(outside[tail] + cost + ahead) & (cost <= columns.incumbent)
    heads = np.stack([head, np.broadcast_to(columns.lengths, head.shape)], axis=1)
    return Arcs(tail[kept], heads[kept], cost[kept])


def _splits(columns: _Columns, bounds: PairBounds, points: Array) -> Arcs:
    """The arcs from these points that split the active sequences and survive pruning."""
    active = points < columns.lengths
    tail, leaving = columns.within(active)
    bound = bounds.outside(points, active)[tail]
    bound += bounds.ahead(points[tail], active[tail], leaving)
    first_stays = ~leaving[np.arange(len(tail)), active[tail].argmax(axis=1)]
    kept = columns.may_be_optimal(bound) & first_stays
    heads = [np.where(gone, columns.lengths, points[tail]) for gone in (leaving, ~leaving)]
    return Arcs(tail[kept], np.stack(heads, axis=1)[kept], np.zeros(kept.sum(), np.int64))


def _tree(pruned: Pruned, chosen: Array) -> SummaryTree:
    priced, network, known = pruned
    columns = _Columns(priced, int(network.cost.max()))
    arc_from = dict(zip(network.tail[chosen].tolist(), chosen.tolist(), strict=True))
    parent, label, end = [], [], np.full(len(known.end), ROOT)
    waiting = [(0, ROOT)] if len(columns.present) else []
    while waiting:
        vertex, node = waiting.pop()
        point, heads = network.points[vertex], network.heads[arc_from[vertex]].tolist()
        if heads[1] == END:
            placing = point < (columns.lengths if heads[0] == END else network.points[heads[0]])
            parent.append(node)
            label.append(priced.labels[columns.label_prices(point[None], placing[None]).argmin()])
            node = end[columns.present[placing]] = len(label) - 1
        waiting += [(head, node) for head in heads if head != END]
    return SummaryTree(parent=parent, label=label, end=end.tolist())
