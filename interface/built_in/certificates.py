"""Registers the checker and the finder of each built-in problem's certificates."""

from seqopt.checker.problems import PROBLEMS
from seqopt.solvers.certificates import lcs, rflcs
from seqopt.solvers.engine.certifiers import Finder, register_certificates

FINDERS: dict[str, Finder] = {
    "lcs": lcs.find,
    "rflcs": rflcs.find,
}


def register() -> None:
    for problem, checker in PROBLEMS.items():
        register_certificates(problem, checker, FINDERS[problem])
