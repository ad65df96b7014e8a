"""Registers `rflcs`, with its methods and all else that is particular to it."""

from seqopt.bench.suites import quick_and_full
from seqopt.hardness.families.rflcs import uniform, with_few_copies
from seqopt.hardness.generate import register_family
from seqopt.instances.core.problem import register_problem
from seqopt.instances.files.sequences import FORMATS
from seqopt.instances.problems.rflcs import RFLCS
from seqopt.solvers.algorithms.rflcs.methods import METHODS
from seqopt.solvers.engine.table import register_method
from seqopt.views.lcs import draw, lines


def register() -> None:
    register_problem(RFLCS, formats=FORMATS, show=lines, draw=draw, suites=quick_and_full("rflcs"))
    for method in METHODS:
        register_method("rflcs", method)
    register_family(
        "rflcs",
        "rflcs-uniform",
        uniform,
        small=lambda size: {"length": size, "symbols": size // 2 + 1},
    )
    register_family(
        "rflcs",
        "rflcs-copies",
        with_few_copies,
        small=lambda size: {"symbols": size // 2 + 1, "copies": 3},
    )
