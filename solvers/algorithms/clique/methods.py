"""The algorithms for `clique`."""

from seqopt.exact.clique import brute_force as reference
from seqopt.formulations.clique.independent_sets import INDEPENDENT_SETS
from seqopt.formulations.clique.non_edges import NON_EDGES
from seqopt.instances.core.parts import BRUTE_FORCE, Part
from seqopt.instances.problems.clique import Clique
from seqopt.runtime.limits import Limit
from seqopt.solvers.algorithms.clique.search import auto, branch_and_bound, tabu_search
from seqopt.solvers.engine.choosing import BestSolver, Choice
from seqopt.solvers.engine.method import Method, a_minute
from seqopt.solvers.engine.run import Run
from seqopt.solvers.engine.table import Entry


def brute_force(instance: Clique, run: Run) -> None:
    clique = reference.largest_clique(instance.vertices, instance.edges, run)
    if len(clique) >= (instance.k or 0):
        run.offer(clique)
    run.prove(len(clique))


SEARCH = Part("clique search", (Part("adjacency matrix"),))
METHODS: list[Entry] = [
    Method("auto", "branch-and-bound, fed by tabu", auto, rests_on=(SEARCH,)),
    Method(
        "branch-and-bound",
        "bitsets, colouring and unit propagation",
        branch_and_bound,
        rests_on=(SEARCH,),
    ),
    Method(
        "tabu",
        "anytime local search",
        tabu_search,
        Limit(lambda instance: len(instance.vertices), 16_000, "vertices"),
        exact=False,
        default_seconds=a_minute,
        rests_on=(SEARCH,),
    ),
    Method(
        "brute-force",
        "every set of vertices",
        brute_force,
        Limit(lambda instance: 2 ** len(instance.vertices), 10_000_000, "sets"),
        rests_on=(BRUTE_FORCE,),
    ),
    BestSolver([Choice(INDEPENDENT_SETS, "cpsat")]),
    NON_EDGES,
    INDEPENDENT_SETS,
]
