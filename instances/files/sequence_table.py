"""Sequences as a column of a table."""

import re
from dataclasses import replace
from pathlib import Path

from seqopt.instances.files import columns, tables
from seqopt.instances.files.columns import Table, cell, find_table, is_made_up, simplified
from seqopt.instances.files.source import NamedSequence, Source
from seqopt.instances.files.text import TextFile

HEADING = r"(seq|sequence|string)s?"
# A column under one of these may as well hold identifiers, so its cells must look like sequences.
LIKELY_HEADING = (
    r"\w+(seq|sequence|string)s?|(peptide|protein|dna|rna|read|cdr3|motif|word|text|x)s?"
)
MISSING_VALUE = r"NA|N/A|n/a|NaN|nan|NULL|None"
RESIDUES = r"[A-Z*.\-\n]+|[a-z*.\-\n]+"  # DNA or protein in one case, with stops and gaps


def looks_like_table(file: TextFile) -> bool:
    """Guess from the suffix, the separators, a heading, or the quotes of R's `write.table`."""
    lines = [line.strip() for _, line in file.lines()]
    if file.suffix in tables.SUFFIXES or all("\t" in line for line in lines):
        return True
    if all(re.fullmatch(r"[^\s,;]*[a-z\d][^\s,;]*[,;][A-Z*.-]{3,}", line) for line in lines):
        return True  # a name and a sequence
    first = re.split('[,;]|" "', lines[0])
    is_quoted = all(re.fullmatch(r'"[^"]*"( \S+)*', line) for line in lines)
    is_from_r = is_quoted and lines[0].endswith('"')
    is_headed = len(first) > 1 and bool(_headed_columns(first))
    return is_headed or (is_from_r and '" "' in lines[-1])


def read_sequence_table(file: TextFile, source: Source) -> list[NamedSequence]:
    """The column headed "sequence", or the only one. The first other headed one gives names."""
    is_space_separated = file.suffix not in tables.SUFFIXES and '" "' in file.text[:100_000]
    lines = tables.rows(file, fallback=None if is_space_separated or source.columns else ",")
    table = _table(file, lines, source)
    places = columns.named_columns(file, table, source) or _sequence_column(file, table)
    file_name, header = Path(file.name).name, table.header or []
    name_column = next((k for k, heading in enumerate(header) if heading and k not in places), None)
    records = []
    for number, fields in table.rows:
        for place in places:
            if (header and len(fields) > len(header)) or not cell(fields, place):
                width = len(header) or table.width
                raise file.error(number, f"expected a sequence in column {place + 1} of {width}")
            if "\n" in fields[place]:
                file.warn(number, "the line breaks inside a cell are left out of its sequence")
            if re.fullmatch(MISSING_VALUE, fields[place]):
                file.warn(number, f"{fields[place]} is read as a sequence, not as a missing value")
            name = "" if name_column is None else cell(fields, name_column)
            symbols = fields[place].replace("\n", "")
            records.append(NamedSequence(name or f"{file_name}:{number}", symbols))
    return records


def may_be_a_heading(first: str, others: list[str]) -> bool:
    """Whether the cell above a column of sequences looks like a heading, by its name or letters."""
    if not others or not all(re.fullmatch(RESIDUES, other) for other in others):
        return False
    letters = set("".join(others))
    has_other_letters = not any(c.isalpha() and c in letters for c in first[1:]) and len(first) > 2
    is_word = not re.fullmatch(RESIDUES, first) or (first.islower() != others[0].islower())
    is_named = _headed_columns([first]) or (_likely_columns([first]) and not set(first) <= letters)
    return bool(is_named) or (is_word and has_other_letters)


def _headed_columns(header: list[str]) -> list[int]:
    """The columns whose heading says that they hold sequences."""
    return [k for k, name in enumerate(simplified(header)) if re.fullmatch(HEADING, name)]


def _likely_columns(header: list[str]) -> list[int]:
    """The columns whose heading only suggests that they hold sequences."""
    return [k for k, name in enumerate(simplified(header)) if re.fullmatch(LIKELY_HEADING, name)]


def _table(file: TextFile, lines: list[tables.Row], source: Source) -> Table:
    """The rows, less any header."""
    is_headed = any(_headed_columns(fields) for _, fields in lines[: columns.MOST_TITLE_ROWS])
    if source.format == "no-header" or (len(lines) < 2 and not is_headed):
        return Table(None, lines)
    if is_headed or source.format == "header":
        return find_table(file, lines, source, _headed_columns, 1)
    (_, first), (_, second) = lines[:2]
    if len(second) == 1:
        return _single_column(file, lines)
    if source.columns:
        return find_table(file, lines, source, _headed_columns, 1)
    if _likely_columns(first) or is_made_up(first, len(second)):
        return find_table(file, lines, replace(source, format="header"), _headed_columns, 1)
    return Table(None, lines)


def _single_column(file: TextFile, lines: list[tables.Row]) -> Table:
    """A table of one column, whose header can only be guessed. pandas heads an unnamed one "0"."""
    (number, first), *others = lines
    below = [fields[0] for _, fields in others]
    advice = "if it is data, use --format no-header"
    if _likely_columns(below[:1]) and may_be_a_heading(below[0], below[1:]):
        file.warn(number, f"read as a title above a header; {advice}")
        return Table(below[:1], others[1:])
    if may_be_a_heading(first[0], below) or (first == ["0"] and all(map(str.isalpha, below))):
        if _likely_columns(first) or first == ["0"]:
            file.warn(number, f"{first[0]!r} is read as a header; {advice}")
            return Table(first, others)
        file.warn(number, tables.MAYBE_HEADER)
    elif _likely_columns(first) and not all(re.fullmatch(RESIDUES, other) for other in below):
        file.warn(number, tables.MAYBE_HEADER)
    return Table(None, lines)


def _sequence_column(file: TextFile, table: Table) -> list[int]:
    """The column of the sequences, as a list of one."""
    places = _headed_columns(table.header or []) or _guessed_columns(file, table)
    if len(places) > 1 and table.rows:
        raise columns.ambiguous_columns(file, table, *([place] for place in places))
    return places


def _guessed_columns(file: TextFile, table: Table) -> list[int]:
    """The only column besides row labels, whose heading is empty, or else the likely ones."""
    header = table.header or []
    data_columns = [k for k in range(table.width) if k >= len(header) or header[k]]
    if len(data_columns) <= 1:
        return data_columns or [0]
    likely = [
        k
        for k in _likely_columns(header)
        if all(re.fullmatch(RESIDUES, c) for c in table.column(k))
    ]
    if likely:
        file.warn(table.rows[0][0], f"read the column {table.heading(likely[0])}; see --columns")
        return likely
    number = next(number for number, fields in table.rows if len(fields) > 1)
    advice = "name one with --columns, or use --format text (whole lines) or dag (edges)"
    raise file.error(number, f"a table of several columns; {advice}")
