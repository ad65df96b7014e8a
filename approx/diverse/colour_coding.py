"""Colour coding: shrink the alphabet to r · K colours, so the graph's size depends on r and K only.

Merging symbols can only shorten distances, so what is diverse in colours is diverse in truth. A
best choice keeps its value if, at each position, its symbols get different colours. Positions are
coloured independently, and those with few symbols get a colour for each.
"""

import math
from dataclasses import replace

import numpy as np

from seqopt.instances.graphs.dag import Dag
from seqopt.instances.values.sequences import Symbols
from seqopt.instances.values.stream import Stream


class ColourCoding:
    """Random colourings of one graph, which need not be deterministic."""

    def __init__(self, dag: Dag, k: int) -> None:
        self.dag = dag
        self.colours = max(int(dag.depth.max()), 1) * k
        size = max(len(dag.alphabet), 1)
        slots, self.slot = np.unique(dag.depth[dag.source] * size + dag.label, return_inverse=True)
        layers = slots // size
        self.rank = np.arange(len(slots)) - np.searchsorted(layers, layers)
        crowded = np.bincount(layers) > self.colours
        self.random_slots = np.flatnonzero(crowded[layers])
        self.success = math.prod(1 - i / self.colours for i in range(k)) ** int(crowded.sum())

    @property
    def is_certain(self) -> bool:
        """Whether no symbols are ever merged, so that one trial is a proof."""
        return self.success == 1

    def trials(self, failure_probability: float) -> int:
        """How many colourings miss a best choice with at most this probability."""
        if self.is_certain:
            return 1
        return math.ceil(math.log(failure_probability) / math.log1p(-max(self.success, 1e-300)))

    def coloured(self, stream: Stream) -> Dag:
        colour = self.rank.copy()
        colour[self.random_slots] = stream.integers(self.colours, len(self.random_slots))
        alphabet = list(range(int(colour.max(initial=0)) + 1))
        return replace(self.dag, label=colour[self.slot], alphabet=alphabet, is_text=False)

    def uncolour(self, coloured: Dag, colours: Symbols) -> Symbols:
        """Some string of the graph that has these colours."""
        dag = self.dag
        wanted = np.array(colours, np.int64)[dag.depth[dag.source]] == coloured.label
        entered_by = dict.fromkeys(np.flatnonzero(dag.depth == 0).tolist(), -1)
        edges = np.flatnonzero(wanted)
        for edge in edges[np.argsort(dag.depth[dag.source[edges]], kind="stable")].tolist():
            if dag.source[edge] in entered_by:
                entered_by.setdefault(dag.target[edge], edge)
        symbols, edge = [], entered_by[next(reversed(entered_by))]
        while edge >= 0:
            symbols.append(dag.alphabet[dag.label[edge]])
            edge = entered_by[dag.source[edge]]
        return "".join(symbols[::-1]) if dag.is_text else symbols[::-1]
