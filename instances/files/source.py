"""Where an instance's data comes from, and how the user wants it read."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from typing import NamedTuple

from seqopt.instances.files.text import TextFile, read_text
from seqopt.instances.values.sequences import Symbols
from seqopt.runtime.errors import InputError


class NamedSequence(NamedTuple):
    """One record of an input."""

    name: str
    symbols: Symbols


@dataclass(frozen=True)
class Source:
    """Files and literal strings, with the reading options of the command line."""

    files: Sequence[str | PathLike[str] | TextFile] = ()
    strings: Sequence[str] = ()
    records: str | int | Sequence[int | str] | None = None
    tokens: str = "chars"
    format: str = "auto"
    encoding: str | None = None
    keep_case: bool = False
    keep_gaps: bool = False
    columns: str | Sequence[str | int] | None = None
    comments: str | None = None

    @cached_property
    def texts(self) -> list[TextFile]:
        """The files, each read once, since standard input cannot be read again."""
        if list(self.files).count("-") > 1:
            raise InputError("standard input (-) can be read only once")
        read = (f if isinstance(f, TextFile) else read_text(f, self.encoding) for f in self.files)
        return [replace(file, comments=self.comments) for file in read]

    @cached_property
    def formats_read(self) -> dict[str, str]:
        """The format of each file that has been read so far, by its name."""
        return {}

    def note_format(self, file: TextFile, title: str) -> None:
        self.formats_read[file.name] = f"{title} in {file.packing}" if file.packing else title

    @property
    def description(self) -> str:
        """The files and their formats, in a few words."""
        named = [f"{name} ({title})" for name, title in self.formats_read.items()]
        more = f" and {len(named) - 3} more" if len(named) > 3 else ""
        return ", ".join(named[:3]) + more

    @property
    def is_instance_file(self) -> bool:
        is_json = len(self.files) == 1 and self.format == "auto" and self.texts[0].is_json
        return is_json and not self.texts[0].is_json_graph

    def only_file(self, what: str) -> TextFile:
        """The input, for data that comes as one file and is not sequences."""
        for_sequences = self.strings or self.records or self.keep_case or self.keep_gaps
        if len(self.files) != 1 or for_sequences or self.tokens != "chars":
            raise InputError(
                f"{what} is read from one file, without -s, --records, --tokens or --keep-..."
            )
        return self.texts[0]

    def require_format(self, what: str, formats: Sequence[str]) -> None:
        if self.format not in formats:
            known = ", ".join(formats)
            raise InputError(f"the format of {what} is one of {known}, not {self.format!r}")
