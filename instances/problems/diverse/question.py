"""What the diverse problems share: the question, the solution type and its value."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from seqopt.instances.core.instance import Instance, Solution
from seqopt.instances.values.document import is_none
from seqopt.instances.values.sequences import Symbols
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InvalidSolutionError


class DiverseSolution(Solution):
    """K distinct strings."""

    strings: list[Symbols]


class Diverse(Instance):
    """Choose `k` distinct candidates whose Hamming distances have the greatest minimum or sum.

    With a `threshold`, any choice that reaches it will do. One string alone has diversity 0.
    """

    solution_type: ClassVar[type[DiverseSolution]] = DiverseSolution
    options: ClassVar[tuple[str, ...]] = ("k", "measure", "threshold")

    k: int = Field(default=2, ge=1, description="How many to choose.")
    measure: Literal["min", "sum"] = Field(
        default="min", description="Diversity: the least distance (default) or the sum."
    )
    threshold: int | None = Field(
        default=None,
        ge=0,
        exclude_if=is_none,
        description="Only decide whether this diversity can be reached.",
    )

    @property
    def target(self) -> int | None:
        return self.threshold

    @property
    def pairs(self) -> int:
        return self.k * (self.k - 1) // 2

    @property
    def trivial_bound(self) -> int:
        counted_pairs = self.pairs if self.measure == "sum" else min(self.pairs, 1)
        return self.longest_candidate * counted_pairs

    @property
    def objective_step(self) -> int:
        return 1

    @property
    def longest_candidate(self) -> int:
        """An upper bound on the length of a candidate."""
        raise NotImplementedError

    def require_candidates(self, strings: list[Symbols]) -> None:
        """Raise InvalidSolutionError unless each string may be chosen."""
        raise NotImplementedError

    def evaluate(self, solution: DiverseSolution) -> int:
        strings = solution.strings
        if len(strings) != self.k:
            raise InvalidSolutionError(f"{len(strings)} strings where K is {self.k}")
        if len({tuple(string) for string in strings}) < self.k:
            raise InvalidSolutionError("the strings are not all distinct")
        if len({len(string) for string in strings}) > 1:
            raise InvalidSolutionError("the strings differ in length")
        self.require_candidates(strings)
        value = _diversity(strings, self.measure)
        if self.threshold is not None and value < self.threshold:
            raise InvalidSolutionError(f"diversity {value} is below the threshold {self.threshold}")
        return value

    def _with_random_question(self, stream: Stream) -> Self:
        k, measure = stream.pick([1, 2, 2, 3, 3, 4]), stream.pick(["min", "sum"])
        threshold = stream.pick([None, stream.below(4 if measure == "min" else 2 * k * k)])
        return self.replace(k=k, measure=measure, threshold=threshold)

    def _easier_questions(self) -> Iterator[Self]:
        if self.k > 1:
            yield self.replace(k=self.k - 1)
        if self.threshold:
            yield self.replace(threshold=self.threshold // 2)
            yield self.replace(threshold=self.threshold - 1)

    def _question(self) -> str:
        goal = "" if self.threshold is None else f" ≥ {self.threshold}"
        return f"K = {self.k}, {self.measure}{goal}"


def _diversity(strings: list[Symbols], measure: str) -> int:
    k = len(strings)
    columns = [column for column in zip(*strings, strict=True) if len(set(column)) > 1]
    if measure == "sum":
        return sum(n * (k - n) for column in columns for n in Counter(column).values()) // 2
    number: dict[Any, int] = {}
    rows = np.array([[number.setdefault(s, len(number)) for s in column] for column in columns]).T
    return min((int((rows[:i] != rows[i]).sum(axis=1).min()) for i in range(1, k)), default=0)
