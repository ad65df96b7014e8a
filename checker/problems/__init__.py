"""For each problem: its instance, the value of a solution, and its arguments for a bound."""

from ..problem import Problem
from .lcs import LCS
from .rflcs import RFLCS

PROBLEMS: dict[str, type[Problem]] = {
    "lcs": LCS,
    "rflcs": RFLCS,
}
