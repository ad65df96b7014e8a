"""Registers `diverse-lcs` and `diverse-set`, with their methods, views and suites."""

from seqopt.bench.suites import quick_and_full
from seqopt.instances.core.problem import register_problem
from seqopt.instances.files.sequences import FORMATS
from seqopt.instances.problems.diverse.of_lcs import DiverseLCS
from seqopt.instances.problems.diverse.of_set import DiverseSet
from seqopt.solvers.algorithms.diverse.methods import LCS_METHODS, SET_METHODS
from seqopt.solvers.engine.table import register_method
from seqopt.views.diverse import draw, lines


def register() -> None:
    register_problem(
        DiverseLCS, formats=FORMATS, show=lines, draw=draw, suites=quick_and_full("diverse-lcs")
    )
    for method in LCS_METHODS:
        register_method("diverse-lcs", method)

    register_problem(
        DiverseSet,
        formats=[*FORMATS, "dag"],
        show=lines,
        draw=draw,
        suites=quick_and_full("diverse-set"),
    )
    for method in SET_METHODS:
        register_method("diverse-set", method)
