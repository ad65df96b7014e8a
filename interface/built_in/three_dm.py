"""Registers `3dm`, with its methods and all else that is particular to it."""

from seqopt.bench.suites import quick_and_full
from seqopt.hardness.families.three_dm import no_matching, planted_matching
from seqopt.hardness.generate import Dial, register_family
from seqopt.instances.core.problem import register_problem
from seqopt.instances.problems.three_dm.instance import ThreeDM
from seqopt.instances.problems.three_dm.reading import FORMATS
from seqopt.solvers.algorithms.three_dm import METHODS
from seqopt.solvers.engine.table import register_method
from seqopt.views.three_dm import draw, lines

# With the modulus 2, SAT solvers now and then see through the weights, so their times scatter.
DIAL = Dial("n", 8, lambda n, density: {"n": n, "density": density, "modulus": 3}, (4.0, 6.0))


def register() -> None:
    register_problem(ThreeDM, formats=FORMATS, show=lines, draw=draw, suites=quick_and_full("3dm"))
    for method in METHODS:
        register_method("3dm", method)
    register_family("3dm", "3dm-yes", planted_matching, small=_small, twin="3dm-no", dial=DIAL)
    register_family("3dm", "3dm-no", no_matching, small=_small, twin="3dm-yes", dial=DIAL)


def _small(size: int) -> dict[str, int]:
    return {"n": max(size // 2, 3), "density": 2 if size < 24 else 6}
