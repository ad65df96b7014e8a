"""Diverse strings: instances, the solution type and the checkers."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from seqopt.instances.base import Instance, Solution
from seqopt.instances.document import is_none
from seqopt.instances.errors import InputError, InvalidSolutionError
from seqopt.instances.files.dag import looks_like_dag, read_dag
from seqopt.instances.files.sequences import read_source
from seqopt.instances.files.source import Source
from seqopt.instances.graphs.dag import edges_of_networkx, layers_of
from seqopt.instances.lcs import StringsInstance, leftmost_positions
from seqopt.instances.longest import has_common_subsequence
from seqopt.instances.sequences import (
    SequenceList,
    Symbol,
    Symbols,
    describe_lengths,
    spell,
    without_a_chunk,
)
from seqopt.instances.stream import Stream


class DiverseSolution(Solution):
    """K distinct strings."""

    strings: list[Symbols]


class Diverse(Instance):
    """Choose `k` distinct candidates whose Hamming distances have the greatest minimum or sum.

    With a `threshold`, any choice that reaches it will do. One string alone has diversity 0.
    """

    solution_type: ClassVar[type[Solution]] = DiverseSolution

    k: int = Field(default=2, ge=1)
    measure: Literal["min", "sum"] = "min"
    threshold: int | None = Field(default=None, ge=0, exclude_if=is_none)

    @property
    def target(self) -> int | None:
        return self.threshold

    def as_optimisation(self) -> Self:
        return self.replace(threshold=None)

    @property
    def pairs(self) -> int:
        return self.k * (self.k - 1) // 2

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

    def as_solution(self, answer: Any) -> Solution:
        """Also takes a bare list of strings."""
        is_list = isinstance(answer, list | tuple)
        return super().as_solution({"strings": list(answer)} if is_list else answer)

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


class DiverseLCS(Diverse, StringsInstance):
    """Choose the `k` most different longest common subsequences of two or a few sequences.

    >>> DiverseLCS(["ABABCDDEE", "ABCBAEEDD"], k=3, measure="sum").summary()
    '2 sequences of 9 symbols, K = 3, sum'
    """

    problem: Literal["diverse-lcs"] = "diverse-lcs"

    if TYPE_CHECKING:  # or type checkers would make up a keyword-only one

        def __init__(self, strings: Iterable[Any], **fields: Any) -> None: ...

    @classmethod
    def random(cls, stream: Stream, size: int) -> Self:
        # Shuffled copies have many LCSs; independent strings seldom do.
        first = stream.text("ABCDE", stream.below(size + 1))
        others = ["".join(stream.shuffled(first)) for _ in range(1 + (stream.below(6) == 0))]
        return cls([first, *others])._with_random_question(stream)

    def require_candidates(self, strings: list[Symbols]) -> None:
        for candidate in strings:
            for number, string in enumerate(self.strings, 1):
                leftmost_positions(candidate, string, number)
        if has_common_subsequence(self.strings, len(strings[0]) + 1):
            raise InvalidSolutionError(
                f"there are common subsequences longer than {len(strings[0])}"
            )

    def smaller(self) -> Iterator[Self]:
        yield from super().smaller()
        yield from self._easier_questions()

    def summary(self) -> str:
        return f"{super().summary()}, {self._question()}"


def _as_edges(graph: Any) -> Any:
    if hasattr(graph, "to_networkx"):
        graph = graph.to_networkx()
    return edges_of_networkx(graph) if hasattr(graph, "is_directed") else graph


Edges = Annotated[list[tuple[Symbol, Symbol, Symbol]], BeforeValidator(_as_edges)]


class DiverseSet(Diverse):
    """Choose the `k` most different among equally long `strings`, or among the paths of a DAG.

    `edges` is a list of (from, to, label), a networkx graph whose edges have a `label`, or a
    StringGraph. Paths run from any vertex that nothing enters to any that nothing leaves.

    >>> DiverseSet(["AAAA", "BBBB", "AAAB"], k=2).summary()
    '3 sequences of 4 symbols, K = 2, min'
    """

    problem: Literal["diverse-set"] = "diverse-set"
    strings: SequenceList | None = Field(default=None, exclude_if=is_none)
    edges: Edges | None = Field(default=None, exclude_if=is_none)

    def __init__(self, /, strings: Iterable[Any] | None = None, **fields: Any) -> None:
        if hasattr(strings, "is_directed") or hasattr(strings, "to_networkx"):
            strings, fields = None, {**fields, "edges": strings}
        super().__init__(**{"strings": strings, **fields})

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        if (self.strings is None) == (self.edges is None):
            raise ValueError("give either strings or edges")
        layers_of(self.edges or ())
        for number, string in enumerate(strings := self.strings or [], 1):
            if len(string) != len(strings[0]):
                raise ValueError(
                    f"Hamming distance needs equal lengths, but sequence 1 has {len(strings[0])} "
                    f"symbols and sequence {number} has {len(string)}"
                )
        return self

    @property
    def extent(self) -> int:
        return len(self.strings or self.edges or ())

    @classmethod
    def read(cls, source: Source, **options: Any) -> Self:
        try:
            if looks_like_dag(source):
                return cls(edges=read_dag(source), **options)
            return cls([record.symbols for record in read_source(source)], **options)
        except InputError as error:
            if "equal lengths" not in str(error):
                raise
            advice = "use --keep-gaps for aligned FASTA, or --format dag for a graph"
            raise InputError(f"{error}; {advice}") from None

    @classmethod
    def random(cls, stream: Stream, size: int) -> Self:
        letters, length = stream.pick(["AB", "ABC"]), stream.below(size // 2 + 1)
        strings = [stream.text(letters, length) for _ in range(stream.below(size))]
        return cls(strings)._with_random_question(stream)

    def require_candidates(self, strings: list[Symbols]) -> None:
        listed = {tuple(string) for string in self.strings or ()}
        for number, string in enumerate(strings, 1):
            if not (tuple(string) in listed if self.edges is None else _spells(self.edges, string)):
                raise InvalidSolutionError(f"string {number} is not in the set")

    def smaller(self) -> Iterator[Self]:
        for edges in without_a_chunk(self.edges or ()):
            try:
                yield self.replace(edges=edges)
            except InputError:
                continue
        if strings := self.strings:
            yield from (self.replace(strings=kept) for kept in without_a_chunk(strings))
            for columns in without_a_chunk(range(len(strings[0]))):
                yield self.replace(strings=[spell((s[i] for i in columns), s) for s in strings])
        yield from self._easier_questions()

    def summary(self) -> str:
        if self.edges is not None:
            return f"a graph of {len(self.edges):,} edges, {self._question()}"
        return f"{describe_lengths(self.strings or [])}, {self._question()}"


def _diversity(strings: list[Symbols], measure: str) -> int:
    k = len(strings)
    columns = [column for column in zip(*strings, strict=True) if len(set(column)) > 1]
    if measure == "sum":
        return sum(n * (k - n) for column in columns for n in Counter(column).values()) // 2
    number: dict[Any, int] = {}
    rows = np.array([[number.setdefault(s, len(number)) for s in column] for column in columns]).T
    return min((int((rows[:i] != rows[i]).sum(axis=1).min()) for i in range(1, k)), default=0)


def _spells(edges: list[tuple[Any, Any, Any]], string: Symbols) -> bool:
    steps: dict[tuple[Any, Any], list[Any]] = {}
    for source, target, label in edges:
        steps.setdefault((source, label), []).append(target)
    left, entered = {edge[0] for edge in edges}, {edge[1] for edge in edges}
    here = left - entered
    for symbol in string:
        here = {target for vertex in here for target in steps.get((vertex, symbol), ())}
    return bool(here - left) if edges else not string
