"""What every problem provides: an instance type, a solution type and a checker."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Any, ClassVar, Literal, Self

from pydantic import BaseModel, Field, JsonValue, field_validator
from pydantic_core import to_jsonable_python

from seqopt.instances.core.by_fields import random_value, smaller_values
from seqopt.instances.core.problem import problem_type
from seqopt.instances.files.source import Source
from seqopt.instances.values.document import Document, Record, is_none
from seqopt.instances.values.numbers import Number, Value, exact
from seqopt.instances.values.option import option_of_field
from seqopt.instances.values.stream import Stream
from seqopt.runtime.arguments import require_type
from seqopt.runtime.counts import counted
from seqopt.runtime.errors import InputError, InvalidSolutionError, UnsupportedError

MOST_RANDOM_TRIES = 2000  # a round choice: it ends the loop where random fields are never valid
# Round choices too: an input that is wrongly thought small only starts again, compiled.
SMALL_EXTENT, SMALL_BYTES = 200, 4000


class Solution(Record):
    """A witness. Its objective value is never stored in it: the checker computes that.

    A subclass declares its fields. If it has only one, a solver may return just that value.
    """

    @classmethod
    def of(cls, answer: Any) -> Self:
        """An answer as this type, or InputError."""
        if isinstance(answer, cls):
            return answer
        if isinstance(answer, BaseModel) and type(answer).__name__ == cls.__name__:
            return cls(**dict(answer))  # the class has been defined again, as in a notebook
        if isinstance(answer, dict):
            return cls(**answer)
        if len(cls.model_fields) == 1:
            return cls(**dict.fromkeys(cls.model_fields, answer))
        fields = ", ".join(cls.model_fields)
        raise InputError(f"expected its fields ({fields}), not {type(answer).__name__}")


class PlainSolution(Solution):
    """The solution type of a problem that declares none: any JSON, as `value`."""

    value: JsonValue

    @classmethod
    def of(cls, answer: Any) -> Self:
        plain = to_jsonable_python(answer, fallback=_without_numpy)
        is_wrapped = isinstance(plain, dict) and plain.keys() == {"value"}
        return cls(value=plain["value"] if is_wrapped else plain)


def _without_numpy(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise InputError(f"JSON cannot hold a {type(value).__name__}")
    return value.tolist()


class Origin(Record):
    """The generator call that makes an instance again."""

    family: str
    parameters: dict[str, JsonValue]
    seed: int


class Known(Record):
    """An answer known by construction: a witness for a yes, or a certificate for a no.

    `status` is "optimal", "feasible" or "infeasible". `solution` is a `Solution` or a dict of its
    fields. A `certificate` counts only if the instance's `require_refutation` accepts it.
    """

    status: Literal["optimal", "feasible", "infeasible"]
    objective: Value | None = Field(default=None, exclude_if=is_none)
    solution: dict[str, Any] | None = Field(default=None, exclude_if=is_none)
    certificate: dict[str, JsonValue] | None = Field(default=None, exclude_if=is_none)
    reason: str = ""

    @field_validator("solution", mode="before")
    @classmethod
    def _as_fields(cls, solution: Any) -> Any:
        return solution.model_dump(mode="json") if isinstance(solution, Solution) else solution


class ReducedFrom(Record):
    """The instance that this one was reduced from, and what the way back needs."""

    instance: Any
    parameters: dict[str, JsonValue] = Field(default_factory=dict)

    @field_validator("instance")
    @classmethod
    def _typed_by_problem(cls, source: Any) -> Any:
        if isinstance(source, dict):
            return problem_type(source.get("problem"))(**source)
        if not isinstance(source, Instance):
            raise ValueError("expected an instance")
        return source


class Instance(Document):
    """An instance of some problem.

    A subclass declares its data as fields, gives `problem` its name as a default, and defines
    the checker, `evaluate`. All else has a default. See `register_problem`.
    """

    solution_type: ClassVar[type[Any]] = PlainSolution
    maximize: ClassVar[bool] = True
    # The fields that are asked on top of the data, and can be set from the command line.
    options: ClassVar[tuple[str, ...]] = ()
    # The suffixes of files that `formatted` writes.
    own_suffixes: ClassVar[tuple[str, ...]] = ()

    problem: str
    origin: Origin | None = Field(default=None, exclude_if=is_none)
    known: Known | None = Field(default=None, exclude_if=is_none)
    reduced_from: ReducedFrom | None = Field(default=None, exclude_if=is_none)

    def __init__(self, /, **fields: Any) -> None:
        super().__init__(**fields)
        try:
            self.require_valid()
        except ValueError as error:
            raise InputError(str(error)) from None

    @abstractmethod
    def evaluate(self, solution: Any) -> Number:
        """The checker: a solution's objective value, or InvalidSolutionError.

        It shares no code with any solver.
        """

    def require_valid(self) -> None:
        """Raise InputError or ValueError if the fields, each of its type, are no instance."""

    @classmethod
    def read(cls, source: Source, **options: Any) -> Self:
        """Build an instance from files or strings, and the problem's own options."""
        fields = ", ".join(["problem", *cls._own_fields()])
        raise InputError(f"this problem is read only from JSON, with the fields {fields}")

    def rows(self) -> list[Any]:
        """The data as lines of a text or CSV file that `read` takes, if there is such a form."""
        return []

    def formatted(self, suffix: str) -> str | None:
        """The text of a file with one of the `own_suffixes`."""
        return None

    @classmethod
    def random(cls, stream: Stream, size: int) -> Self:
        """A small instance for `validate`, often a degenerate one. Size 8 suits brute force."""
        for _ in range(MOST_RANDOM_TRIES):
            fields = cls._random_fields(stream, size)
            with suppress(InputError):
                return cls(**fields)
        raise UnsupportedError(
            f"random fields seldom make a valid {cls.__name__}; "
            "give that class the method random(cls, stream, size)"
        )

    def smaller(self) -> Iterator[Self]:
        """Strictly smaller instances, the largest cuts first, for shrinking a failure."""
        return self._valid_among(
            {name: value}
            for name in self._own_fields()
            for value in smaller_values(getattr(self, name))
        )

    def summary(self) -> str:
        """The instance's size in a few words."""
        values = {name: getattr(self, name) for name in self._own_fields()}
        return ", ".join(
            f"{name}: {counted(len(v), 'item')}" if hasattr(v, "__len__") else f"{name} = {v}"
            for name, v in values.items()
            if v is not None
        )

    @classmethod
    def _own_fields(cls) -> list[str]:
        return [name for name in cls.model_fields if name not in Instance.model_fields]

    @classmethod
    def _random_fields(cls, stream: Stream, size: int, *given: str) -> dict[str, Any]:
        """A value for each required field, other than those `given`."""
        return {
            name: random_value(option_of_field(name, field), stream, size)
            for name, field in cls.model_fields.items()
            if field.is_required() and name not in given
        }

    def _valid_among(self, changes: Iterable[dict[str, Any]]) -> Iterator[Self]:
        for change in changes:
            with suppress(InputError):
                yield self.replace(**change)

    @property
    def target(self) -> int | None:
        """For a yes-or-no question, the value to reach; the checker rejects anything worse."""
        return None

    @property
    def question(self) -> dict[str, Any]:
        """The options' values, as a result records them."""
        return dict.fromkeys(self.options) | self.model_dump(mode="json", include={*self.options})

    @property
    def extent(self) -> int:
        """One number for its size, to plot against: by default, that of its longest field."""
        values = (getattr(self, name) for name in self._own_fields())
        return max((len(value) for value in values if hasattr(value, "__len__")), default=0)

    def is_small(self) -> bool:
        """Whether uncompiled code may solve it before the kernels could be compiled."""
        return self.extent <= SMALL_EXTENT and len(self.bare().model_dump_json()) <= SMALL_BYTES

    @property
    def remarks(self) -> list[str]:
        """The notes that every result for this instance should carry."""
        return []

    @property
    def plain_bound(self) -> int | None:
        """A bound that takes no search, for a problem whose solutions all have one value."""
        return None

    @property
    def trivial_bound(self) -> Number | None:
        """A bound that counting alone gives. A method's weaker one gives way to it."""
        return self.plain_bound

    @property
    def objective_step(self) -> Number | None:
        """A number of which every objective value is a multiple, for rounding a solver's bound."""
        return None

    def rounded_bound(self, bound: Fraction) -> Fraction:
        """The bound, tightened to a value that a solution could have."""
        if not (step := self.objective_step):
            return bound
        return Fraction(step) * (math.floor if self.maximize else math.ceil)(bound / step)

    def require_refutation(self, certificate: dict[str, Any]) -> None:
        """Raise InvalidSolutionError unless the certificate shows that there is no solution."""
        raise InvalidSolutionError(f"{self.problem} has no certificates")

    def as_optimisation(self) -> Self:
        """The same instance without a target: by default, with the option that holds it unset."""
        if self.target is None:
            return self
        for name in self.options:
            with suppress(InputError):
                if (freed := self.replace(**{name: None})).target is None:
                    return freed
        raise UnsupportedError(f"{self.problem} cannot drop its target; define as_optimisation")

    def as_solution(self, answer: Any) -> Solution:
        """Read a solver's answer as this problem's solution type, without checking it."""
        try:
            return self.solution_type.of(answer)
        except InputError as error:
            raise InvalidSolutionError(f"not a {self.solution_type.__name__}: {error}") from None

    def checked(self, answer: Any) -> tuple[Solution, Number]:
        """A solver's answer as a solution, and its value as an exact number."""
        solution = self.as_solution(answer)
        value = self.evaluate(solution)
        try:
            return solution, exact(value)
        except ValueError:
            raise InputError(
                f"the checker of {self.problem} must return a number, or raise "
                f"InvalidSolutionError, but it returned {value!r}"
            ) from None

    def better(self, value: Number | float, other: Number | float) -> bool:
        """Whether the first objective value is strictly better than the second."""
        return value > other if self.maximize else value < other

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed, and without the history that no longer describes it."""
        return type(self)(**{**dict(self.bare()), **changes})

    def bare(self) -> Self:
        """The question alone, as solvers get it: nothing here gives the answer away."""
        return self.model_copy(update=dict.fromkeys(["origin", "known", "reduced_from"]))

    def amended(self, **changes: Any) -> Self:
        """Like `replace`, but it returns the instance itself, with its history, if nothing changes.

        A known "no" stays if its certificate rules out the new question as well.
        """
        changed = self.replace(**changes) if changes else self
        if all(getattr(self, name) == getattr(changed, name) for name in changes):
            return self
        if self.known and self.known.certificate:
            with suppress(InvalidSolutionError, TypeError):
                changed.require_refutation(self.known.certificate)
                return changed.model_copy(update={"known": self.known})
        return changed


def require_instance(instance: object) -> None:
    require_type(instance, Instance, "an instance such as seqopt.LCS([a, b])")
