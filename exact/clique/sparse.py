"""Cliques in large sparse graphs: one small dense graph for each vertex.

The vertices are put in degeneracy order, by removing one of least degree again and again. Each
edge points to its later end. A clique then lies among the few successors of its first vertex.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy  # which loads scipy.sparse only when that is used

from seqopt.exact.sorting import insert_sorted
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel


class Adjacency(NamedTuple):
    """Vertex v's neighbours or successors are ends[start[v] : start[v + 1]]."""

    start: Array
    ends: Array

    @classmethod
    def of(cls, size: int, tails: Array, heads: Array) -> "Adjacency":
        matrix = scipy.sparse.csr_array(
            (np.ones(len(tails), np.bool_), (tails, heads)), (size, size)
        )
        return cls(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64))


class Neighbourhood(NamedTuple):
    """The graph on a vertex's successors. No clique from this vertex on is larger than `bound`."""

    vertex: int
    successors: Array
    adjacent: Array
    bound: int


class SparseGraph:
    """A graph in degeneracy order. No clique whose first vertex is v is larger than bounds[v]."""

    def __init__(self, size: int, edges: Array) -> None:
        rank = _degeneracy_ranks(Adjacency.of(size, edges.ravel(), edges[:, ::-1].ravel()))
        forward = np.where((rank[edges[:, 0]] < rank[edges[:, 1]])[:, None], edges, edges[:, ::-1])
        self.later = Adjacency.of(size, *forward.T)
        self.order = np.argsort(-rank)
        self.bounds = np.diff(self.later.start) + 1

    def tighten_bounds(self, budget: Budget) -> None:
        _colour_neighbourhoods(self.later, self.order, self.bounds, budget.flag)
        budget.checkpoint()

    def neighbourhoods(self) -> Iterator[Neighbourhood]:
        """Each vertex's neighbourhood, the one with the highest bound first."""
        place = np.full(len(self.order), -1)
        for vertex in self.order[np.argsort(-self.bounds[self.order], kind="stable")].tolist():
            successors = self.later.ends[self.later.start[vertex] : self.later.start[vertex + 1]]
            adjacent = np.zeros((len(successors),) * 2, np.bool_)
            _fill_matrix(self.later, successors, place, adjacent)
            yield Neighbourhood(vertex, successors, adjacent, int(self.bounds[vertex]))


@kernel
def _degeneracy_ranks(graph: Adjacency) -> Array:
    """Each vertex's place in the order of removal, in linear time.

    `queue` has the vertices by degree, and those of degree d that remain begin at first[d].
    """
    size = len(graph.start) - 1
    degree, first = np.zeros(size, np.int64), np.zeros(size + 2, np.int64)
    rank, queue = np.zeros(size, np.int64), np.zeros(size, np.int64)
    for v in range(size):
        degree[v] = graph.start[v + 1] - graph.start[v]
        first[degree[v] + 2] += 1
    for d in range(1, size + 2):
        first[d] += first[d - 1]
    for v in range(size):
        rank[v] = first[degree[v] + 1]
        queue[rank[v]], first[degree[v] + 1] = v, rank[v] + 1
    for place in range(size):
        v = queue[place]
        for u in graph.ends[graph.start[v] : graph.start[v + 1]]:
            if degree[u] > degree[v]:
                front = first[degree[u]]
                other = queue[front]
                queue[front], queue[rank[u]] = u, other
                rank[other], rank[u] = rank[u], front
                first[degree[u]], degree[u] = front + 1, degree[u] - 1
    return rank


@kernel
def _colour_neighbourhoods(later: Adjacency, order: Array, bounds: Array, flag: Array) -> None:
    """Lower each bound to one more than the colours of the vertex's successors."""
    size = len(order)
    colour, taken, rank = np.zeros(size, np.int64), np.zeros(size + 2, np.int64), order.copy()
    for place in range(size):
        rank[order[place]] = place
    for v in order:
        if is_raised(flag):
            return
        successors, colours = later.ends[later.start[v] : later.start[v + 1]], 0
        ranks = np.empty(len(successors), np.int64)
        for k in range(len(successors)):
            insert_sorted(ranks, k, rank[successors[k]])
        for its_rank in ranks:
            u = order[its_rank]
            colour[u] = _least_free_colour(later, u, colour, taken)
            colours = max(colours, colour[u])
        for u in successors:
            colour[u] = 0
        bounds[v] = colours + 1


@inlined
def _least_free_colour(later: Adjacency, vertex: int, colour: Array, taken: Array) -> int:
    """The least colour from 1 that no successor has. No other neighbour is coloured yet."""
    successors = later.ends[later.start[vertex] : later.start[vertex + 1]]
    for u in successors:
        taken[colour[u]] = 1
    free = 1
    while taken[free]:
        free += 1
    for u in successors:
        taken[colour[u]] = 0
    return free


@kernel
def _fill_matrix(later: Adjacency, vertices: Array, place: Array, adjacent: Array) -> None:
    """Mark the edges among these vertices. `place` is -1 everywhere, before and after."""
    for k, v in enumerate(vertices):
        place[v] = k
    for k, v in enumerate(vertices):
        for u in later.ends[later.start[v] : later.start[v + 1]]:
            if place[u] >= 0:
                adjacent[k, place[u]] = adjacent[place[u], k] = True
    for v in vertices:
        place[v] = -1
