"""Clique: instance, solution and checker."""

import json
from collections.abc import Iterator
from itertools import chain, combinations, filterfalse
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from seqopt.instances.core.instance import Instance, Solution
from seqopt.instances.files.graphs import dimacs
from seqopt.instances.files.graphs.matrix import one_way_arc
from seqopt.instances.files.graphs.reading import read_graph
from seqopt.instances.files.source import Source
from seqopt.instances.values.codes import Array
from seqopt.instances.values.document import is_none
from seqopt.instances.values.names import Name, Names, Pairs
from seqopt.instances.values.sequences import without_a_chunk
from seqopt.instances.values.stream import Stream
from seqopt.runtime.counts import graph_size
from seqopt.runtime.errors import InputError, InvalidSolutionError


class CliqueSolution(Solution):
    """Pairwise adjacent vertices, named as in the input."""

    vertices: list[Name]


class Clique(Instance):
    """Find a largest set of pairwise adjacent vertices; with `k`, any such set of at least k.

    `edges` is a list of pairs, an undirected networkx graph or a SciPy sparse adjacency matrix.
    `vertices` is needed only to name isolated ones. Loops and repeated edges make no difference.

    >>> Clique([("a", "b"), ("b", "c")], k=2).summary()
    '3 vertices, 2 edges, k = 2'
    """

    solution_type: ClassVar[type[CliqueSolution]] = CliqueSolution
    options: ClassVar[tuple[str, ...]] = ("k",)
    own_suffixes: ClassVar[tuple[str, ...]] = tuple(dimacs.SUFFIXES)
    problem: Literal["clique"] = "clique"
    k: int | None = Field(
        default=None,
        ge=1,
        exclude_if=is_none,
        description="Only decide whether one this large exists.",
    )
    vertices: Names = Field(default_factory=list)
    edges: Pairs

    def __init__(self, /, edges: Any = None, **fields: Any) -> None:
        if hasattr(edges, "is_directed"):
            if edges.is_directed():
                raise InputError("a clique needs an undirected graph; use graph.to_undirected()")
            edges, fields = list(edges.edges()), {"vertices": list(edges), **fields}
        elif hasattr(edges, "tocsr"):
            edges, fields = _edges_of_sparse(edges), {"vertices": range(edges.shape[0]), **fields}
        super().__init__(**{"edges": edges, **fields})

    @model_validator(mode="after")
    def _complete_vertices(self) -> Self:
        if not self.vertices:
            self.vertices.extend(dict.fromkeys(chain.from_iterable(self.edges)))
        elif len(known := set(self.vertices)) < len(self.vertices):
            raise ValueError("a vertex is listed twice")
        elif strays := list(filterfalse(known.__contains__, chain.from_iterable(self.edges))):
            raise ValueError(f"an edge ends at {strays[0]!r}, which is not among the vertices")
        return self

    @property
    def extent(self) -> int:
        return len(self.vertices)

    @property
    def target(self) -> int | None:
        return self.k

    @property
    def trivial_bound(self) -> int:
        return len(self.vertices)

    @property
    def objective_step(self) -> int:
        return 1

    @classmethod
    def read(cls, source: Source, **options: Any) -> Self:
        vertices, edges = read_graph(source)
        # The readers' edges need no second look, which takes long on a million of them.
        return cls([], vertices=vertices, **options).model_copy(update={"edges": edges})

    @classmethod
    def random(cls, stream: Stream, size: int) -> Self:
        n, density = stream.below(size + 1), stream.below(11)
        edges = [pair for pair in combinations(range(1, n + 1), 2) if stream.below(10) < density]
        return cls(edges, vertices=range(1, n + 1), k=stream.below(size // 2 + 2) or None)

    def evaluate(self, solution: CliqueSolution) -> int:
        chosen = set(solution.vertices)
        if len(chosen) < len(solution.vertices):
            raise InvalidSolutionError("a vertex is chosen twice")
        if unknown := chosen.difference(self.vertices):
            vertex = unknown.pop()
            alike = [f", but there is {v!r}" for v in self.vertices if str(v) == str(vertex)]
            raise InvalidSolutionError(f"there is no vertex {vertex!r}{''.join(alike[:1])}")
        inside = set(map(frozenset, filter(chosen.issuperset, self.edges)))
        for u, v in combinations(solution.vertices, 2):
            if frozenset((u, v)) not in inside:
                raise InvalidSolutionError(f"{u!r} and {v!r} are not adjacent")
        if len(chosen) < (self.k or 0):
            raise InvalidSolutionError(
                f"a clique of {len(chosen)} is below k = {self.k}; "
                "where none is that large, the answer is infeasible"
            )
        return len(chosen)

    def require_refutation(self, certificate: dict[str, Any]) -> None:
        """Check that the certificate is a proper colouring with fewer than k colours."""
        colours = certificate.get("colours", [])
        if not all(isinstance(colour, int | str) for colour in colours):
            raise InvalidSolutionError("the certificate's colours must be whole numbers or names")
        colour = dict(zip(self.vertices, colours, strict=False))
        if len(colours) != len(self.vertices) or len(set(colours)) >= (self.k or 0):
            raise InvalidSolutionError("the certificate is no colouring with fewer than k colours")
        for u, v in self.edges:
            if u != v and colour[u] == colour[v]:
                raise InvalidSolutionError(f"the certificate gives {u!r} and {v!r} one colour")

    def rows(self) -> list[Any]:
        """The edges, and then each isolated vertex."""
        used = {vertex for edge in self.edges for vertex in edge}
        return [*self.edges, *([vertex] for vertex in self.vertices if vertex not in used)]

    def formatted(self, suffix: str) -> str:
        comments = [f"k {self.k}"] if self.k else []
        names = self.model_dump(mode="json", include={"vertices"})["vertices"]
        if names != list(range(1, len(names) + 1)):
            comments += [f"vertex {i} {json.dumps(name)}" for i, name in enumerate(names, 1)]
        return dimacs.format_dimacs(len(names), self.numbered_edges().tolist(), comments)

    def numbered_edges(self) -> Array:
        """Each edge once, without loops, as rows (u, v) of indices into `vertices`, u < v."""
        index = {vertex: i for i, vertex in enumerate(self.vertices)}
        ends = np.fromiter(map(index.__getitem__, chain.from_iterable(self.edges)), np.int64)
        low, high = np.sort(ends.reshape(-1, 2), axis=1).T
        size = max(len(index), 1)
        keys = np.sort((low * size + high)[low < high])
        return np.stack(np.divmod(keys[np.diff(keys, prepend=-1) > 0], size), axis=1)

    def adjacency(self) -> Array:
        adjacent = np.zeros((len(self.vertices),) * 2, np.bool_)
        adjacent[tuple(self.numbered_edges().T)] = True
        return adjacent | adjacent.T

    def smaller(self) -> Iterator[Self]:
        for vertices in without_a_chunk(self.vertices):
            kept = set(vertices)
            yield self.replace(vertices=vertices, edges=list(filter(kept.issuperset, self.edges)))
        yield from (self.replace(edges=edges) for edges in without_a_chunk(self.edges))
        if self.k and self.k > 1:
            yield self.replace(k=self.k - 1)

    def summary(self) -> str:
        question = f", k = {self.k}" if self.k else ""
        return graph_size(len(self.vertices), len(self.numbered_edges())) + question


def _edges_of_sparse(matrix: Any) -> list[tuple[int, int]]:
    """The edges of a SciPy matrix, which must be symmetric or triangular."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix is square, and this has the shape {matrix.shape}")
    entries = matrix.tocsr().tocoo()
    if (is_nan := entries.data != entries.data).any():
        k = is_nan.argmax()
        raise InputError(f"the matrix has NaN in row {entries.row[k]}, column {entries.col[k]}")
    arcs = set(zip(*(ends.tolist() for ends in entries.nonzero()), strict=True))
    if one_way := one_way_arc(arcs):
        u, v = one_way
        raise InputError(f"the matrix has ({u}, {v}) but not ({v}, {u}); pass matrix + matrix.T")
    return sorted({(min(arc), max(arc)) for arc in arcs})
