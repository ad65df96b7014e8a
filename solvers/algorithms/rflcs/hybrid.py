"""The hybrid: the search discards matches and arcs, and a solver finishes on the rest."""

import math
from functools import partial

import numpy as np

from seqopt.exact.rflcs.graph import Graph
from seqopt.formulations.core.network import END, Network
from seqopt.formulations.rflcs.models import Paths, build_flow
from seqopt.runtime.errors import MissingBackendError
from seqopt.runtime.reporter import Relay
from seqopt.solvers.algorithms.rflcs.search import Search
from seqopt.solvers.engine.on_backend import first_installed, solve_model


def finish_by_solver(search: Search) -> None:
    """Solve a flow model of the solutions that beat the incumbent; if none does, it is optimal."""
    run, known = search.run, search.run.objective
    if not (backend := first_installed("highs")):
        raise MissingBackendError("the hybrid needs a solver, and none is installed")
    graph = search.graph(known + 1)

    def prove(bound: float) -> None:
        if graph.is_whole and search.has_all_matches:
            run.prove(max(math.floor(bound), known))

    paths = Paths(search.instance, _network(graph), None, known + 1)
    solve_model(
        partial(build_flow, paths),
        backend,
        run,
        Relay(run, offer=run.offer, prove=prove, prove_infeasible=partial(prove, known)),
    )


def _network(graph: Graph) -> Network:
    """The graph as a flow network, without the arcs that jump over a match.

    A path of the model may repeat symbols, so it needs no such arc.
    """
    vertices, arcs = graph.vertices, []
    for tail in range(len(vertices.i)):
        heads = graph.heads[graph.start[tail] : graph.start[tail + 1]]
        is_lowest = np.diff(np.minimum.accumulate(vertices.j[heads]), prepend=2**60) < 0
        arcs += [(tail, head) for head in heads[is_lowest].tolist() or [END]]
    tails, heads = np.array(arcs).T
    return Network(np.stack([vertices.i, vertices.j], axis=1) + 1, tails, heads[:, None], 0 * tails)
