"""Text files as rows of fields: CSV, TSV, or split by white space."""

import csv
import re
from collections.abc import Iterator

from seqopt.instances.files.text import TextFile

SPREADSHEET_ERROR = r"#(N/A|NAME\?|(DIV/0|VALUE|REF|NUM|NULL)!)"


def rows(
    file: TextFile,
    comment_marks: tuple[str, ...] = ("#",),
    *,
    ignoring: str = "$^",
    fallback: str | None = None,
) -> Iterator[tuple[int, list[str]]]:
    """The number and fields of each row, less trailing empty ones.

    Text that matches `ignoring` is dropped first. Without any separator in the file, fields are
    split at `fallback`, or else at white space.
    """
    lines = []
    for number, line in file.lines():
        if cell := re.search(SPREADSHEET_ERROR, line):
            raise file.error(number, f"{cell[0]} is a spreadsheet's error, not a name")
        if not line.lstrip().startswith(comment_marks):
            lines.append((number, re.sub(ignoring, "", line).replace("\xa0", " ")))
    if lines and re.fullmatch("sep=.", lines[0][1]):  # a hint that spreadsheets write
        separator: str | None = lines.pop(0)[1][-1]
    else:
        separator = _separator([line for _, line in lines[:100]]) or fallback
    for number, line in lines:
        if separator is None or (separator == "\t" and separator not in line and not fallback):
            fields = line.split()
        else:
            reader = csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True)
            try:
                fields = [field.strip() for field in next(reader)]
            except csv.Error as error:
                raise file.error(number, f"bad quoting: {error}") from None
        while fields and not fields[-1]:
            fields.pop()
        if fields:
            yield number, fields


def _separator(lines: list[str]) -> str | None:
    """The mark that most lines have outside quotes; on a tie, a tab or else a semicolon."""
    unquoted = [re.sub(r'"[^"]*"', "", line.strip(" ")) for line in lines]
    counts = {mark: sum(mark in line for line in unquoted) for mark in "\t;,"}
    mark = max(counts, key=counts.__getitem__)
    return mark if counts[mark] else None
