"""What the checker must know about a problem."""

from collections.abc import Callable
from typing import Any

from .reading import Certificate
from .values import Number

# Returns the bound that the rest of the certificate proves, or None if it proves that there is no
# solution. It is told what is claimed, which it may prune by, and raises Refused at a faulty step.
Argument = Callable[[Any, Certificate], Number | None]


class Problem:
    """One instance, read from its JSON fields. A subclass defines the three methods."""

    fields: tuple[str, ...] | None = None  # those that an instance may have; None allows any
    maximize = True
    target: int | None = None  # for a yes-or-no question, the value that a solution must reach

    def __init__(self, instance: dict[str, Any]) -> None:
        raise NotImplementedError

    def value(self, solution: Any, certificate: Certificate) -> Number:
        """A solution's objective value, or Refused. The certificate is only for its `spend`."""
        raise NotImplementedError

    def arguments(self) -> dict[str, Argument]:
        """The kinds of certificate that this problem has, by name."""
        raise NotImplementedError

    def is_better(self, value: Number, other: Number) -> bool:
        return value > other if self.maximize else value < other
