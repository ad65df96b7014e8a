"""For each problem: its instance, the value of a solution, and its arguments for a bound."""

from ..problem import Problem
from .dsssp import DSSSP
from .lcs import LCS

PROBLEMS: dict[str, type[Problem]] = {
    "lcs": LCS,
    "dsssp": DSSSP,
}
