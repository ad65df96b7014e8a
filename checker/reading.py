"""Reading the two files, within limits on their size and on the work that they can ask for."""

import codecs
import gzip
import io
import json
import zlib
from collections.abc import Callable, Iterator
from typing import Any

from .values import Unreadable, fraction

MOST_BYTES = 100_000_000  # of a file, once it is unpacked
# A step is about one turn of an inner loop, and a byte that is kept costs about two steps.
MOST_STEPS = 3_000_000_000  # which is some minutes, and at most a few GB
MOST_ITEMS = 5_000_000  # in one JSON value; each takes under 200 bytes of memory
STEPS_PER_LINE = 100
ADVICE = "--scale N multiplies the checker's limits by N"


def read_bytes(path: str, scale: int = 1) -> bytes:
    """A file's content as UTF-8. It may be packed by gzip, or start with a byte order mark."""
    most = scale * MOST_BYTES
    try:
        with open(path, "rb") as file:
            is_packed = file.peek(2).startswith(b"\x1f\x8b")
            stream, content = gzip.GzipFile(fileobj=file) if is_packed else file, io.BytesIO()
            while content.write(stream.read(1_000_000)):
                if content.tell() > most:
                    raise Unreadable(f"it has more than {most:,} bytes; {ADVICE}")
        data = content.getvalue()
        if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            data = data.decode("utf-16").encode()
    except (OSError, EOFError, zlib.error, UnicodeError) as error:
        raise Unreadable(getattr(error, "strerror", None) or str(error)) from None
    return data.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _refuse_constant(name: str) -> None:
    raise Unreadable(f"{name} is no number")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A JSON object. Were a field there twice, a reader might see one and the checker the other."""
    if len(fields := dict(pairs)) < len(pairs):
        raise Unreadable("an object has the same field twice")
    return fields


_DECODER = json.JSONDecoder(
    parse_float=fraction, parse_constant=_refuse_constant, object_pairs_hook=_object
)


def parse(data: bytes, scale: int = 1) -> Any:
    """One JSON value, with each decimal as an exact fraction."""
    most = scale * MOST_ITEMS
    if len(data) > most and sum(map(data.count, b",:[{")) > most:
        raise Unreadable(f"it has more than {most:,} items in one value; {ADVICE}")
    try:
        text = data.decode().strip(" \t\n\r")
        value, end = _DECODER.raw_decode(text)
    except RecursionError:
        raise Unreadable("it is nested too deeply") from None
    except json.JSONDecodeError as error:
        cause = f"{error.msg}: character {error.pos + 1}"
        raise Unreadable(f"it is not valid JSON, or is cut short ({cause})") from None
    except UnicodeError:
        raise Unreadable("it is not UTF-8 text") from None
    except ValueError:
        raise Unreadable("it has a number with thousands of digits") from None
    if end < len(text):
        raise Unreadable(f"it is not valid JSON (more follows the value: character {end + 1})")
    return value


class Certificate:
    """A certificate's lines, each a JSON value, and an account of the work of checking them.

    `line` is the number of the line in hand, for messages. `poll` is called as work is spent.
    """

    def __init__(
        self, data: bytes, scale: int = 1, poll: Callable[[], object] = lambda: None
    ) -> None:
        self._lines = enumerate(io.BytesIO(data), 1)
        self._scale, self._steps_left, self._poll = scale, scale * MOST_STEPS, poll
        self.line = 1

    def __iter__(self) -> Iterator[Any]:
        """The lines that have not been read yet, less blank ones."""
        for number, text in self._lines:
            self.line = number
            self.spend(STEPS_PER_LINE)
            if not text.isspace():
                yield parse(text, self._scale)

    def next_line(self) -> Any:
        """The next line, or None at the end."""
        return next(iter(self), None)

    def spend(self, steps: int) -> None:
        """Announce work before doing it, so that no file can keep the checker busy for ever."""
        self._steps_left -= steps
        if self._steps_left < 0:
            raise Unreadable(f"checking it takes too many steps; {ADVICE}")
        self._poll()
