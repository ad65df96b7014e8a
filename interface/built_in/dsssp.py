"""Registers `dsssp`, with its methods and all else that is particular to it."""

from seqopt.bench.suites import quick_and_full
from seqopt.exact.dsssp.tree_distance import tree_distance
from seqopt.hardness.families.dsssp import chain_letter, small_fork
from seqopt.hardness.generate import register_family
from seqopt.instances.core.problem import Output, register_problem
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.problems.dsssp.reading import FORMATS
from seqopt.instances.problems.dsssp.tree import SummaryTree
from seqopt.solvers.algorithms.dsssp.methods import METHODS
from seqopt.solvers.engine.table import register_method
from seqopt.views.dsssp import draw, lines

TREE = Output(
    "tree",
    "Write a summary tree",
    {
        ".nwk": SummaryTree.to_newick,
        ".dot": SummaryTree.to_dot,
        ".newick": SummaryTree.to_newick,
        ".gv": SummaryTree.to_dot,
    },
)


def register() -> None:
    register_problem(
        DSSSP,
        formats=FORMATS,
        show=lines,
        draw=draw,
        compare=_compare,
        outputs=[TREE],
        suites=quick_and_full("dsssp"),
    )
    for method in METHODS:
        register_method("dsssp", method)
    register_family("dsssp", "chain-letter", chain_letter)
    register_family("dsssp", "small-fork", small_fork)


def _compare(tree: SummaryTree, known: SummaryTree) -> str:
    return f"its edit distance to the known tree is {tree_distance(tree, known)}"
