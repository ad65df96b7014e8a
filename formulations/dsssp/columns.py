"""A model with a binary for each depth and each possible content of a node.

A column says, for each sequence, which name it places at a node, or that it skips the node, or
that it is elsewhere. It costs the node cost and its cheapest label.

    minimise    Σ cost[c] · x[d, c]             x[d, c] = 1 if there is such a node at depth d
    subject to  each sequence is in at most one node at each depth, and places its names in order
                two sequences share a node only if they shared the one above

It has (n + 2)^m columns, and a far tighter relaxation than `depths`.
"""

import math
from itertools import combinations, product

import numpy as np

from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.dsssp.depths import require_placed
from seqopt.formulations.dsssp.labels import Priced
from seqopt.formulations.dsssp.mild_costs import mild_objective
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.codes import Array

SKIPS, ELSEWHERE = -1, -2


def build(priced: Priced) -> Formulated:
    instance = priced.instance
    columns, costs, labels = _columns(priced)
    depths = instance.extent
    model = Model()
    x = model.binaries("x", (depths, len(columns)))

    def holding(wanted: Array) -> Linear:
        return x[:, wanted].sum(axis=1)

    for s, names in enumerate(instance.sequences):
        put = require_placed(model, s, len(names), holding(columns[:, s] != ELSEWHERE))
        for i in range(len(names)):
            model.require("holds_name", put[i] == holding(columns[:, s] == i))
    for pair in combinations(range(len(instance.sequences)), 2):
        joint = holding((columns[:, pair] != ELSEWHERE).all(axis=1))
        model.require("never_regained", joint[1:] <= joint[:-1])
    model.minimize((x * (costs + int(instance.node_cost * priced.scale))).sum())

    def decode(values: Array) -> SummaryTree:
        parent, label, end = [], [], np.full(len(instance.sequences), ROOT)
        for _, c in np.argwhere(x.value(values) > 0.5):
            parent.append(int(end[columns[c] != ELSEWHERE][0]))
            label.append(priced.labels[labels[c]])
            end[columns[c] != ELSEWHERE] = len(label) - 1
        return SummaryTree(parent=parent, label=label, end=end.tolist())

    stand_in = mild_objective(priced, x.sum(), model.objective)
    return Formulated(
        model, decode, scale=priced.scale, complete=priced.complete, stand_in=stand_in
    )


def _columns(priced: Priced) -> tuple[Array, Array, Array]:
    """Each column that holds a name and has a label of finite cost; that cost; that label."""
    sequences = priced.instance.sequences
    number = {name: n for n, name in enumerate(priced.instance.names)}
    found = []
    entries = [range(ELSEWHERE, len(names)) if names else [ELSEWHERE] for names in sequences]
    for column in product(*entries):
        passing = [(names, i) for names, i in zip(sequences, column, strict=True) if i != ELSEWHERE]
        prices = priced.price[[0 if i == SKIPS else number[names[i]] for names, i in passing]]
        if max(column) >= 0 and len(allowed := np.flatnonzero((prices >= 0).all(axis=0))):
            best = allowed[prices.sum(axis=0)[allowed].argmin()]
            found.append((*column, prices[:, best].sum(), best))
    table = np.array(found, np.int64).reshape(-1, len(sequences) + 2)
    return table[:, :-2], table[:, -2], table[:, -1]


def estimate(priced: Priced) -> int:
    sequences = [names for names in priced.instance.sequences if names]
    columns = math.prod(len(names) + 2 for names in sequences)
    return priced.instance.extent * columns * len(sequences) * (len(sequences) + 1)
