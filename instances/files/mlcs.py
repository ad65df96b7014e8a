"""The format of the public LCS benchmark sets.

Line 1 holds the number of strings and the alphabet size; every other line a length and a string.
The alphabet size is ignored, since published files use more letters than they declare.
In the repetition-free set, a length has a line to itself, and the next line has so many integers.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

from seqopt.instances.files.source import NamedSequence
from seqopt.instances.files.text import Line, TextFile
from seqopt.instances.values.sequences import Symbols

# Only ASCII blanks separate: in byte alphabets 0x85 and 0xA0 are symbols.
BLANKS = " \t"
HEADER = r"[ \t]*(\d{1,9})[ \t]+\d+"
LENGTH = r"[ \t]*\d{1,12}"
ROW = r"[ \t]*(\d{1,12})(?:[ \t]+([^ \t\n]+))?"


def looks_like_mlcs(file: TextFile) -> bool:
    """Whether the header is followed by a length and a string that is not just a number."""
    rows = _rows(file)[:3]
    if len(rows) < 2 or not re.fullmatch(HEADER, rows[0][1]):
        return False
    if _has_integers(rows[1:]):
        return True
    row = re.fullmatch(ROW, rows[1][1])
    return bool(row and row[2] and (not row[2].isdecimal() or len(row[2]) == int(row[1]) > 1))


def read_mlcs(file: TextFile) -> list[NamedSequence]:
    (first, line), *rows = _rows(file) or [(1, "")]
    if not (header := re.fullmatch(HEADER, line)):
        raise file.error(first, "expected the number of strings and the alphabet size")
    records: list[NamedSequence] = []
    strings = _integer_rows(file, rows) if _has_integers(rows) else _text_rows(file, rows)
    for number, declared, symbols in strings:
        if len(symbols) != declared:
            raise file.error(number, f"declares {declared} symbols but holds {len(symbols)}")
        records.append(NamedSequence(f"string {len(records) + 1}", symbols))
    if len(records) != int(header[1]):
        raise file.error(first, f"declares {header[1]} strings but the file holds {len(records)}")
    return records


def _has_integers(rows: list[Line]) -> bool:
    """Whether a lone number is followed by a line of several."""
    two_lines = "\n".join(line for _, line in rows[:2])
    return bool(re.fullmatch(rf"{LENGTH}\n\s*\d+(\s+\d+)++", two_lines))


def _text_rows(file: TextFile, rows: list[Line]) -> Iterator[tuple[int, int, Symbols]]:
    for number, line in rows:
        if not (row := re.fullmatch(ROW, line)):
            raise file.error(number, "expected a length and a string")
        yield number, int(row[1]), row[2] or ""


def _integer_rows(file: TextFile, rows: list[Line]) -> Iterator[tuple[int, int, Symbols]]:
    for (number, length), (_, line) in zip(rows[::2], [*rows[1::2], (0, "")], strict=False):
        if not re.fullmatch(LENGTH, length) or not re.fullmatch(r"(\s*+[0-9]{1,18}+\b)*+", line):
            raise file.error(number, "expected a length, and then a line of integers")
        yield number, int(length), list(map(int, line.split()))


def _rows(file: TextFile) -> list[Line]:
    if not file.encoding and not file.unicode_encoding:
        file = replace(file, encoding="latin-1")  # a byte is a symbol
    lines = (line.rstrip(BLANKS) for line in file.text.split("\n"))
    return [(number, line) for number, line in enumerate(lines, 1) if line]
