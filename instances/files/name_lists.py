"""Sequences of names, and matrices of edit costs."""

import unicodedata
from os import PathLike

from seqopt.instances.dsssp.costs import EditCosts
from seqopt.instances.errors import InputError
from seqopt.instances.files import tables
from seqopt.instances.files.sequences import record_numbers
from seqopt.instances.files.source import Source
from seqopt.instances.files.text import TextFile, read_text

FORMATS = ("auto", "words", "csv", "lines")
GAP = "gap"


def read_name_lists(source: Source) -> list[list[str]]:
    """A sequence on each line, split by spaces or as CSV; or a file each, with a name per line."""
    kind = source.tokens if source.tokens != "chars" else source.format
    if kind not in FORMATS:
        raise InputError(f"the format of name lists is one of {', '.join(FORMATS)}, not {kind!r}")
    if not source.files and not source.strings:
        raise InputError("no input: name files, or give sequences of names with -s")
    sequences = []
    for file in source.texts:
        read = _read_file(file, _detect(file, source) if kind == "auto" else kind)
        if not any(read):
            raise InputError(f"{file.name} holds no names")
        sequences += read
    sequences += [unicodedata.normalize("NFC", text).split() for text in source.strings]
    if source.records is None:
        return sequences
    return [sequences[number - 1] for number in record_numbers(source.records, len(sequences))]


def _detect(file: TextFile, source: Source) -> str:
    lines = list(file.lines())
    if file.suffix in (".csv", ".tsv") or any("\t" in line.strip() for _, line in lines):
        return "csv"
    if len(source.files) > 1:
        return "lines"
    if 2 * sum("," in line or ";" in line for _, line in lines) > len(lines):
        file.warn(lines[0][0], "read as CSV; use --format words if spaces split the names")
        return "csv"
    return "words"


def _read_file(file: TextFile, kind: str) -> list[list[str]]:
    if kind == "lines":
        return [[" ".join(line.split()) for _, line in file.lines()]]
    if kind == "words":
        return [line.split() for _, line in file.lines()]
    rows = tables.rows(file, comment_marks=(), fallback=",")
    return [[" ".join(field.split()) for field in fields if field] for _, fields in rows]


def read_edit_costs(path: str | PathLike[str]) -> EditCosts:
    """A table whose rows are characters of names and whose columns are those of labels.

    A row or column called "gap" holds insertions or deletions. Empty cells cost the usual 1.
    """
    file = read_text(path)
    (first, header), *rows = list(tables.rows(file, comment_marks=())) or [(1, [])]
    if not rows:
        raise file.error(first, "expected a row of characters, then a row of costs for each")
    has_corner = len(header) >= max(len(fields) for _, fields in rows) or not header[0]
    columns = header[has_corner:]
    special: list[tuple[str, str, str]] = []
    for number, (old, *cells) in rows:
        if len(cells) > len(columns):
            raise file.error(number, f"{len(cells)} costs for {len(columns)} columns")
        pairs = zip(columns, cells, strict=False)
        row = [(_character(old), _character(new), cell) for new, cell in pairs if cell]
        try:
            EditCosts(special=row)
        except InputError as error:
            raise file.error(number, str(error).rpartition(": ")[2]) from None
        special += row
    return EditCosts(special=special)


def _character(heading: str) -> str:
    return {GAP: "", "space": " "}.get(heading.lower(), heading)
