"""Running one method for `check` or `validate`, and its row in the table."""

from typing import Literal

from pydantic import Field

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.parts import names_of, with_foundations
from seqopt.instances.core.result import Result
from seqopt.instances.values.document import Record, is_none
from seqopt.instances.values.numbers import shown
from seqopt.runtime.errors import (
    InvalidSolutionError,
    MissingBackendError,
    SolverError,
    TooLargeError,
    UnsupportedError,
)
from seqopt.solvers.checking.independence import parts_behind
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.solve import OnProgress, run_method

COLUMNS = ("method", "status", "objective", "bound", "size", "time", "note")


class Attempt(Record):
    """One method's row: its result, or the reason that it has none.

    A method is skipped for the instance's "size", for its "kind", or for lack of "time".
    """

    method: str
    status: Literal["optimal", "feasible", "infeasible", "unknown", "skipped", "invalid", "failed"]
    result: Result | None = None
    reason: str = ""
    skipped_for: Literal["size", "kind", "time"] | None = Field(default=None, exclude_if=is_none)
    rests_on: list[str] = Field(default_factory=list)

    @property
    def label(self) -> str:
        """The method's name, or that of the one that it chose."""
        return self.result.method if self.result else self.method

    def cells(self) -> tuple[str, ...]:
        """The row as text, under COLUMNS."""
        if (result := self.result) is None:
            return (self.method, self.status, "", "", "", "", self.reason)
        size, timings = result.model_size, result.timings
        return (
            self.label,
            self.status,
            "" if result.objective is None else shown(result.objective),
            "" if result.bound is None else shown(result.bound),
            f"{size.variables:,} × {size.constraints:,}" if size else "",
            f"{timings.build + timings.solve:.3f} s",
            "; ".join(result.notes),
        )


def attempt(
    method: Method, instance: Instance, options: Options, progress: OnProgress | None = None
) -> Attempt:
    """Run one method, and turn its errors into a row."""
    try:
        method.limit.enforce(instance, options.max_size)
        result = run_method(method, instance, options, progress)
    except (UnsupportedError, MissingBackendError) as error:
        why: Literal["size", "kind"] = "size" if isinstance(error, TooLargeError) else "kind"
        reason = _cause(method, error)
        return Attempt(method=method.name, status="skipped", reason=reason, skipped_for=why)
    except InvalidSolutionError as error:
        return Attempt(method=method.name, status="invalid", reason=_cause(method, error))
    except SolverError as error:
        return Attempt(method=method.name, status="failed", reason=_cause(method, error))
    rests_on = names_of(with_foundations(parts_behind(result, instance, method), instance))
    return Attempt(method=method.name, status=result.status, result=result, rests_on=rests_on)


def _cause(method: Method, error: Exception) -> str:
    return str(error).removeprefix(f"{method.name}: ")
