"""Size limits: a method estimates its work, and refuses before it builds anything."""

import math
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from seqopt.runtime.counts import amount
from seqopt.runtime.errors import FixedLimitError, InputError, TooLargeError

HOPELESS = 1e12  # in any unit: no machine stores that many things, so --max-size is not suggested


@dataclass(frozen=True)
class Limit:
    """`estimate` gives an instance's size in `unit`s, or raises UnsupportedError.

    It is None where the size shows only after a first step, such as building a graph.
    """

    estimate: Callable[[Any], float] | None
    most: float
    unit: str

    def enforce(self, instance: Any, override: float | None = None) -> None:
        if self.estimate:
            refuse_past(self.estimate(instance), override or self.most, self.unit)

    def __str__(self) -> str:
        return f"{amount(self.most)} {self.unit}" if self.most < math.inf else "none"


UNLIMITED = Limit(None, math.inf, "")


def refuse_past(size: float, most: float, unit: str) -> None:
    """For a limit that the user can raise, unless the size is far beyond any machine."""
    if size > max(HOPELESS, 100 * most):
        refuse_past_fixed(size, most, unit)
    if size > most:
        raise TooLargeError(_excess(size, most, unit))


def refuse_past_fixed(size: float, most: float, unit: str) -> None:
    if size > most:
        raise FixedLimitError(_excess(size, most, unit))


def _excess(size: float, most: float, unit: str) -> str:
    return f"needs about {amount(size)} {unit}, past the limit of {amount(most)}"


@dataclass(frozen=True)
class Guard:
    """A limit on what is read or started at all. The environment `variable` replaces it."""

    variable: str
    default: int
    unit: str

    @property
    def most(self) -> int:
        if not (given := os.environ.get(self.variable)):
            return self.default
        try:
            return int(float(given))
        except (ValueError, OverflowError):
            raise InputError(f"{self.variable} must be a number, not {given!r}") from None

    def enforce(self, size: float, what: str) -> None:
        if size > self.most:
            advice = f"to allow more, set the environment variable {self.variable}"
            raise InputError(f"{what} more than {self.most:,} {self.unit}; {advice}")


FILE_BYTES = Guard("SEQOPT_MAX_FILE_BYTES", 500_000_000, "bytes")
NESTING = Guard("SEQOPT_MAX_NESTING", 50, "levels of nesting")
UNUSED_VERTICES = Guard("SEQOPT_MAX_UNUSED_VERTICES", 2_000_000, "vertices without an edge")
THREADS = Guard("SEQOPT_MAX_THREADS", 1024, "threads")
GUARDS = (FILE_BYTES, NESTING, UNUSED_VERTICES, THREADS)
