"""All the states that a recurrence reaches, as a graph, and the longest paths in it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
import scipy  # which loads scipy.sparse only when that is used

from seqopt.exact.recurrence.expansion import NO_CUTOFF, Expansion, cycle_error, require_no_negative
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
BYTES_PER_ARC, BYTES_PER_AMOUNT = 80, 32  # at the peak, while the arcs are put in order
MOVES_PER_BATCH, NUMBERS_PER_BATCH = 100_000, 4_000_000
EARLY_MOVES, EARLY_BATCHES = 3000, 64  # they take a few milliseconds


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

    @cached_property
    def depth(self) -> int:
        """The most arcs on a path from the start."""
        return int(self.from_the_start(np.ones(len(self.gains), np.int64)).max())

    @cached_property
    def least_gain(self) -> int:
        """That of the worst path. A bound below it shows that no path will do."""
        return -int(self.to_the_end(-self.gains)[0])

    def within_reach(self, limits: Sequence[int]) -> Array:
        """The limits, each lowered to what a path could use at most, so that none is huge."""
        most = self.depth * int(self.amounts.data.max(initial=0))
        return np.minimum(np.array(limits, np.int64), most)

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
    return graph_of(Expansion(replace(recurrence, bound=None), maximize, budget), most, unit)


def graph_of(expansion: Expansion, most: float, unit: str = "arcs") -> tuple[Graph, Store]:
    """Like `explore`, for an expansion without a bound."""
    store, batches, arcs, entries = _store_for_all(expansion), [], 0, 0
    for batch in _batches(expansion, store, MOVES_PER_BATCH):
        batches.append(batch)
        arcs, entries = arcs + len(batch[0]), entries + len(batch[-1])
        memory = store.bytes + BYTES_PER_ARC * arcs + BYTES_PER_AMOUNT * entries
        refuse_past(arcs if unit == "arcs" else memory, most, f"{unit} or more")
    tails, heads, choices, gains, counts, resources, amounts = _joined(batches, store)
    require_no_negative(amounts)
    rows = amounts, resources, np.concatenate([[0], np.cumsum(counts)])
    matrix = scipy.sparse.csr_array(rows, shape=(arcs, len(expansion.recurrence.limits)))
    graph = Graph(store.count + 1, tails, heads, choices, gains, matrix)
    graph = graph.only(_order(tails, heads, choices, store))
    largest = max(np.abs(gains).max(initial=0), amounts.max(initial=0))
    if graph.depth * int(largest) >= LARGEST:
        raise SolverError("the value of a path, or what it uses, could pass 2**59")
    return graph, store


def require_no_early_cycle(expansion: Expansion) -> None:
    """Look for a cycle among the first states. A search would notice only one that gains."""
    store, batches, moves = _store_for_all(expansion), [], 0
    for batch in islice(_batches(expansion, store, EARLY_MOVES), EARLY_BATCHES):
        batches.append(batch)
        if (moves := moves + len(batch[0])) > EARLY_MOVES:
            break
    tails, heads, choices, *_ = _joined(batches, store)
    _order(tails, heads, choices, store)


def _store_for_all(expansion: Expansion) -> Store:
    without_dominance = replace(expansion.recurrence, less_is_better=(), more_is_better=())
    return Store(without_dominance, expansion.start)


def _batches(expansion: Expansion, store: Store, moves: int) -> Iterator[tuple[Array, ...]]:
    """The arcs, breadth first and about so many at a time."""
    recurrence, done = expansion.recurrence, 0
    moves = min(moves, NUMBERS_PER_BATCH // (len(recurrence.start) + len(recurrence.limits)))
    while done < store.count:
        nodes = np.arange(done, min(store.count, done + 1 + moves // (recurrence.choices + 1)))
        yield _arcs_from(nodes, expansion, store)
        done += len(nodes)


def _joined(batches: list[tuple[Array, ...]], store: Store) -> list[Array]:
    """The batches' columns, with all finishes leading to one last vertex. It empties the list."""
    tails, heads, choices, *others = map(np.concatenate, zip(*batches, strict=True))
    batches.clear()
    heads[choices == FINISH] = store.count
    return [tails, heads, choices, *others]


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


def _order(tails: Array, heads: Array, choices: Array, store: Store) -> Array:
    """The arcs in topological order, with those of each vertex side by side."""
    by_tail = np.argsort(tails, kind="stable")
    first = np.concatenate([[0], np.cumsum(np.bincount(tails, minlength=store.count + 1))])
    waiting = np.bincount(heads, minlength=store.count + 1)
    order = _topological(first, by_tail, heads, waiting)
    if len(order) == len(by_tail):
        return order
    # Each vertex that still waits has an arc from another that does. Going back finds a cycle.
    stuck, arc_into = np.flatnonzero(waiting[tails] > 0), np.empty_like(waiting)
    arc_into[heads[stuck]] = stuck
    vertex, walked = int(tails[stuck[0]]), {}
    while vertex not in walked:
        walked[vertex] = int(choices[arc_into[vertex]])
        vertex = int(tails[arc_into[vertex]])
    backwards = list(walked.values())[list(walked).index(vertex) :]
    raise cycle_error(store.states(np.array([vertex]))[0], backwards[::-1])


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
