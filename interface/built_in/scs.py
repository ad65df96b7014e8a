"""Registers `scs`, with its methods and all else that is particular to it."""

from seqopt.bench.suites import quick_and_full
from seqopt.instances.core.problem import register_problem
from seqopt.instances.files.sequences import FORMATS
from seqopt.instances.problems.scs import SCS
from seqopt.solvers.algorithms.scs.methods import METHODS
from seqopt.solvers.engine.table import register_method
from seqopt.views.scs import draw, lines


def register() -> None:
    register_problem(SCS, formats=FORMATS, show=lines, draw=draw, suites=quick_and_full("scs"))
    for method in METHODS:
        register_method("scs", method)
