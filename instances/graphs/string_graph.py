"""A set of equally long strings as a graph: counting, listing and sampling."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from seqopt.instances.graphs.dag import MOST_VERTICES, Dag, edges_of_networkx
from seqopt.instances.graphs.minimal import minimal_arrays
from seqopt.instances.values.codes import Array
from seqopt.instances.values.sequences import Symbols
from seqopt.instances.values.stream import Stream
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError


@dataclass(frozen=True, eq=False, repr=False)
class StringGraph:
    """The minimal deterministic graph whose source-to-sink paths spell a set of strings.

    Iterating yields the strings lazily. `length` is their length and `count` their number.
    """

    # Layer d holds vertices layer_start[d]:layer_start[d + 1], and vertex v has the edges
    # edge_start[v]:edge_start[v + 1], sorted by label. Labels index `alphabet`.
    layer_start: Array
    edge_start: Array
    label: Array
    target: Array
    alphabet: list[Any]
    is_text: bool

    @property
    def length(self) -> int:
        return len(self.layer_start) - 2

    @property
    def count(self) -> int:
        return self._suffix_counts[0]

    @property
    def count_text(self) -> str:
        """The count in decimal; `str` refuses integers of more than 4,300 digits."""
        return format(Decimal(self.count), "f")

    @property
    def vertex_count(self) -> int:
        return int(self.layer_start[-1])

    @property
    def edge_count(self) -> int:
        return len(self.label)

    @property
    def width(self) -> int:
        """The number of vertices in the largest layer."""
        return int(np.diff(self.layer_start).max())

    def __iter__(self) -> Iterator[Symbols]:
        return map(self.spell, self.paths())

    def __contains__(self, string: Any) -> bool:
        return self.path_of(string) is not None

    def __repr__(self) -> str:
        return f"<StringGraph: count {self.count_text}, length {self.length}>"

    def sample(self, count: int = 1, *, seed: int = 0) -> list[Symbols]:
        """Strings drawn independently and uniformly, so one may come twice."""
        if count < 0:
            raise InputError(f"cannot draw {count} strings")
        stream = Stream(seed)
        return [self.spell(self._unrank(stream.below(self.count))) for _ in range(count)]

    def to_networkx(self) -> Any:
        """A MultiDiGraph with `label` on edges and `layer` on vertices; 0 is the source."""
        import networkx

        graph = networkx.MultiDiGraph()
        graph.add_nodes_from((v, {"layer": d}) for v, d in enumerate(self.layer_of.tolist()))
        edges = zip(self.source.tolist(), self.target.tolist(), self.label.tolist(), strict=True)
        graph.add_edges_from((u, v, {"label": self.alphabet[c]}) for u, v, c in edges)
        return graph

    @staticmethod
    def from_networkx(graph: Any, label: str = "label") -> "StringGraph":
        """The strings that a DAG with labelled edges spells. It need not be deterministic."""
        return StringGraph.of(Dag.of_edges(edges_of_networkx(graph, label)))

    @staticmethod
    def of(dag: Dag, budget: Budget | None = None, most: float = MOST_VERTICES) -> "StringGraph":
        """The strings that a Dag spells."""
        arrays = minimal_arrays(dag, budget or Budget(), most)
        return StringGraph(*arrays, dag.alphabet, dag.is_text)

    @property
    def source(self) -> Array:
        return np.repeat(np.arange(self.vertex_count), np.diff(self.edge_start))

    @property
    def layer_of(self) -> Array:
        return np.repeat(np.arange(self.length + 1), np.diff(self.layer_start))

    def spell(self, edges: Any) -> Symbols:
        symbols = [self.alphabet[c] for c in self.label[np.asarray(edges, np.int64)].tolist()]
        return "".join(symbols) if self.is_text else symbols

    def paths(self) -> Iterator[list[int]]:
        """Each path's edges, in order of their labels."""
        starts, targets = self._lists
        path: list[int] = []
        while True:
            while len(path) < self.length:
                path.append(starts[targets[path[-1]] if path else 0])
            yield list(path)
            while path and path[-1] + 1 == starts[(targets[path[-2]] if len(path) > 1 else 0) + 1]:
                path.pop()
            if not path:
                return
            path[-1] += 1

    def path_of(self, string: Any) -> list[int] | None:
        starts, targets = self._lists
        vertex, path = 0, []
        for symbol in string:
            edges = range(starts[vertex], starts[vertex + 1])
            edge = next((e for e in edges if self.alphabet[self.label[e]] == symbol), None)
            if edge is None:
                return None
            path.append(edge)
            vertex = targets[edge]
        return path if len(path) == self.length else None

    def _unrank(self, number: int) -> list[int]:
        """The path that has this number, from 0, in the order of `paths`."""
        starts, targets = self._lists
        counts, vertex, path = self._suffix_counts, 0, []
        for _ in range(self.length):
            edge = starts[vertex]
            while number >= counts[targets[edge]]:
                number -= counts[targets[edge]]
                edge += 1
            path.append(edge)
            vertex = targets[edge]
        return path

    @cached_property
    def _lists(self) -> tuple[list[int], list[int]]:
        return self.edge_start.tolist(), self.target.tolist()

    @cached_property
    def _suffix_counts(self) -> list[int]:
        starts, targets = self._lists
        counts = [1] * self.vertex_count
        for v in range(self.vertex_count - 2, -1, -1):
            first, *others = targets[starts[v] : starts[v + 1]]
            # Starting the sum there lets a chain of vertices share one huge integer.
            counts[v] = sum((counts[w] for w in others), counts[first])
        return counts
