"""The base of the problems whose data is a list of sequences."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, ClassVar, Never, Self

from pydantic import Field, model_validator

from seqopt.instances.core.instance import MOST_RANDOM_TRIES, Instance
from seqopt.instances.files.sequences import read_source
from seqopt.instances.files.source import Source
from seqopt.instances.values.document import is_none
from seqopt.instances.values.sequences import (
    SequenceList,
    describe_lengths,
    spell,
    without_a_chunk,
)
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InputError, UnsupportedError


class StringsInstance(Instance):
    """An instance that is one or more `strings`, with optional `names`.

    A subclass reads and writes every format of sequences, and has random and smaller instances.
    """

    needs_two_strings: ClassVar[bool] = False

    strings: SequenceList
    names: list[str] | None = Field(default=None, exclude_if=is_none)

    def __init__(self, /, strings: Iterable[Any] = (), *others: Never, **fields: Any) -> None:
        if others:
            raise InputError('give the sequences as one list, such as ["ABAC", "BACA"]')
        if isinstance(strings, Iterator | list | tuple) or hasattr(strings, "get_alignment_length"):
            strings = list(strings)
            if strings and all(hasattr(record, "letter_annotations") for record in strings):
                fields.setdefault("names", [record.id for record in strings])  # Biopython's
        super().__init__(**{"strings": strings, **fields})

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        if self.needs_two_strings and len(self.strings) < 2:
            raise ValueError(f"at least two sequences are needed; got {len(self.strings)}")
        if not self.strings:
            raise ValueError("at least one sequence is needed; got 0")
        if self.names is not None and len(self.names) != len(self.strings):
            raise ValueError(f"{len(self.names)} names for {len(self.strings)} sequences")
        return self

    @classmethod
    def read(cls, source: Source, **options: Any) -> Self:
        records = read_source(source)
        names = [record.name for record in records]
        return cls([record.symbols for record in records], names=names, **options)

    @classmethod
    def random(cls, stream: Stream, size: int) -> Self:
        """Two or three strings; or one, for a problem that takes no more."""
        try:
            return super().random(stream, size)
        except UnsupportedError:
            for _ in range(MOST_RANDOM_TRIES):
                fields = cls._random_fields(stream, size)
                with suppress(InputError):
                    return cls(**fields | {"strings": fields["strings"][:1]})
            raise

    @classmethod
    def _random_fields(cls, stream: Stream, size: int, *given: str) -> dict[str, Any]:
        letters = "ABCDE"[: 1 + stream.below(5)]
        count = 3 if stream.below(6) == 0 else 2
        strings = [stream.text(letters, stream.below(size + 1)) for _ in range(count)]
        return {"strings": strings, **super()._random_fields(stream, size, "strings", *given)}

    @property
    def extent(self) -> int:
        return max(map(len, self.strings))

    @property
    def labels(self) -> list[str]:
        """The names, or stand-ins for them."""
        return self.names or [f"string {k + 1}" for k in range(len(self.strings))]

    def rows(self) -> list[Any]:
        return self.strings

    def smaller(self) -> Iterator[Self]:
        return self._valid_among(self._smaller_strings())

    def _smaller_strings(self) -> Iterator[dict[str, Any]]:
        strings = self.strings
        # Never down to one string, which a solver for several may not expect.
        fewer = (kept for kept in without_a_chunk(strings) if len(kept) > 1)
        yield from ({"strings": kept, "names": None} for kept in fewer)
        for k, string in enumerate(strings):
            for symbols in without_a_chunk(string):
                yield {"strings": [*strings[:k], spell(symbols, string), *strings[k + 1 :]]}
        if len(set(map(len, strings))) == 1:  # a problem may insist on equal lengths
            for columns in without_a_chunk(range(len(strings[0]))):
                yield {"strings": [spell((s[i] for i in columns), s) for s in strings]}

    def summary(self) -> str:
        return describe_lengths(self.strings)
