"""The one place where bytes become text: compression, encodings and line ends."""

import codecs
import io
import json
import re
import sys
import unicodedata
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from os import PathLike, fspath
from pathlib import Path
from typing import BinaryIO

from seqopt.instances.files import packing
from seqopt.instances.values.output import format_suffix
from seqopt.runtime.errors import InputError, SeqoptWarning
from seqopt.runtime.limits import FILE_BYTES

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
OTHER_FILE_TYPES = {
    rb"PK\x03\x04": "a zip archive or an office document",
    rb"(?s).{257}ustar(\x00|  \x00)": "a tar archive",
    rb"7z\xbc\xaf": "a 7z archive",
    rb"Rar!\x1a": "a RAR archive",
    rb"%PDF-": "a PDF",
    rb"\{\\rtf": "an RTF document",
    rb"\xd0\xcf\x11\xe0": "an old Office document, such as .xls",
    rb"BAM\x01": "a BAM file",
    rb"ABIF\x00": "a sequencer's trace (ABI)",
    rb"\t\x00\x00\x00\x0eSnapGene": "a SnapGene document",
    rb"PAR1\x15": "a Parquet file",
    rb"\x89HDF": "an HDF5 file",
    rb"\x93NUMPY": "a NumPy array",
    rb"\x80[\x04\x05]\x95": "a Python pickle",
    rb"SQLite format 3\x00": "an SQLite database",
    rb"\x89PNG|\xff\xd8\xff": "a picture",
}
Line = tuple[int, str]  # its number, from 1, and its text


@dataclass(frozen=True)
class TextFile:
    """A file's bytes, decoded when first needed.

    `packing` says what they were taken out of. `comments` has the marks that start a comment, if
    the user has named them.
    """

    name: str
    data: bytes
    encoding: str | None = None
    packing: str = ""
    comments: str | None = None

    @cached_property
    def text(self) -> str:
        """The content with "\\n" line ends and no byte-order marks."""
        encoding = self.encoding or self.unicode_encoding or self._assume_windows_1252()
        try:
            text = self.data.decode(encoding)
        except LookupError:
            raise InputError(f"unknown encoding {encoding!r}") from None
        except UnicodeDecodeError as error:
            raise self._undecodable(error.start, encoding) from None
        text = re.sub("\r+\n|\r", "\n", text) if "\r" in text else text
        # A mark inside the text is left by joining files; Ctrl-Z ends a DOS file.
        text = text.replace("\ufeff", "").removesuffix("\x1a")
        if "\0" in text and text.lstrip().startswith((">", "#")):
            # ColabFold and MMseqs2 end each alignment in an A3M file with one NUL byte.
            text = re.sub(r"(?<!\x00)\x00(?=\s*(>|\Z))", "", text)
        if "\0" in text:
            line = text.count("\n", 0, text.index("\0")) + 1
            raise self.error(line, "a NUL byte: this is not text, or it needs --encoding")
        if "\x1b" in text and (code := re.search(r"\x1b\[[\d;]+m", text)):
            line = text.count("\n", 0, code.start()) + 1
            self.warn(line, "a terminal's colour codes are read as data; save the text without")
        return text

    @cached_property
    def unicode_encoding(self) -> str | None:
        """The Unicode encoding that the bytes show, if any."""
        for mark, encoding in BYTE_ORDER_MARKS.items():
            if self.data.startswith(mark):
                return encoding
        head = self.data[:4096]
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if max(even, odd) > len(head) // 4 and min(even, odd) <= len(head) // 32:
            return "utf-16-be" if even > odd else "utf-16-le"
        try:
            self.data.decode()
        except UnicodeDecodeError:
            return None
        return "utf-8"

    @property
    def suffix(self) -> str:
        """The suffix that names the format, such as .fa in genes.fa.gz."""
        if self.packing == "xlsx":
            return ".csv"
        name = Path(self.name.lower())
        return format_suffix(name.stem if name.suffix in packing.SUFFIXES else name)

    @property
    def is_json(self) -> bool:
        head = self.data[:256].decode(self.unicode_encoding or "latin-1", "ignore")
        return self.suffix == ".json" or bool(re.match(r'\ufeff?\s*\{\s*"\w+"\s*:', head))

    @cached_property
    def is_json_graph(self) -> bool:
        """Whether this is JSON that has nodes and, unlike an instance file, names no problem."""
        if not self.is_json or not re.search(r'"nodes"\s*:', self.text):
            return False
        try:
            return "problem" not in json.loads(self.text)
        except (RecursionError, ValueError):
            return False

    def lines(self) -> Iterator[Line]:
        """The number and NFC text of each line that is not blank, less trailing white space."""
        for number, line in enumerate(self.text.split("\n"), 1):
            if line := line.rstrip():
                yield number, unicodedata.normalize("NFC", line)

    def error(self, line: int, cause: str) -> InputError:
        return InputError(f"{self._place(line)}: {cause}")

    def warn(self, line: int | None, assumption: str) -> None:
        warnings.warn(f"{self._place(line)}: {assumption}", SeqoptWarning, stacklevel=2)

    def _place(self, line: int | None) -> str:
        if line is None:
            return self.name
        if self.packing == "xlsx":  # a sheet's text has one line more than the sheet has rows
            return f"{self.name}, row {max(line - 1, 1)}"
        return f"{self.name}, line {line}"

    def _assume_windows_1252(self) -> str:
        # Western text has accents here and there; a run of high bytes is some other script.
        if doubt := re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", self.data):
            raise self._undecodable(doubt.start(), "UTF-8 or Windows-1252")
        first = next(i for i, byte in enumerate(self.data) if byte >= 0x80)
        if re.search(rb"[\xc2\xc3][\x80-\xbf]", self.data):
            raise self._undecodable(first, "any one encoding: it mixes UTF-8 with other bytes")
        self.warn(self._line_at(first), "not UTF-8; read as Windows-1252 (see --encoding)")
        return "cp1252"

    def _undecodable(self, offset: int, encoding: str) -> InputError:
        cause = f"not text in {encoding}; save it as UTF-8, or name its encoding with --encoding"
        return self.error(self._line_at(offset), cause)

    def _line_at(self, offset: int) -> int:
        return len(re.findall(rb"\r\n|\r|\n", self.data[:offset])) + 1


def read_text(path: str | PathLike[str], encoding: str | None = None) -> TextFile:
    """Read a file, or standard input for "-", and unpack it."""
    name = "standard input" if fspath(path) == "-" else fspath(path)
    try:
        if fspath(path) == "-":
            data = _read_within_limit(sys.stdin.buffer, name)
        else:
            FILE_BYTES.enforce(Path(path).stat().st_size, f"{name} has")
            with open(path, "rb") as stream:
                data = _read_within_limit(stream, name)
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror}") from None
    data, compression = packing.unpacked(name, data)
    if packing.is_workbook(data):
        return TextFile(name, packing.sheet_as_csv(name, data), "utf-8", "xlsx")
    for magic, kind in OTHER_FILE_TYPES.items():
        if re.match(magic, data):
            raise InputError(f"{name} is {kind}; save or unpack it as plain text")
    return TextFile(name, data, encoding, compression)


def _read_within_limit(stream: BinaryIO, name: str) -> bytes:
    """Read in chunks, since a pipe has no size to check first."""
    content = io.BytesIO()
    while chunk := stream.read(packing.CHUNK_BYTES):
        FILE_BYTES.enforce(content.tell() + len(chunk), f"{name} has")
        content.write(chunk)
    return content.getvalue()
