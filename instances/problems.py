"""The table of problems."""

from seqopt.instances.base import Instance
from seqopt.instances.clique import Clique
from seqopt.instances.diverse.of_lcs import DiverseLCS
from seqopt.instances.diverse.of_set import DiverseSet
from seqopt.instances.dsssp.instance import DSSSP
from seqopt.instances.errors import InputError
from seqopt.instances.lcs import LCS
from seqopt.instances.matching import ThreeDM
from seqopt.instances.scs import SCS

PROBLEMS: dict[str, type[Instance]] = {
    "lcs": LCS,
    "diverse-lcs": DiverseLCS,
    "diverse-set": DiverseSet,
    "clique": Clique,
    "3dm": ThreeDM,
    "dsssp": DSSSP,
    "scs": SCS,
}


def problem_type(name: object) -> type[Instance]:
    """The instance type of the problem with this name."""
    if not isinstance(name, str) or name not in PROBLEMS:
        raise InputError(f"unknown problem {name!r}; the problems are {', '.join(PROBLEMS)}")
    return PROBLEMS[name]
