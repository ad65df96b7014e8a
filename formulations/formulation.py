"""What the method table knows about a formulation before building it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from seqopt.formulations.model import Formulated
from seqopt.instances.budget import Budget
from seqopt.instances.limits import UNLIMITED, Limit

# PuLP, the hungriest front end, needs a few GB for this many.
MOST_NONZEROS = 10_000_000


@dataclass(frozen=True)
class Formulation:
    """`needs` names the back end features that the model takes: "native", "continuous".

    With `prepare(instance, budget)`, its value takes the instance's place in `build` and `limit`.
    """

    name: str
    summary: str
    build: Callable[[Any], Formulated]
    limit: Limit = UNLIMITED
    needs: frozenset[str] = frozenset()
    uses_dp: bool = False
    registered: bool = False
    prepare: Callable[[Any, Budget], Any] | None = None

    def builder(
        self, instance: Any, budget: Budget, max_size: float | None
    ) -> Callable[[], Formulated]:
        """What a worker calls to get the model, once that is known to be within the limit."""
        prepared = self.prepare(instance, budget) if self.prepare else instance
        self.limit.enforce(prepared, max_size)
        return partial(_built, self.build, prepared)


def nonzeros(estimate: Callable[[Any], float]) -> Limit:
    """The usual size limit of a linear formulation."""
    return Limit(estimate, MOST_NONZEROS, "nonzeros")


def _built(build: Callable[[Any], Any], prepared: Any) -> Formulated:
    formulated = build(prepared)
    if not isinstance(formulated, Formulated):
        kind = type(formulated).__name__
        raise TypeError(f"a formulation must return Formulated(model, decode), not a {kind}")
    return formulated
