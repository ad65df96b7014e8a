"""Repetition-free longest common subsequence: instance and checker."""

from collections import Counter
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, Self

from seqopt.instances.problems.lcs import CommonSubsequence, LCSSolution
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InvalidSolutionError


class RFLCS(CommonSubsequence):
    """Find a longest common subsequence of two sequences that has no symbol twice.

    >>> RFLCS(["ABAC", "BACA"]).summary()
    '2 sequences of 4 symbols'
    """

    problem: Literal["rflcs"] = "rflcs"

    if TYPE_CHECKING:  # or type checkers would make up a keyword-only one

        def __init__(self, /, strings: Iterable[Any], **fields: Any) -> None: ...

    def require_valid(self) -> None:
        if len(self.strings) != 2:
            raise ValueError(f"rflcs takes two sequences, not {len(self.strings)}; see --records")

    @classmethod
    def random(cls, stream: Stream, size: int) -> Self:
        letters = "ABCDEFGH"[: 1 + stream.below(8)]
        return cls([stream.text(letters, stream.below(size + 1)) for _ in range(2)])

    @property
    def trivial_bound(self) -> int:
        return len(set(self.strings[0]).intersection(self.strings[1]))

    def evaluate(self, solution: LCSSolution) -> int:
        counts = Counter(solution.subsequence)
        if len(counts) < len(solution.subsequence):
            symbol, count = counts.most_common(1)[0]
            raise InvalidSolutionError(f"{symbol!r} is used {count} times")
        return super().evaluate(solution)

    def without_repeats(self, in_a: Iterable[int], in_b: Iterable[int]) -> LCSSolution:
        """The solution that keeps each symbol's first match in a common subsequence."""
        first: dict[Any, tuple[int, int]] = {}
        for i, j in zip(in_a, in_b, strict=True):
            first.setdefault(self.strings[0][i], (int(i), int(j)))
        return self.solution_at([[match[k] for match in first.values()] for k in range(2)])
