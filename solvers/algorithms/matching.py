"""The algorithms for `3dm`."""

import math

from seqopt.exact.matching.brute_force import perfect_matching
from seqopt.exact.matching.exact_cover import exact_cover
from seqopt.instances.limits import Limit
from seqopt.instances.matching import ThreeDM
from seqopt.solvers.method import Method
from seqopt.solvers.run import Run


def brute_force(instance: ThreeDM, run: Run) -> None:
    matching = perfect_matching(instance.triples, instance.sets, run.budget)
    if matching is None:
        run.prove_infeasible()
    else:
        run.offer(matching)


def search(instance: ThreeDM, run: Run) -> None:
    sizes = [len(names) for names in instance.sets]
    if len(set(sizes)) > 1:
        run.note("the three sets differ in size")
        run.prove_infeasible()
    elif (chosen := exact_cover(instance.numbered_triples(), sum(sizes), run.budget)) is None:
        run.prove_infeasible()
    else:
        run.offer([instance.triples[t] for t in sorted(chosen)])


ALGORITHMS = [
    Method("auto", "exact-cover", search),
    Method("exact-cover", "backtracking on the scarcest element", search),
    Method(
        "brute-force",
        "every choice of n triples",
        brute_force,
        Limit(lambda i: math.comb(len(i.triples), i.size), 10_000_000, "choices"),
    ),
]
