"""Cliques in large sparse graphs: one small dense graph for each vertex.

The vertices are peeled off by least degree, and each edge points to its end that goes later. A
clique then lies among the few successors of its first vertex.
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


class Lists(NamedTuple):
    """Vertex v's neighbours or successors are ends[start[v] : start[v + 1]]."""

    start: Array
    ends: Array

    @classmethod
    def of(cls, size: int, tails: Array, heads: Array) -> "Lists":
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
    """A greedy colouring, in the reverse of the order of peeling, bounds each vertex's cliques."""

    def __init__(self, size: int, edges: Array, budget: Budget) -> None:
        rank = _peeling_ranks(Lists.of(size, edges.ravel(), edges[:, ::-1].ravel()))
        forward = np.where((rank[edges[:, 0]] < rank[edges[:, 1]])[:, None], edges, edges[:, ::-1])
        self.later, self.budget = Lists.of(size, *forward.T), budget
        self.order = np.argsort(-rank)
        self.bounds = np.diff(self.later.start) + 1

    def tighten_bounds(self) -> None:
        _colour_neighbourhoods(self.later, self.order, self.bounds, self.budget.flag)
        self.budget.checkpoint()

    def neighbourhoods(self) -> Iterator[Neighbourhood]:
        """By falling bound."""
        place = np.full(len(self.order), -1)
        for vertex in self.order[np.argsort(-self.bounds[self.order], kind="stable")].tolist():
            successors = self.later.ends[self.later.start[vertex] : self.later.start[vertex + 1]]
            adjacent = np.zeros((len(successors),) * 2, np.bool_)
            _fill_matrix(self.later, successors, place, adjacent)
            yield Neighbourhood(vertex, successors, adjacent, int(self.bounds[vertex]))


@kernel
def _peeling_ranks(graph: Lists) -> Array:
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
    for turn in range(size):
        v = queue[turn]
        for u in graph.ends[graph.start[v] : graph.start[v + 1]]:
            if degree[u] > degree[v]:
                front = first[degree[u]]
                other = queue[front]
                queue[front], queue[rank[u]] = u, other
                rank[other], rank[u] = rank[u], front
                first[degree[u]], degree[u] = front + 1, degree[u] - 1
    return rank


@kernel
def _colour_neighbourhoods(later: Lists, order: Array, bounds: Array, flag: Array) -> None:
    """Lower each bound to one more than the colours of the vertex's successors."""
    size = len(order)
    colour, taken, rank = np.zeros(size, np.int64), np.zeros(size + 2, np.int64), order.copy()
    for turn in range(size):
        rank[order[turn]] = turn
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
def _least_free_colour(later: Lists, vertex: int, colour: Array, taken: Array) -> int:
    """Colours count from 1. All of the vertex's coloured neighbours are its successors."""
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
def _fill_matrix(later: Lists, vertices: Array, place: Array, adjacent: Array) -> None:
    """Mark the edges among these vertices. `place` is -1 everywhere, before and after."""
    for k, v in enumerate(vertices):
        place[v] = k
    for k, v in enumerate(vertices):
        for u in later.ends[later.start[v] : later.start[v + 1]]:
            if place[u] >= 0:
                adjacent[k, place[u]] = adjacent[place[u], k] = True
    for v in vertices:
        place[v] = -1
