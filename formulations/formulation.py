"""What the method table knows about a formulation before building it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from seqopt.formulations.model import Formulated
from seqopt.instances.limits import UNLIMITED, Limit

# PuLP, the hungriest front end, needs a few GB for this many.
MOST_NONZEROS = 10_000_000


@dataclass(frozen=True)
class Formulation:
    """`needs` names the back end features that the model takes: "native", "continuous"."""

    name: str
    summary: str
    build: Callable[[Any], Formulated]
    limit: Limit = UNLIMITED
    needs: frozenset[str] = frozenset()
    uses_dp: bool = False


def nonzeros(estimate: Callable[[Any], float]) -> Limit:
    """The usual size limit of a linear formulation."""
    return Limit(estimate, MOST_NONZEROS, "nonzeros")
