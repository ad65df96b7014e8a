"""Where a command's answer goes: --json and -o mean the same everywhere."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from seqopt.cli.options import InputOptions, option
from seqopt.cli.terminal import print_json
from seqopt.instances.files.pictures import picture_format
from seqopt.instances.values.output import format_suffix, require_writable, write_text
from seqopt.runtime.errors import InputError
from seqopt.views.symbols import printable

STANDARD_OUTPUT = Path("-")
Json = Annotated[bool, option("--json", help="Print one JSON document and nothing else.")]


@dataclass
class OutputOptions:
    """The options --json and -o, and the delivery of a command's answer according to them."""

    as_json: Json = False
    output: Annotated[
        Path | None, option("--output", "-o", help="Write the JSON to this file.")
    ] = None

    def __post_init__(self) -> None:
        self._reading: InputOptions | None = None
        if self.output == STANDARD_OUTPUT:
            self.as_json, self.output = True, None

    def prepare(
        self,
        inputs: Iterable[str] = (),
        *others: Path | None,
        plot: Path | None = None,
        reading: InputOptions | None = None,
    ) -> None:
        """Check all output paths. With `reading`, the text answer starts with what was read."""
        from seqopt.instances.core.writing import means_json

        self._reading = reading
        prepare_outputs(inputs, self.output, plot, *others)
        suffix = format_suffix(self.output or "")
        if suffix != ".txt" and not means_json(suffix):
            raise InputError(f"-o writes JSON here, so name a .json file, not {self.output}")
        if plot:
            picture_format(plot)

    def say_what_was_read(self) -> None:
        if self._reading and self._reading.described:
            print(f"input        {printable(self._reading.described)}")

    def give(
        self, json: Callable[[], str], show: Callable[[], object], *, save: bool = True
    ) -> None:
        """Save the answer and print it; neither is lost if the other fails."""
        try:
            if self.output and save:
                write_text(self.output, json())
        finally:
            if self.as_json:
                print_json(json())
            else:
                self.say_what_was_read()
                show()


@contextmanager
def then_writing(write_files: Callable[[], object]) -> Iterator[None]:
    """Write further files after printing, even if a pipe's reader, such as `head`, has gone."""
    try:
        yield
    except (BrokenPipeError, SystemExit):  # Rich turns the first into the second
        write_files()
        raise
    write_files()


def then_plotting(
    draw: Callable[..., object], subject: object, path: Path | None
) -> AbstractContextManager[None]:
    """Like `then_writing`, for the picture that `draw(subject, path)` saves, if one is wanted."""
    return then_writing(lambda: draw(subject, path)) if path else nullcontext()


def prepare_outputs(inputs: Iterable[str], *outputs: Path | None) -> None:
    """Refuse now, not after the work, what cannot be written or would destroy something."""
    taken = {Path(name).resolve() for name in inputs if os.path.isfile(name)}
    for path in filter(None, outputs):
        if path == STANDARD_OUTPUT:
            raise InputError("this output cannot go to standard output (-); name a file")
        require_writable(path)
        if path.resolve() in taken:
            raise InputError(f"{path} is already an input or an output; choose another name")
        taken.add(path.resolve())
