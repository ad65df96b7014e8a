"""Shortest common supersequence: instance, solution and checker."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from seqopt.instances.core.instance import Solution
from seqopt.instances.core.strings import StringsInstance
from seqopt.instances.problems.lcs import is_subsequence
from seqopt.instances.values.sequences import Symbols, spell
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InvalidSolutionError


class SCSSolution(Solution):
    """A sequence of which every input is a subsequence."""

    supersequence: Symbols


class SCS(StringsInstance):
    """Find a shortest sequence that has every input as a subsequence.

    >>> SCS(["AB", "BA"]).summary()
    '2 sequences of 2 symbols'
    """

    solution_type: ClassVar[type[SCSSolution]] = SCSSolution
    maximize: ClassVar[bool] = False
    needs_two_strings: ClassVar[bool] = True
    problem: Literal["scs"] = "scs"

    if TYPE_CHECKING:  # or type checkers would make up a keyword-only one

        def __init__(self, strings: Iterable[Any], **fields: Any) -> None: ...

    @classmethod
    def random(cls, stream: Stream, size: int) -> Self:
        return super().random(stream, size // 3 + 1)

    @property
    def trivial_bound(self) -> int:
        return max(map(len, self.strings))

    @property
    def objective_step(self) -> int:
        return 1

    def evaluate(self, solution: SCSSolution) -> int:
        for number, string in enumerate(self.strings, 1):
            if not is_subsequence(string, solution.supersequence):
                raise InvalidSolutionError(f"sequence {number} is not a subsequence of it")
        return len(solution.supersequence)

    def as_solution(self, answer: Any) -> Solution:
        """The answer as a solution. It may be the bare supersequence."""
        if isinstance(answer, str | list | tuple):
            answer = {"supersequence": spell(answer, self.strings[0])}
        return super().as_solution(answer)
