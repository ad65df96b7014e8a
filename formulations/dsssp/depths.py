"""A model that says, for each depth, which sequences share a node and what its label is.

    live[s, d]          sequence s has a node at depth d
    joint[s, t, d]      s and t have the same one: transitive, and never regained
    put[s, i, d]        name i of s is at depth d, in order
    label[s, d, l]      that node has label l, the same for sequences that are joint
    pays[s, d, i, l]    name i (or a skip) meets label l

    minimise  node cost · Σ owns[s, d]  +  Σ price[i, l] · pays[s, d, i, l]

A node is owned by its first sequence: owns[s, d] >= live[s, d] - Σ joint[t, s, d] over t < s.
Every node of a best tree holds a name, so there are as many depths as names.
"""

from itertools import combinations, permutations

import numpy as np

from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.dsssp.labels import Priced
from seqopt.formulations.dsssp.mild_costs import mild_objective
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.codes import Array


def build(priced: Priced) -> Formulated:
    instance, labels = priced.instance, priced.labels
    m, depths = len(instance.sequences), instance.extent
    model = Model()
    live = model.binaries("live", (m, depths))
    label = model.binaries("label", (m, depths, len(labels)))
    model.require("no_return", live[:, 1:] <= live[:, :-1])
    model.require("one_label", label.sum(axis=2) == live)
    joint = _require_tree(model, live, label)
    puts = [
        require_placed(model, s, len(names), live[s]) for s, names in enumerate(instance.sequences)
    ]
    _require_no_idle_node(model, live, joint, puts)

    owns = model.binaries("owns", (m, depths))
    for s in range(m):
        model.require("owned", owns[s] >= live[s] - sum(joint[t, s] for t in range(s)))
    edits = sum(_edit_cost(model, priced, s, puts[s], label[s]) for s in range(m))
    model.minimize(int(instance.node_cost * priced.scale) * owns.sum() + edits)

    def decode(values: Array) -> SummaryTree:
        shared = {pair: variables.value(values) > 0.5 for pair, variables in joint.items()}
        chosen, parent, names = label.value(values), [], []
        paths: list[list[int]] = []
        for s, length in enumerate(live.value(values).sum(axis=1).round().astype(int)):
            path = max((paths[t][: shared[t, s].sum()] for t in range(s)), key=len, default=[])
            for d in range(len(path), length):
                parent.append(path[-1] if path else ROOT)
                names.append(labels[chosen[s, d].argmax()])
                path.append(len(parent) - 1)
            paths.append(path)
        return SummaryTree(parent=parent, label=names, end=[[ROOT, *path][-1] for path in paths])

    stand_in = mild_objective(priced, owns.sum(), model.objective)
    return Formulated(
        model, decode, scale=priced.scale, complete=priced.complete, stand_in=stand_in
    )


def _require_tree(model: Model, live: Linear, label: Linear) -> dict[tuple[int, int], Linear]:
    m, depths = live.shape
    joint = {}
    for s, t in combinations(range(m), 2):
        joint[s, t] = joint[t, s] = both = model.binaries(f"joint_{s}_{t}", depths)
        model.require("never_regained", both[1:] <= both[:-1])
        for a, b in [(s, t), (t, s)]:
            model.require("joint_are_live", both <= live[a])
            model.require("same_label", label[a] - label[b] <= (live[a] - both)[:, None])
    for s, t, u in permutations(range(m), 3):
        if s < u:
            model.require("transitive", joint[s, t] + joint[t, u] - live[t] <= joint[s, u])
    return joint


def require_placed(model: Model, s: int, names: int, live: Linear) -> Linear:
    """Variables put[i, d] by which a sequence places its names in order, and then ends."""
    depths = len(live)
    put = model.binaries(f"put_{s}", (names, depths))
    done = model.continuous(f"done_{s}", (names, depths + 1), 0, 1, implied_integer=True)
    model.require("none_at_first", done[:, 0] == 0)
    model.require("all_at_last", done[:, -1] == 1)
    model.require("running_sum", done[:, 1:] == done[:, :-1] + put)
    model.require("in_order", done[1:, 1:] <= done[:-1, :-1])
    model.require("ends_with_last", live == (1 - done[-1, :-1] if names else 0))
    return put


def _require_no_idle_node(
    model: Model, live: Linear, joint: dict[tuple[int, int], Linear], puts: list[Linear]
) -> None:
    """Let a sequence skip only a shared node, at a depth that holds a name."""
    placing = [put.sum(axis=0) for put in puts]
    for s in range(len(puts)):
        company = sum(joint[s, t] for t in range(len(puts)) if t != s)
        model.require("not_alone", live[s] <= placing[s] + company)
        model.require("not_idle", live[s] <= sum(placing))


def _edit_cost(model: Model, priced: Priced, s: int, put: Linear, label: Linear) -> Linear:
    names = priced.instance.names
    price = priced.price[[*map(names.index, priced.instance.sequences[s]), 0]]
    shape = (len(price), *label.shape)
    pays = model.continuous(f"pays_{s}", shape, 0, (price >= 0)[:, None], implied_integer=True)
    model.require("name_pays", pays[:-1].sum(axis=2) == put)
    model.require("label_is_met", pays.sum(axis=0) == label)
    return (pays * np.maximum(price, 0)[:, None]).sum()


def estimate(priced: Priced) -> int:
    m, depths = len(priced.instance.sequences), priced.instance.extent
    return depths * (len(priced.labels) * (3 * (depths + m) + 4 * m * m) + 2 * m**3)
