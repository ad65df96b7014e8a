"""What the method table knows about a formulation before building it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from seqopt.formulations.core.model import Formulated
from seqopt.instances.core.parts import Part
from seqopt.runtime.budget import Budget
from seqopt.runtime.limits import UNLIMITED, Limit

# A cap on memory: PuLP, which needs the most of our back ends, takes a few GB for this many.
MOST_NONZEROS = 10_000_000


@dataclass(frozen=True)
class Formulation:
    """A named way to model a problem: `build` turns an instance into a `Formulated`.

    needs: the back end features that the model takes: "native", "continuous".
    prepare: a first step, `prepare(instance, budget, most)`, whose value takes the instance's
        place in `build` and `limit`. It may give up once the size passes `most`.
    rests_on: what the model takes from the algorithms.
    reach: the size, in the limit's unit, up to which most back ends prove it in ten seconds.
    """

    name: str
    summary: str
    build: Callable[[Any], Formulated]
    limit: Limit = UNLIMITED
    needs: frozenset[str] = frozenset()
    uses_dp: bool = False
    registered: bool = False
    prepare: Callable[[Any, Budget, float], Any] | None = None
    rests_on: tuple[Part, ...] = ()
    reach: float = math.inf

    def builder(
        self, instance: Any, budget: Budget, max_size: float | None
    ) -> Callable[[], Formulated]:
        """Enforce the size limit, and return the function that builds the model in a worker."""
        most = max_size or self.limit.most
        prepared = self.prepare(instance, budget, most) if self.prepare else instance
        self.limit.enforce(prepared, max_size)
        return partial(_built, self.build, prepared, instance.maximize)


def nonzeros(estimate: Callable[[Any], float]) -> Limit:
    """The usual size limit of a linear formulation."""
    return Limit(estimate, MOST_NONZEROS, "nonzeros")


def _built(build: Callable[[Any], Any], prepared: Any, maximize: bool) -> Formulated:
    formulated = build(prepared)
    if not isinstance(formulated, Formulated):
        kind = type(formulated).__name__
        raise TypeError(f"a formulation must return Formulated(model, decode), not a {kind}")
    if formulated.model.maximizes not in (None, maximize):
        wanted = "maximize" if maximize else "minimize"
        raise ValueError(f"the model must {wanted}, as the problem does, and have its optimum")
    return formulated
