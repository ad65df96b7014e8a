"""The best tree among given nodes and forks, as a flow in their hypergraph.

    minimise    Σ cost[a] · x[a]
    subject to  Σ x[out of v] - Σ x[into v] = 1 at the source, and 0 at every other vertex

It proves nothing about trees that need other nodes or forks.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.core.network import END, Network
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.codes import Array


class Candidates(NamedTuple):
    """A network in which an arc is a node, with a label and the sequences that place a name there.

    An arc without a label is a fork.
    """

    sequences: int
    network: Network
    labels: Sequence[str | None]
    placing: Sequence[list[int]]


def build(candidates: Candidates) -> Formulated:
    network, model = candidates.network, Model()
    x = network.unit_flow(model)
    model.minimize(x @ network.cost)

    def decode(values: Array) -> SummaryTree:
        leaving = {network.tail[a]: a for a in np.flatnonzero(x.value(values) > 0.5).tolist()}
        parent, labels, end = [], [], [ROOT] * candidates.sequences
        stack = [(0, ROOT)]
        while stack:
            vertex, node = stack.pop()
            arc = leaving[vertex]
            if (label := candidates.labels[arc]) is not None:
                parent.append(node)
                labels.append(label)
                node = len(parent) - 1
                for sequence in candidates.placing[arc]:
                    end[sequence] = node
            stack += [(head, node) for head in network.heads[arc] if head != END]
        return SummaryTree(parent=parent, label=labels, end=end)

    return Formulated(model, decode, complete=False, integral_lp=True)
