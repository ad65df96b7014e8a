"""Branch and bound for `clique`, fed by a tabu search."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from seqopt.approx.clique import Tabu
from seqopt.exact.clique.orders import by_degeneracy, by_independent_sets
from seqopt.exact.clique.sparse import SparseGraph
from seqopt.exact.clique.team import Record, Team
from seqopt.instances.problems.clique import Clique
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.solvers.algorithms.unknown import why_unknown
from seqopt.solvers.engine.run import Run

ALWAYS_DENSE_VERTICES = 2000
MOST_CELLS_PER_EDGE = 40
OPENING_SLICES = 8
SLICES_PER_TABU_SLICE = 8
# An order by independent sets pays where there are not many more of them than the clique needs.
MOST_SETS_PER_VERTEX = 1.4
LEAST_DENSITY_FOR_SETS = 0.6


class _Reporting(Record):
    """The record of a graph on some of the vertices, which all extend the clique `chosen`."""

    def __init__(self, run: Run, vertices: Array, chosen: list[int], *, is_all: bool) -> None:
        instance: Clique = run.instance  # type: ignore[assignment]
        at_least = max(instance.k or 0, (run.objective or 0) + 1)
        super().__init__(at_least - len(chosen), (instance.k or instance.extent) - len(chosen))
        self.run, self.names, self.vertices = run, instance.vertices, vertices
        self.chosen, self.is_all = chosen, is_all

    def offer(self, clique: Array) -> None:
        if len(clique) > self.size:
            numbers = sorted([*self.chosen, *self.vertices[clique].tolist()])
            self.run.offer([self.names[v] for v in numbers])
        super().offer(clique)

    def prove(self, bound: int) -> None:
        if self.is_all:
            self.run.prove(bound)


def branch_and_bound(instance: Clique, run: Run, *, with_tabu: bool = False) -> None:
    size = len(instance.vertices)
    if min(size, 1) >= (instance.k or 0):
        run.offer(instance.vertices[:1])
    run.prove(size if instance.edges else min(size, 1))
    if run.settled:
        return
    if size <= ALWAYS_DENSE_VERTICES or size**2 <= MOST_CELLS_PER_EDGE * len(instance.edges):
        record = _Reporting(run, np.arange(size), [], is_all=True)
        _search(instance.adjacency(), record, run, with_tabu)
    else:
        graph = SparseGraph(size, instance.numbered_edges(), run)
        _search_neighbourhoods(graph, run, with_tabu)


def auto(instance: Clique, run: Run) -> None:
    reason = f"only a clique of size {instance.k} is a solution, and finding one is the question"
    with why_unknown(run, reason if instance.k else None):
        branch_and_bound(instance, run, with_tabu=True)


def tabu_search(instance: Clique, run: Run) -> None:
    if not instance.vertices:
        return branch_and_bound(instance, run)
    adjacent = instance.adjacency()
    record = _Reporting(run, np.arange(len(adjacent)), [], is_all=True)
    Team(adjacent, by_degeneracy(adjacent), record, run).work()  # for a bound
    tabu = Tabu(adjacent, run.seed)
    while not run.settled:
        run.checkpoint()
        record.offer(tabu())


def _search(adjacent: Array, record: Record, budget: Budget, with_tabu: bool) -> None:
    """A short opening settles easy graphs, and finds a clique by which to choose the order."""
    team = Team(adjacent, by_degeneracy(adjacent), record, budget)
    if not team.advance():  # even after a stop, for a first clique and a bound
        return
    tabu = Tabu(adjacent, budget.seed) if with_tabu else None
    for _ in range(OPENING_SLICES):
        if tabu:
            record.offer(tabu())
        if not team.work():
            return
    if adjacent.mean() >= LEAST_DENSITY_FOR_SETS:
        most_sets = int(MOST_SETS_PER_VERTEX * record.size)
        if order := by_independent_sets(adjacent, most_sets, budget):
            team = Team(adjacent, order, record, budget)
    team.finish(tabu and _now_and_then(tabu).__next__)


def _now_and_then(tabu: Tabu) -> Iterator[Array]:
    for turn in count():
        yield np.empty(0, np.int64) if turn % SLICES_PER_TABU_SLICE else tabu()


def _search_neighbourhoods(graph: SparseGraph, run: Run, with_tabu: bool) -> None:
    """They come by falling bound, so the one at hand bounds all that are left."""
    run.prove(int(graph.bounds.max()))
    first = next(graph.neighbourhoods())
    record = _Reporting(run, first.successors, [first.vertex], is_all=False)
    Team(first.adjacent, by_degeneracy(first.adjacent), record, run).advance()
    graph.tighten_bounds()
    for vertex, successors, adjacent, bound in graph.neighbourhoods():
        run.prove(max(bound, record.size + 1))
        if run.settled:
            return
        run.checkpoint()
        record = _Reporting(run, successors, [vertex], is_all=False)
        _search(adjacent, record, run, with_tabu)
    run.prove(record.size + 1)
