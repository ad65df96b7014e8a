"""All the states that a recurrence reaches, as a graph, and the longest paths in it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy  # which loads scipy.sparse only when that is used

from seqopt.exact.recurrence.expansion import NO_CUTOFF, Expansion, cycle_error
from seqopt.exact.recurrence.functions import LARGEST
from seqopt.exact.recurrence.store import Store
from seqopt.formulations.core.recurrence import NO_MOVE, Recurrence
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import SolverError
from seqopt.runtime.jit import kernel
from seqopt.runtime.limits import refuse_past

FINISH = -1  # the choice of an arc that ends a path
NO_PATH = -(2**62)
BYTES_PER_ARC = 80  # at the peak, while the arcs are put in order
MOVES_PER_BATCH = 100_000


@dataclass(frozen=True)
class Graph:
    """Arcs, in an order in which each comes after all that lead to it.

    Vertex 0 is the start, and every path ends at the last vertex. Row a of the sparse matrix
    `amounts` is what arc a uses of each resource.
    """

    vertices: int
    tails: Array
    heads: Array
    choices: Array
    gains: Array
    amounts: Any

    def to_the_end(self, weights: Array) -> Array:
        """The weight of the heaviest path from each vertex to the end, or NO_PATH."""
        best = np.full(self.vertices, NO_PATH)
        best[-1] = 0
        _relax(self.heads, self.tails, weights, best, -1)
        return best

    def from_the_start(self, weights: Array) -> Array:
        best = np.full(self.vertices, NO_PATH)
        best[0] = 0
        _relax(self.tails, self.heads, weights, best, 1)
        return best

    def heaviest_path(self, weights: Array, to_the_end: Array) -> Array:
        """The arcs of a path that has the weight to_the_end[0]."""
        return _trace(self.tails, self.heads, weights, to_the_end)

    def choices_of(self, path: Array) -> list[int]:
        return self.choices[path[:-1]].tolist()

    def on_paths_of(self, weights: Array, least: int) -> "Graph":
        """The part of the graph that lies on paths of at least this weight."""
        before = self.from_the_start(weights)[self.tails]
        after = self.to_the_end(weights)[self.heads]
        is_on_a_path = (before > NO_PATH) & (after > NO_PATH)
        arcs = np.flatnonzero(is_on_a_path & (before + weights + after >= least))
        is_kept = np.zeros(self.vertices, np.bool_)
        is_kept[self.tails[arcs]] = is_kept[0] = is_kept[-1] = True
        number = (np.cumsum(is_kept) - 1).astype(np.int32)
        part = self.only(arcs)
        return replace(
            part, vertices=int(number[-1]) + 1, tails=number[part.tails], heads=number[part.heads]
        )

    def only(self, arcs: Array) -> "Graph":
        columns = self.tails, self.heads, self.choices, self.gains, self.amounts
        return Graph(self.vertices, *[column[arcs] for column in columns])


def explore(
    recurrence: Recurrence, maximize: bool, budget: Budget, most: float, unit: str = "arcs"
) -> tuple[Graph, Store]:
    """The graph, and the store whose node v is its vertex v. `most` is in arcs, or else in bytes.

    The recurrence's bound and dominance play no part.
    """
    plain = replace(recurrence, bound=None, less_is_better=(), more_is_better=())
    expansion, store = Expansion(plain, maximize, budget), Store(plain)
    batches: list[tuple[Any, ...]] = []
    done = arcs = 0
    while done < store.count:
        nodes = np.arange(done, min(store.count, done + 1 + MOVES_PER_BATCH // (plain.choices + 1)))
        batches.append(_arcs_from(nodes, expansion, store))
        done, arcs = done + len(nodes), arcs + len(batches[-1][0])
        size = arcs if unit == "arcs" else store.bytes + BYTES_PER_ARC * arcs
        refuse_past(size, most, f"{unit} or more")
    tails, heads, choices, gains, counts, resources, amounts = map(
        np.concatenate, zip(*batches, strict=True)
    )
    batches.clear()
    if amounts.min(initial=0) < 0:
        raise SolverError("`uses` gave a negative amount")
    heads[choices == FINISH] = store.count
    rows = amounts, resources, np.concatenate([[0], np.cumsum(counts)])
    matrix = scipy.sparse.csr_array(rows, shape=(arcs, len(plain.limits)))
    graph = _in_order(Graph(store.count + 1, tails, heads, choices, gains, matrix), store)
    depth = graph.from_the_start(np.ones(arcs, np.int64)).max()
    if int(depth) * int(np.abs(gains).max(initial=0)) >= LARGEST:
        raise SolverError("the value of a path could pass 2**59")
    return graph, store


def _arcs_from(nodes: Array, expansion: Expansion, store: Store) -> tuple[Array, ...]:
    """The moves and finishes of these nodes as columns, with the amounts as sparse rows."""
    moves, finishes = expansion.successors(store.states(nodes), 0 * nodes, NO_CUTOFF)
    placed = store.add(moves._replace(gains=0 * moves.gains), nodes)
    stopping = np.flatnonzero(finishes != NO_MOVE)
    ends = np.full(len(stopping), FINISH)
    entries = np.flatnonzero(moves.amounts != 0)
    arcs, resources = np.divmod(entries, max(moves.amounts.shape[1], 1))
    return (
        nodes[np.concatenate([moves.origins, stopping])].astype(np.int32),
        np.concatenate([np.maximum(placed, ~placed), ends]).astype(np.int32),
        np.concatenate([moves.choices, ends]).astype(np.int32),
        np.concatenate([moves.gains, finishes[stopping]]),
        np.bincount(arcs, minlength=len(placed) + len(stopping)).astype(np.int32),
        resources.astype(np.int32),
        moves.amounts.ravel()[entries],
    )


def _in_order(graph: Graph, store: Store) -> Graph:
    """The graph with its arcs in topological order, and those of each vertex side by side."""
    by_tail = np.argsort(graph.tails, kind="stable")
    first = np.concatenate([[0], np.cumsum(np.bincount(graph.tails, minlength=graph.vertices))])
    waiting = np.bincount(graph.heads, minlength=graph.vertices)
    order = _topological(first, by_tail, graph.heads, waiting)
    if len(order) == len(by_tail):
        return graph.only(order)
    # Each vertex that still waits has an arc from another that does. Going back finds a cycle.
    stuck = np.flatnonzero(waiting[graph.tails] > 0)
    arc_into = dict(zip(graph.heads[stuck].tolist(), stuck.tolist(), strict=True))
    vertex, walked = int(graph.tails[stuck[0]]), {}
    while vertex not in walked:
        walked[vertex] = int(graph.choices[arc_into[vertex]])
        vertex = int(graph.tails[arc_into[vertex]])
    choices = list(walked.values())[list(walked).index(vertex) :]
    raise cycle_error(store.states(np.array([vertex]))[0], choices[::-1])


@kernel
def _topological(first: Array, by_tail: Array, heads: Array, waiting: Array) -> Array:
    """Kahn's algorithm: a vertex's arcs join the order once no arc into it is `waiting`."""
    order = np.empty(len(by_tail), np.int64)
    vertex, done, count = 0, 0, 0
    while True:
        if waiting[vertex] == 0:
            for place in range(first[vertex], first[vertex + 1]):
                order[count] = by_tail[place]
                count += 1
        if done == count:
            return order[:count]
        vertex, done = heads[order[done]], done + 1
        waiting[vertex] -= 1


@kernel
def _relax(sources: Array, targets: Array, weights: Array, best: Array, direction: int) -> None:
    """Extend the heaviest paths along each arc in turn, forwards (1) or backwards (-1)."""
    arc = 0 if direction > 0 else len(weights) - 1
    for _ in range(len(weights)):
        reached = best[np.uint32(sources[arc])]
        if reached > NO_PATH:
            target = np.uint32(targets[arc])
            best[target] = max(best[target], reached + weights[arc])
        arc += direction


@kernel
def _trace(tails: Array, heads: Array, weights: Array, to_the_end: Array) -> Array:
    path, vertex, count = np.empty(len(to_the_end), np.int64), 0, 0
    for arc in range(len(tails)):
        if tails[arc] == vertex and weights[arc] + to_the_end[heads[arc]] == to_the_end[vertex]:
            path[count], vertex, count = arc, heads[arc], count + 1
    return path[:count].copy()
