"""Reading sequences of names from text and from tables."""

import re
from collections import Counter

from seqopt.instances.files import fasta, tables
from seqopt.instances.files.columns import find_table, is_made_up, named_columns, simplified
from seqopt.instances.files.foreign import refuse_biological, refuse_foreign
from seqopt.instances.files.graphs.recognition import refuse_graphs
from seqopt.instances.files.plain import uncommented_lines
from seqopt.instances.files.records import chosen_records
from seqopt.instances.files.source import Source
from seqopt.instances.files.text import TextFile
from seqopt.runtime.errors import InputError

FORMATS = ("auto", "words", "csv", "header", "no-header", "lines")
TITLES = {"words": "names split by spaces", "lines": "a name on each line", "csv": "a table"}
ADVICE = "give names split by spaces, or as CSV, or in one file for each sequence"


def read_name_lists(source: Source) -> list[list[str]]:
    """A sequence on each line, split by spaces or as CSV; or a file each, with a name per line."""
    source.require_format("name lists", FORMATS)
    kind = source.tokens if source.tokens != "chars" else source.format
    if kind not in FORMATS or source.keep_case or source.keep_gaps:
        raise InputError("names take --format, or --tokens words|lines, and no --keep-...")
    if not source.files and not source.strings:
        raise InputError("no input: name files, or give sequences of names with -s")
    sequences = []
    for file in source.texts:
        read = _read_file(file, source, kind)
        if not any(read):
            raise InputError(f"{file.name} holds no names")
        sequences += read
    for text in source.strings:
        typed = TextFile("-s", text.encode(errors="surrogateescape"), "utf-8")
        rows = _read(typed, {"auto": "words", "header": "csv"}.get(kind, kind))
        sequences.append([name for row in rows for name in row])
    return chosen_records(sequences, source)


def _read_file(file: TextFile, source: Source, kind: str) -> list[list[str]]:
    if kind != "auto":
        source.note_format(file, TITLES.get(kind, TITLES["csv"]))
        is_table = kind in ("csv", "header") or source.columns
        return _of_table(file, source, _rows(file, "csv")) if is_table else _read(file, kind)
    refuse_graphs(file)
    refuse_foreign(file, ADVICE, "words")
    refuse_biological(file, ADVICE, "words")
    if file.suffix in fasta.SUFFIXES:
        raise file.error(1, f"this looks like FASTA; {ADVICE}")
    kind = "csv" if source.columns else _detect(file, source)
    source.note_format(file, TITLES[kind])
    kept = {number for number, _ in uncommented_lines(file, kind)}
    rows = [row for row in _rows(file, kind) if row[0] in kept]
    return _of_table(file, source, rows) if kind == "csv" else _names(rows, kind)


def _of_table(file: TextFile, source: Source, rows: list[tables.Row]) -> list[list[str]]:
    """A table's sequences: its named columns, or all but the header and index of pandas or R."""
    if source.columns:
        table = find_table(file, rows, source, lambda headings: None, width=1)
        places = named_columns(file, table, source) or []
        return _names([(n, [f[k] for k in places if k < len(f)]) for n, f in table.rows], "csv")
    if len(rows) > 1:
        (number, header), *body = rows
        if header[0] in ("", "V1"):
            body = [(n, _without_padding(fields)) for n, fields in body]
        firsts = [fields[0] for _, fields in body]
        width = max(len(fields) for _, fields in body)
        made_up = is_made_up(header, width) or header == list(map(str, range(max(width, 2))))
        could_be_index = all(firsts) and len(set(firsts)) == len(firsts)
        is_called_index = simplified(header)[0] in ("", "unnamed0", "id", "index")
        is_indexed = could_be_index and (is_called_index or (made_up and width > len(header)))
        if source.format == "header" or (source.format == "auto" and (made_up or is_indexed)):
            if source.format == "auto" and not (made_up and is_indexed):
                what = "a header above an index column" if is_indexed else "a header"
                file.warn(number, f"read as {what}; if it is data, use --format csv")
            return _names([(n, fields[1:] if is_indexed else fields) for n, fields in body], "csv")
    sequences = _names(rows[1:] if source.format == "header" else rows, "csv")
    if source.format == "auto" and _may_start_with_header(sequences):
        file.warn(rows[0][0], tables.MAYBE_HEADER)
    return sequences


def _without_padding(fields: list[str]) -> list[str]:
    """The fields without the NAs with which R pads a short row."""
    while len(fields) > 1 and fields[-1] == "NA":
        fields = fields[:-1]
    return fields


def _detect(file: TextFile, source: Source) -> str:
    lines = list(file.lines())
    if file.suffix in tables.SUFFIXES or any("\t" in line.strip() for _, line in lines):
        return "csv"
    if all(re.fullmatch(r'"[^"]*"( ("[^"]*"|NA))+', line) for _, line in lines):  # as R writes
        return "csv"
    if len(source.files) > 1:
        return "lines"
    if 2 * sum("," in line or ";" in line for _, line in lines) > len(lines):
        file.warn(lines[0][0], "read as CSV; use --format words if spaces split the names")
        return "csv"
    return "words"


def _read(file: TextFile, kind: str) -> list[list[str]]:
    return _names(_rows(file, kind), kind)


def _rows(file: TextFile, kind: str) -> list[tables.Row]:
    if kind in ("words", "lines"):
        return [(n, line.split() if kind == "words" else [line]) for n, line in file.lines()]
    is_spaced = file.suffix not in tables.SUFFIXES and '" "' in file.text
    return tables.rows(file, comment_marks="", fallback=None if is_spaced else ",")


def _names(rows: list[tables.Row], kind: str) -> list[list[str]]:
    sequences = [[" ".join(field.split()) for field in fields if field] for _, fields in rows]
    return [[name for (name,) in sequences]] if kind == "lines" else sequences


def _may_start_with_header(sequences: list[list[str]]) -> bool:
    """Whether the first row looks like a title or headings rather than names."""
    rows_with = Counter(name for names in sequences for name in set(names))
    alone = [all(rows_with[name] == 1 for name in names) for names in sequences]
    if len(sequences) < 2 or not alone[0]:
        return False
    is_title = len(sequences[0]) == 1 < len(sequences[-1])
    return is_title or not any(alone[1:]) or all(name[-1].isdecimal() for name in sequences[0])
