"""What a back end is given, and what it gives back."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.values.codes import Array


@dataclass(frozen=True)
class Task:
    """One model to solve. With `verbose`, the solver's log should go to standard output.

    `form` asks to minimise `cost @ x`, with `lower <= x <= upper`, x whole where `integer`, and
    `matrix @ x <= rhs`, or `==` where `equal`. `matrix` is a scipy CSR array, and the rest are
    numpy arrays. `start` gives the values of some or all variables in a known solution.
    """

    form: StandardForm
    deadline: float
    threads: int
    seed: int
    start: dict[int, float]
    verbose: bool
    # Call `loaded` between translating and solving; the others whenever there is progress.
    loaded: Callable[[], None]
    found: Callable[[Array], None]
    bounded: Callable[[float], None]
    # The user's parameters for the solver. Raise InputError for one that it does not know.
    params: Mapping[str, Any] = field(default_factory=dict)

    @property
    def seconds(self) -> float:
        """What is left of the time limit; never zero or infinite, which solvers misread."""
        return min(max(self.deadline - time.monotonic(), 0.01), 1e8)


class Verdict(NamedTuple):
    """How a back end ended: "optimal", "infeasible" or "stopped".

    `values` has one for each variable. They may be anything that the library left behind: the
    worker tests them.

    `least_cost` is a proved lower bound on the cost. A verdict that comes after the deadline counts
    as "stopped", and so does one shortly before it that is `doubtful_when_late`. CBC needs that:
    it takes an LP that ran out of time for an infeasible one, and says "infeasible" or "optimal".

    `search` may have "nodes", "iterations", "presolved_variables" and "presolved_constraints".
    """

    status: Literal["optimal", "infeasible", "stopped"]
    values: Array | None = None
    least_cost: float | None = None
    doubtful_when_late: bool = False
    search: Mapping[str, int | None] = {}
