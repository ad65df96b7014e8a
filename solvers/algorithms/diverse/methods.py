"""The table of methods that the two problems share."""

from dataclasses import replace

from seqopt.formulations.diverse import paths
from seqopt.formulations.formulation import Formulation, nonzeros
from seqopt.solvers.algorithms.diverse import approximate, exact
from seqopt.solvers.algorithms.diverse.approximate import only_for
from seqopt.solvers.algorithms.diverse.auto import auto
from seqopt.solvers.algorithms.diverse.session import on_graph
from seqopt.solvers.method import Method, a_minute

ALGORITHMS = [
    Method("auto", "blocks, balancing, then DP or solver", auto, default_seconds=a_minute),
    Method("dp", "K paths and their distances, pruned", exact.dp, exact.DP_LIMIT),
    Method(
        "branch-and-bound", "on the listed candidates", exact.branch_and_bound, exact.SELECT_LIMIT
    ),
    Method("brute-force", "every K of the candidates", exact.brute_force, exact.BRUTE_FORCE_LIMIT),
    Method("farthest", "keep adding the farthest string", approximate.farthest, exact=False),
    Method(
        "local-search",
        "sum: within 1 - 2/K",
        approximate.local_search,
        only_for("sum"),
        exact=False,
    ),
    Method(
        "ptas",
        "sum: within 1 - epsilon",
        approximate.ptas,
        only_for("sum"),
        exact=False,
        tuning=("epsilon",),
    ),
    Method(
        "anneal",
        "min: swap and reroute stretches",
        approximate.anneal,
        only_for("min"),
        exact=False,
        default_seconds=a_minute,
    ),
    Method(
        "colour-coding",
        "randomised, FPT in K and the length",
        approximate.colour_coding,
        approximate.TRIAL_LIMIT,
        exact=False,
        tuning=("failure_probability",),
    ),
]

PATHS = Formulation(
    "paths", "K paths through the graph", paths.build, nonzeros(paths.estimate), prepare=on_graph
)
LCS_PATHS = replace(PATHS, uses_dp=True)
