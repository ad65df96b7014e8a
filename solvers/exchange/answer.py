"""What an outside solver said about a model file."""

from typing import NamedTuple

from seqopt.instances.core.result import Status
from seqopt.runtime.errors import InputError

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


class Answer(NamedTuple):
    """`values` has each listed variable by its name or, for Booleans, its number as text.

    With `lists_all`, the format names every variable, so a missing one is a fault. Otherwise those
    that are left out are 0. `objective` is the value that the solver gave for the file's objective.
    With a `doubt`, the status proves nothing, for that reason. With `may_be_relaxed`, the values
    may be a point of the LP relaxation, through no fault of the solver's.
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
