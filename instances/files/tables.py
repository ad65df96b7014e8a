"""Text files as rows of fields: CSV, TSV, or split by white space."""

import csv
import re
from collections.abc import Iterator

from seqopt.instances.files.text import TextFile

SUFFIXES = (".csv", ".tsv")
SPREADSHEET_ERROR = r"#(N/A|NAME\?|(DIV/0|VALUE|REF|NUM|NULL)!)"
MAYBE_HEADER = "read as data; if it is a header, use --format header"
Row = tuple[int, list[str]]


def rows(
    file: TextFile,
    comment_marks: tuple[str, ...] = ("#",),
    *,
    ignoring: str = "$^",
    fallback: str | None = None,
) -> Iterator[Row]:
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


def tuples(file: TextFile, *, ignoring: str = "$^") -> list[Row]:
    """Rows such as edges or triples, less comments, brackets and pandas' index column."""
    lines = list(rows(file, ("#", "%"), ignoring=rf"\s+#\s.*$|{ignoring}"))
    if all(fields[0][:1] in ("(", "[") and fields[-1][-1] in ")]" for _, fields in lines):
        bare = [(number, "\n".join(fields)[1:-1]) for number, fields in lines]
        if not any(re.search(r"[()\[\]]", text) for _, text in bare):
            lines = [(number, [f.strip() for f in text.split("\n")]) for number, text in bare]
    is_indexed = lines and not lines[0][1][0] and all(f[0].isdecimal() for _, f in lines[1:])
    return [(number, fields[1:]) for number, fields in lines] if is_indexed else lines


def has_header(file: TextFile, lines: list[Row], format: str, width: int) -> bool:
    """Words above numbers are a header. In a spreadsheet, a first row of new names might be."""
    if format in ("header", "no-header") or len(lines) < 2:
        return format == "header"
    (number, first), *others = lines
    for column, heading in enumerate(first):
        below = [fields[column] for _, fields in others if column < len(fields)]
        is_decisive = column >= width or not any(map(is_number, first))
        if is_decisive and below and all(map(is_number, below)) and not is_number(heading):
            return True
    names = {name for _, fields in others for name in fields[:width]}
    if file.suffix in SUFFIXES and names.isdisjoint(first[:width]):
        file.warn(number, MAYBE_HEADER)
    return False


def is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?", text))


def _separator(lines: list[str]) -> str | None:
    """The mark that most lines have outside quotes; on a tie, a tab or else a semicolon."""
    unquoted = [re.sub(r'"[^"]*"', "", line.strip(" ")) for line in lines]
    counts = {mark: sum(mark in line for line in unquoted) for mark in "\t;,"}
    mark = max(counts, key=counts.__getitem__)
    return mark if counts[mark] else None
