"""Diverse LCSs: instance and checker."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Literal, Self

from seqopt.instances.core.strings import StringsInstance
from seqopt.instances.problems.diverse.length_check import has_common_subsequence
from seqopt.instances.problems.diverse.question import Diverse
from seqopt.instances.problems.lcs import is_subsequence, leftmost_positions
from seqopt.instances.values.sequences import Symbols
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InvalidSolutionError


class DiverseLCS(Diverse, StringsInstance):
    """Choose the `k` most different longest common subsequences of two or a few sequences.

    >>> DiverseLCS(["ABABCDDEE", "ABCBAEEDD"], k=3, measure="sum").summary()
    '2 sequences of 9 symbols, K = 3, sum'
    """

    needs_two_strings: ClassVar[bool] = True
    problem: Literal["diverse-lcs"] = "diverse-lcs"

    if TYPE_CHECKING:  # or type checkers would make up a keyword-only one

        def __init__(self, strings: Iterable[Any], **fields: Any) -> None: ...

    @classmethod
    def random(cls, stream: Stream, size: int) -> Self:
        # Shuffled copies have many LCSs; independent strings seldom do.
        first = stream.text("ABCDE", stream.below(size + 1))
        others = ["".join(stream.shuffled(first)) for _ in range(2 if stream.below(6) == 0 else 1)]
        return cls([first, *others])._with_random_question(stream)

    @property
    def longest_candidate(self) -> int:
        return min(map(len, self.strings))

    def require_candidates(self, strings: list[Symbols]) -> None:
        for candidate in strings:
            for number, string in enumerate(self.strings, 1):
                if not is_subsequence(candidate, string):
                    leftmost_positions(candidate, string, number)  # raises, saying where
        if has_common_subsequence(self.strings, len(strings[0]) + 1):
            raise InvalidSolutionError(
                f"there are common subsequences longer than {len(strings[0])}"
            )

    def smaller(self) -> Iterator[Self]:
        yield from super().smaller()
        yield from self._easier_questions()

    def summary(self) -> str:
        return f"{super().summary()}, {self._question()}"
