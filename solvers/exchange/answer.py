"""What an outside solver said about a model file."""

from typing import NamedTuple

from seqopt.instances.core.result import Status
from seqopt.runtime.errors import InputError

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


class Answer(NamedTuple):
    """A solver's status and solution, as read from its output and not yet checked.

    values: each listed variable by its name or, for Booleans, by its number as text.
    objective: the value that the solver gave for the file's objective.
    lists_all: the format names every variable, so a missing one is a fault. Otherwise it is 0.
    doubt: the reason, if there is one, why the status proves nothing.
    may_be_relaxed: the values may be a point of the LP relaxation, by no fault of the solver's.
    """

    status: Status
    values: dict[str, float] | None = None
    objective: float | None = None
    lists_all: bool = False
    doubt: str | None = None
    may_be_relaxed: bool = False

    @property
    def is_claim(self) -> bool:
        """Whether it says more than a solution could show."""
        return self.status in ("optimal", "infeasible")


class CutShortError(InputError):
    """The output ends before its format says that it should."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"the output is cut short: {cause}")


class OtherModelError(InputError):
    """The output cannot be about this model."""

    def __init__(self, cause: str) -> None:
        super().__init__(f"the output belongs to another model: {cause}")
