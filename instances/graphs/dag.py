"""Layered DAGs with labelled edges."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, Self

import numpy as np

from seqopt.instances.values.codes import Array, encode
from seqopt.instances.values.sequences import Symbols
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError

MOST_VERTICES = 10_000_000  # built as Python objects, of hundreds of bytes each: a few GB
Edge = tuple[Any, Any, Any]  # from, to, label


@dataclass(frozen=True, eq=False)
class Dag:
    """Vertex v lies in layer depth[v]. Paths run from layer 0 to the last layer."""

    depth: Array
    source: Array
    target: Array
    label: Array
    alphabet: list[Any]
    is_text: bool

    @classmethod
    def of_strings(cls, strings: Sequence[Symbols]) -> Self:
        """The DAG with a separate path for each string."""
        codes, alphabet = encode(strings)
        vertices = np.arange(len(codes) * (len(codes[0]) + 1)).reshape(len(codes), -1)
        depth = np.tile(np.arange(vertices.shape[1]), len(codes))
        ends = vertices[:, :-1].ravel(), vertices[:, 1:].ravel()
        return cls(depth, *ends, np.concatenate(codes), alphabet, isinstance(strings[0], str))

    @classmethod
    def of_edges(cls, edges: Sequence[Edge]) -> Self:
        depths = layers_of(edges)
        number = {vertex: k for k, vertex in enumerate(depths)}
        labels = [label for _, _, label in edges]
        is_text = all(isinstance(label, str) and len(label) == 1 for label in labels)
        (codes,), alphabet = encode(["".join(labels) if is_text else labels])
        source = np.array([number[u] for u, _, _ in edges], np.int64)
        target = np.array([number[v] for _, v, _ in edges], np.int64)
        depth = np.array(list(depths.values()) or [0])
        return cls(depth, source, target, codes, alphabet, is_text)

    def outgoing(self, budget: Budget) -> list[list[tuple[int, int]]]:
        """The (label, target) pairs of each vertex, sorted."""
        order = np.lexsort((self.target, self.label, self.source))
        pairs = zip(self.label[order].tolist(), self.target[order].tolist(), strict=True)
        lists = []
        for degree in np.bincount(self.source, minlength=len(self.depth)).tolist():
            budget.checkpoint()
            lists.append(list(islice(pairs, degree)))
        return lists


def layers_of(edges: Iterable[Edge]) -> dict[Hashable, int]:
    """Each vertex's distance from the sources. A cycle or paths of unequal length are errors."""
    successors: dict[Hashable, list[Hashable]] = {}
    in_degree: dict[Hashable, int] = defaultdict(int)
    for source, target, _ in edges:
        successors.setdefault(source, []).append(target)
        successors.setdefault(target, [])
        in_degree[target] += 1
    order = [vertex for vertex in successors if not in_degree[vertex]]
    depth = dict.fromkeys(order, 0)
    uneven = None
    for vertex in order:
        for target in successors[vertex]:
            if depth.setdefault(target, depth[vertex] + 1) != depth[vertex] + 1 and not uneven:
                uneven = f"{depth[target]} and {depth[vertex] + 1} edges lead to {target!r}"
            in_degree[target] -= 1
            if not in_degree[target]:
                order.append(target)
    if len(order) < len(successors):
        raise InputError(f"the graph has a cycle through {_on_a_cycle(successors, in_degree)!r}")
    ends = {depth[vertex]: vertex for vertex in order if not successors[vertex]}
    if len(ends) > 1 and not uneven:
        uneven = " and ".join(f"{d} edges lead to the end {v!r}" for d, v in list(ends.items())[:2])
    if uneven:
        raise InputError(f"the graph has paths of unequal length: {uneven}")
    return depth


def _on_a_cycle(successors: dict[Any, list[Any]], in_degree: dict[Any, int]) -> Hashable:
    """A vertex on a cycle, by walking back among those that a topological sort has left."""
    before = {w: v for v, targets in successors.items() if in_degree[v] for w in targets}
    vertex = next(iter(before))
    for _ in before:
        vertex = before[vertex]
    return vertex


def edges_of_networkx(graph: Any, label: str = "label") -> list[Edge]:
    """The labelled edges, with vertices that JSON cannot name renamed by their repr."""
    if not graph.is_directed():
        raise InputError("the graph must be directed")
    edges = list(graph.edges(data=label))
    for source, target, symbol in edges:
        if symbol is None:
            raise InputError(f"the edge from {source!r} to {target!r} has no {label!r}")
    if all(type(vertex) in (str, int) for vertex in graph):
        return edges
    names = {vertex: f"{k}: {vertex!r}" for k, vertex in enumerate(graph)}
    return [(names[source], names[target], symbol) for source, target, symbol in edges]
