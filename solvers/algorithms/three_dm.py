"""The algorithms for `3dm`."""

import math
from functools import partial

from seqopt.exact.three_dm.brute_force import perfect_matching
from seqopt.exact.three_dm.exact_cover import exact_cover
from seqopt.formulations.three_dm import set_partition
from seqopt.instances.core.parts import BRUTE_FORCE, Part
from seqopt.instances.problems.three_dm.instance import ThreeDM
from seqopt.runtime.errors import TooLargeError
from seqopt.runtime.limits import Limit
from seqopt.solvers.algorithms.unknown import why_unknown
from seqopt.solvers.engine.choosing import BestSolver, Choice
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.on_backend import first_installed, model_parts, solve_model
from seqopt.solvers.engine.run import Run
from seqopt.solvers.engine.table import Entry

STEPS_PER_SECOND = 5e6


def brute_force(instance: ThreeDM, run: Run) -> None:
    matching = perfect_matching(instance.triples, instance.sets, run)
    if matching is None:
        run.prove_infeasible()
    else:
        run.offer(matching)


def search(instance: ThreeDM, run: Run, most_steps: int = 2**62) -> None:
    sizes = [len(names) for names in instance.sets]
    if len(set(sizes)) > 1:
        run.note("the three sets differ in size")
        run.prove_infeasible()
    elif (chosen := exact_cover(instance.numbered_triples(), sum(sizes), run, most_steps)) is None:
        run.prove_infeasible()
    else:
        run.offer([instance.triples[t] for t in sorted(chosen)])


def auto(instance: ThreeDM, run: Run) -> None:
    with why_unknown(run, "only a perfect matching is a solution, and finding one is the question"):
        _search_and_solver(instance, run)


def _search_and_solver(instance: ThreeDM, run: Run) -> None:
    """Backtracking finds a matching sooner, and CP-SAT sooner proves that there is none."""
    if not (backend := first_installed("cpsat")):
        search(instance, run)
        return
    seconds = 0.5
    while not run.settled:
        try:
            search(instance, run, int(STEPS_PER_SECOND * seconds))
        except TooLargeError:
            solve_model(partial(set_partition.build, instance), backend, run, run, seconds=seconds)
        seconds *= 8


SEARCH = Part("exact-cover search", (Part("numbered triples"),))
METHODS: list[Entry] = [
    Method(
        "auto",
        "exact-cover and CP-SAT in turn",
        auto,
        rests_on=(SEARCH, *model_parts(set_partition.SET_PARTITION, "CP-SAT")),
    ),
    Method("exact-cover", "backtracking on the scarcest element", search, rests_on=(SEARCH,)),
    Method(
        "brute-force",
        "every choice of n triples",
        brute_force,
        Limit(lambda i: math.comb(len(i.triples), i.size), 10_000_000, "choices"),
        rests_on=(BRUTE_FORCE,),
    ),
    BestSolver([Choice(set_partition.SET_PARTITION, "cpsat")]),
    set_partition.SET_PARTITION,
]
