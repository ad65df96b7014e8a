"""Longest common subsequence: instance, solution and checker."""

from collections.abc import Iterable, Sequence
from itertools import islice
from operator import eq, lt
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from pydantic import Field, StrictInt, model_serializer

from seqopt.instances.core.instance import Solution
from seqopt.instances.core.strings import StringsInstance
from seqopt.instances.values.sequences import Symbols, spell
from seqopt.runtime.errors import InvalidSolutionError


class LCSSolution(Solution):
    """A common subsequence, and for each input the 0-based positions that spell it.

    Other solvers may leave the positions out; seqopt's own results always have them.
    """

    subsequence: Symbols
    positions: list[list[StrictInt]] = Field(default_factory=list)

    @model_serializer(mode="wrap")
    def _keep_positions_out_if_absent(self, serialize: Any) -> Any:
        return {k: v for k, v in serialize(self).items() if k in self.model_fields_set}


class CommonSubsequence(StringsInstance):
    """The base of the problems whose solution is one common subsequence."""

    solution_type: ClassVar[type[LCSSolution]] = LCSSolution
    needs_two_strings: ClassVar[bool] = True

    @property
    def trivial_bound(self) -> int:
        return min(map(len, self.strings))

    @property
    def objective_step(self) -> int:
        return 1

    def evaluate(self, solution: LCSSolution) -> int:
        if len(solution.positions) != len(self.strings):
            raise InvalidSolutionError(
                f"{len(solution.positions)} lists of positions for {len(self.strings)} sequences"
            )
        for k, string in enumerate(self.strings):
            _check_positions(solution.subsequence, solution.positions[k], string, k + 1)
        return len(solution.subsequence)

    def as_solution(self, answer: Any) -> Solution:
        """The answer as a solution. A subsequence without positions is placed leftmost."""
        if not isinstance(answer, str | list | tuple):
            solution: Any = super().as_solution(answer)
            if "positions" in solution.model_fields_set:
                return solution
            answer = solution.subsequence
        return self.solution_at(
            [leftmost_positions(answer, string, k) for k, string in enumerate(self.strings, 1)]
        )

    def solution_at(self, positions: Iterable[Any]) -> LCSSolution:
        """The solution that these positions (lists or arrays, one per input) describe."""
        lists = [row.tolist() if hasattr(row, "tolist") else list(row) for row in positions]
        subsequence = spell(map(self.strings[0].__getitem__, lists[0]), self.strings[0])
        return LCSSolution(subsequence=subsequence, positions=lists)


class LCS(CommonSubsequence):
    """Find a longest sequence that is a subsequence of every input.

    >>> LCS(["ABAC", "BACA"]).summary()
    '2 sequences of 4 symbols'
    """

    problem: Literal["lcs"] = "lcs"

    if TYPE_CHECKING:  # or type checkers would make up a keyword-only one

        def __init__(self, /, strings: Iterable[Any], **fields: Any) -> None: ...

    def alignment_distance(self, length: int) -> int:
        """What a common subsequence of this length leaves out of a shortest input."""
        return min(map(len, self.strings)) - length


def is_subsequence(word: Iterable[Any], string: Iterable[Any]) -> bool:
    unread = iter(string)
    return all(symbol in unread for symbol in word)


def leftmost_positions(subsequence: Sequence[Any], string: Symbols, number: int) -> list[int]:
    """Where the subsequence first fits into input `number`, or InvalidSolutionError."""
    unread = enumerate(string)
    positions = []
    for rank, symbol in enumerate(subsequence):
        position = next((i for i, candidate in unread if candidate == symbol), None)
        if position is None:
            raise InvalidSolutionError(
                f"not a subsequence of sequence {number}: no place for {symbol!r} (index {rank})"
            )
        positions.append(position)
    return positions


def _check_positions(
    subsequence: Symbols, positions: list[int], string: Symbols, number: int
) -> None:
    if len(positions) != len(subsequence):
        raise InvalidSolutionError(
            f"sequence {number} has {len(positions)} positions for {len(subsequence)} symbols"
        )
    if _are_all_right(subsequence, positions, string):
        return
    previous = -1
    for symbol, position in zip(subsequence, positions, strict=True):
        if not 0 <= position < len(string):
            raise InvalidSolutionError(f"position {position} is outside sequence {number}")
        if position <= previous:
            raise InvalidSolutionError(
                f"positions in sequence {number} do not increase: {previous}, then {position}"
            )
        if string[position] != symbol:
            raise InvalidSolutionError(
                f"sequence {number} has {string[position]!r} at {position}, not {symbol!r}"
            )
        previous = position


def _are_all_right(subsequence: Symbols, positions: list[int], string: Symbols) -> bool:
    """Whether the positions are valid. A loop in Python would take seconds on millions."""
    if not positions or positions[0] < 0 or positions[-1] >= len(string):
        return False
    increase = all(map(lt, positions, islice(positions, 1, None)))
    return increase and all(map(eq, subsequence, map(string.__getitem__, positions)))
