"""Branch and bound for `clique`, with incumbents from a tabu search."""

import numpy as np

from seqopt.approx.clique import Tabu
from seqopt.exact.clique.orders import Order, by_independent_sets
from seqopt.exact.clique.parallel import ParallelSearch
from seqopt.exact.clique.sparse import SparseGraph
from seqopt.instances.problems.clique import Clique
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.reporter import Relay
from seqopt.solvers.algorithms.unknown import why_unknown
from seqopt.solvers.engine.run import Run

# The adjacency matrix, a byte for each cell, is built if it takes at most 4 MB or 40 bytes an edge.
ALWAYS_DENSE_VERTICES = 2000
MOST_CELLS_PER_EDGE = 40
OPENING_SLICES = 8  # a round choice: it only delays the choice of an order and the other threads
# An order by independent sets pays in a dense graph that splits into not many more sets than the
# incumbent has vertices. Both limits are round choices, and any order gives the same optimum.
MOST_SETS_PER_VERTEX = 1.4
LEAST_DENSITY_FOR_SETS = 0.6


def branch_and_bound(instance: Clique, run: Run, *, with_tabu: bool = False) -> None:
    size = len(instance.vertices)
    if min(size, 1) >= (instance.k or 0):
        run.offer(instance.vertices[:1])
    run.prove(size if instance.edges else min(size, 1))
    if run.settled:
        return
    if is_dense(instance):
        _complete(_new_search(instance, run, instance.adjacency(), np.arange(size), []), with_tabu)
    else:
        _search_neighbourhoods(instance, run, with_tabu)


def auto(instance: Clique, run: Run) -> None:
    reason = f"only a clique of size {instance.k} is a solution, and finding one is the question"
    with why_unknown(run, reason if instance.k else None):
        branch_and_bound(instance, run, with_tabu=True)


def tabu_search(instance: Clique, run: Run) -> None:
    if not instance.vertices:
        return branch_and_bound(instance, run)
    adjacent = instance.adjacency()
    search = _new_search(instance, run, adjacent, np.arange(len(adjacent)), [])
    run.checkpoint()
    search.advance()  # for a bound
    tabu = Tabu(adjacent, run.seed)
    while not run.settled:
        run.checkpoint()
        search.offer(tabu())


def is_dense(instance: Clique) -> bool:
    """Whether the graph is searched as a whole, and not one neighbourhood at a time."""
    size = len(instance.vertices)
    return size <= ALWAYS_DENSE_VERTICES or size**2 <= MOST_CELLS_PER_EDGE * len(instance.edges)


def order_by_sets(adjacent: Array, size_to_beat: int, budget: Budget) -> Order | None:
    """The order by independent sets, if it is likely to pay."""
    if adjacent.mean() < LEAST_DENSITY_FOR_SETS:
        return None
    return by_independent_sets(adjacent, int(MOST_SETS_PER_VERTEX * size_to_beat), budget)


def _new_search(
    instance: Clique, run: Run, adjacent: Array, vertices: Array, chosen: list[int]
) -> ParallelSearch:
    """A search that extends the clique `chosen` by some `vertices`, whose matrix is `adjacent`."""

    def offer(clique: Array) -> None:
        numbers = sorted([*chosen, *vertices[clique].tolist()])
        run.offer([instance.vertices[v] for v in numbers])

    # With vertices already chosen, the search's bounds do not hold for the whole graph.
    relay = Relay(run, offer=offer) if chosen else Relay(run, offer=offer, prove=run.prove)
    at_least = max(instance.k or 0, (run.objective or 0) + 1)
    enough = instance.k or len(instance.vertices)
    return ParallelSearch(adjacent, at_least - len(chosen), enough - len(chosen), relay)


def _complete(search: ParallelSearch, with_tabu: bool) -> None:
    """Run the search to its end: a few slices, which settle easy graphs, then in the best order."""
    if not search.advance():  # even after a stop, for a first clique and a bound
        return
    adjacent, budget = search.adjacent, search.reporter
    tabu = Tabu(adjacent, budget.seed) if with_tabu else None
    for _ in range(OPENING_SLICES):
        if tabu:
            search.offer(tabu())
        budget.checkpoint()
        if not search.advance():
            return
    if order := order_by_sets(adjacent, search.size_to_beat, budget):
        search.restart(order)
    search.finish(tabu)


def _search_neighbourhoods(instance: Clique, run: Run, with_tabu: bool) -> None:
    """Search a large sparse graph one vertex's neighbourhood at a time."""
    graph = SparseGraph(len(instance.vertices), instance.numbered_edges())
    run.prove(int(graph.bounds.max()))
    vertex, successors, adjacent, _ = next(graph.neighbourhoods())
    search = _new_search(instance, run, adjacent, successors, [vertex])
    search.advance()  # for an early incumbent
    graph.tighten_bounds(run)
    # The bounds fall, so the current one holds for all the neighbourhoods that are left.
    for vertex, successors, adjacent, bound in graph.neighbourhoods():
        run.prove(max(bound, search.size_to_beat + 1))
        if run.settled:
            return
        run.checkpoint()
        search = _new_search(instance, run, adjacent, successors, [vertex])
        _complete(search, with_tabu)
    run.prove(search.size_to_beat + 1)
