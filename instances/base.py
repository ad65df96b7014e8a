"""What every problem provides: an instance type, a solution type and a checker."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Any, ClassVar, Self

from pydantic import Field, JsonValue

from seqopt.instances.document import Document, Record, is_none
from seqopt.instances.errors import InputError, InvalidSolutionError
from seqopt.instances.files.source import Source


class Solution(Record):
    """A witness. Its objective value is never stored in it: the checker computes that."""


class Origin(Record):
    """The generator call that makes an instance again."""

    family: str
    parameters: dict[str, JsonValue]
    seed: int


class Instance(Document):
    """An instance of some problem."""

    solution_type: ClassVar[type[Solution]]
    maximize: ClassVar[bool] = True

    problem: str
    origin: Origin | None = Field(default=None, exclude_if=is_none)

    @classmethod
    @abstractmethod
    def read(cls, source: Source, **options: Any) -> Self:
        """Build an instance from files or strings, and the problem's own options."""

    @abstractmethod
    def evaluate(self, solution: Any) -> int:
        """The checker: a solution's objective value, or InvalidSolutionError.

        It shares no code with any solver.
        """

    @abstractmethod
    def smaller(self) -> Iterator[Self]:
        """Strictly smaller instances, the boldest cuts first, for shrinking a failure."""

    @abstractmethod
    def summary(self) -> str:
        """The instance's size in a few words."""

    @property
    def target(self) -> int | None:
        """For a yes-or-no question, the value to reach; the checker rejects anything worse."""
        return None

    def as_optimisation(self) -> Self:
        """The same instance without a target."""
        return self

    def as_solution(self, answer: Any) -> Solution:
        """Read a solver's answer as this problem's solution type, without checking it."""
        if isinstance(answer, self.solution_type):
            return answer
        name = self.solution_type.__name__
        if not isinstance(answer, dict):
            raise InvalidSolutionError(f"expected a {name}, not {type(answer).__name__}")
        try:
            return self.solution_type(**answer)
        except InputError as error:
            raise InvalidSolutionError(f"not a {name}: {error}") from None

    def better(self, value: float, other: float) -> bool:
        """Whether the first objective value is strictly better than the second."""
        return value > other if self.maximize else value < other

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed. It forgets its origin, which no longer describes it."""
        return type(self)(**{**dict(self), "origin": None, **changes})
