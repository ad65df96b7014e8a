"""Registers `lcs`, with its methods and all else that is particular to it."""

from seqopt.bench.suites import quick_and_full
from seqopt.hardness.families.lcs.planted import many_lcs
from seqopt.hardness.families.lcs.random import mutated_strings, random_strings
from seqopt.hardness.generate import register_family
from seqopt.instances.core.problem import ResultField, register_problem
from seqopt.instances.files.sequences import FORMATS
from seqopt.instances.problems.lcs import LCS
from seqopt.solvers.algorithms.lcs.methods import METHODS
from seqopt.solvers.engine.table import register_method
from seqopt.views.lcs import draw, lines

DISTANCE = ResultField(
    "alignment_distance",
    int,
    LCS.alignment_distance,
    "distance",
    "left out of the shortest sequence",
)


def register() -> None:
    register_problem(
        LCS,
        formats=FORMATS,
        show=lines,
        draw=draw,
        result_fields=[DISTANCE],
        suites=quick_and_full("lcs"),
    )
    for method in METHODS:
        register_method("lcs", method)
    register_family("lcs", "random", random_strings)
    register_family("lcs", "mutated", mutated_strings)
    register_family("lcs", "many-lcs", many_lcs, small=lambda size: {"blocks": max(size // 4, 1)})
