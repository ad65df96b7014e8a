"""Registers `clique`, with its methods and all else that is particular to it."""

from seqopt.bench.suites import quick_and_full
from seqopt.hardness.families.clique import at_the_threshold, no_clique, planted_clique
from seqopt.hardness.generate import Dial, register_family
from seqopt.instances.core.problem import register_problem
from seqopt.instances.files.graphs.reading import FORMATS
from seqopt.instances.problems.clique import Clique
from seqopt.solvers.algorithms.clique.methods import METHODS
from seqopt.solvers.engine.table import register_method
from seqopt.views.clique import draw, lines

DIAL = Dial("n", 16, at_the_threshold, (0.7, 0.5, 0.85))


def register() -> None:
    register_problem(
        Clique, formats=FORMATS, show=lines, draw=draw, suites=quick_and_full("clique")
    )
    for method in METHODS:
        register_method("clique", method)
    register_family(
        "clique", "clique-yes", planted_clique, small=_small, twin="clique-no", dial=DIAL
    )
    register_family("clique", "clique-no", no_clique, small=_small, twin="clique-yes", dial=DIAL)


def _small(size: int) -> dict[str, int]:
    return {"n": max(size, 6), "k": 4}
