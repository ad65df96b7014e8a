"""The format of the public LCS benchmark sets.

Line 1 holds the number of strings and the alphabet size; every other line a length and a string.
The alphabet size is ignored, since published files use more letters than they declare.
"""

import re
from dataclasses import replace

from seqopt.instances.files.source import NamedSequence
from seqopt.instances.files.text import TextFile

# Only ASCII blanks separate: in byte alphabets 0x85 and 0xA0 are symbols.
BLANKS = " \t"
HEADER = r"[ \t]*(\d{1,9})[ \t]+\d+"
ROW = r"[ \t]*(\d{1,12})(?:[ \t]+([^ \t\n]+))?"


def looks_like_mlcs(file: TextFile) -> bool:
    """Whether the header is followed by a length and a string that is not just a number."""
    rows = _rows(file)[:2]
    if len(rows) < 2 or not re.fullmatch(HEADER, rows[0][1]):
        return False
    row = re.fullmatch(ROW, rows[1][1])
    return bool(row and row[2] and (not row[2].isdecimal() or len(row[2]) == int(row[1]) > 1))


def read_mlcs(file: TextFile) -> list[NamedSequence]:
    (first, line), *rows = _rows(file) or [(1, "")]
    if not (header := re.fullmatch(HEADER, line)):
        raise file.error(first, "expected the number of strings and the alphabet size")
    records: list[NamedSequence] = []
    for number, line in rows:
        if not (row := re.fullmatch(ROW, line)):
            raise file.error(number, "expected a length and a string")
        symbols = row[2] or ""
        if len(symbols) != int(row[1]):
            raise file.error(number, f"declares {row[1]} symbols but holds {len(symbols)}")
        records.append(NamedSequence(f"string {len(records) + 1}", symbols))
    if len(records) != int(header[1]):
        raise file.error(first, f"declares {header[1]} strings but the file holds {len(records)}")
    return records


def _rows(file: TextFile) -> list[tuple[int, str]]:
    if not file.encoding and not file.unicode_encoding:
        file = replace(file, encoding="latin-1")  # a byte is a symbol
    lines = (line.rstrip(BLANKS) for line in file.text.split("\n"))
    return [(number, line) for number, line in enumerate(lines, 1) if line]
