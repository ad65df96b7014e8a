"""Sequences as a column of a table."""

import re
from dataclasses import replace
from pathlib import Path

from seqopt.instances.files import tables
from seqopt.instances.files.columns import (
    Table,
    find_table,
    is_made_up,
    named_columns,
    simplified,
    two_readings,
)
from seqopt.instances.files.source import NamedSequence, Source
from seqopt.instances.files.text import TextFile
from seqopt.runtime.errors import InputError

HEADING = r"(seq|sequence|string)s?"
# These may head names just as well, so the cells below must look like sequences.
LIKELY_HEADING = (
    r"\w+(seq|sequence|string)s?|(peptide|protein|dna|rna|read|cdr3|motif|word|text|x)s?"
)
RESIDUES = r"[A-Z*.\-\n]+|[a-z*.\-\n]+"


def looks_like_table(file: TextFile) -> bool:
    lines = [line.strip() for _, line in file.lines()]
    if file.suffix in tables.SUFFIXES or all("\t" in line for line in lines):
        return True
    if all(re.fullmatch(r"[^\s,;]*[a-z\d][^\s,;]*[,;][A-Z*.-]{3,}", line) for line in lines):
        return True  # a name and a sequence
    first = re.split('[,;]|" "', lines[0])
    is_r = all(re.fullmatch(r'"[^"]*"( \S+)*', line) for line in lines) and lines[0].endswith('"')
    return (len(first) > 1 and _find(simplified(first)) is not None) or (
        is_r and '" "' in lines[-1]
    )


def read_sequence_table(file: TextFile, source: Source) -> list[NamedSequence]:
    """The column headed "sequence", named by the first other one; or else the only column."""
    is_spaced = file.suffix not in tables.SUFFIXES and '" "' in file.text[:100_000]
    lines = tables.rows(file, fallback=None if is_spaced or source.columns else ",")
    table = _table(file, lines, source)
    places = named_columns(file, table, source) or _places(file, table)
    stem, header = Path(file.name).name, table.header or []
    naming = next((k for k, heading in enumerate(header) if heading and k not in places), None)
    records = []
    for number, fields in table.rows:
        for place in places:
            if len(fields) > (len(header) or len(fields)) or not "".join(fields[place : place + 1]):
                width = len(header) or table.width
                raise file.error(number, f"expected a sequence in column {place + 1} of {width}")
            if "\n" in fields[place]:
                file.warn(number, "the line breaks inside a cell are left out of its sequence")
            name = "" if naming is None else "".join(fields[naming : naming + 1])
            records.append(
                NamedSequence(name or f"{stem}:{number}", fields[place].replace("\n", ""))
            )
    return records


def may_be_a_heading(first: str, others: list[str]) -> bool:
    """Whether the first of a column of sequences is unlike the rest, in the way that a word is."""
    if not others or not all(re.fullmatch(RESIDUES, other) for other in others):
        return False
    letters = set("".join(others))
    is_other_case = not any(c.isalpha() and c in letters for c in first[1:]) and len(first) > 2
    is_word = not re.fullmatch(RESIDUES, first) or (first.islower() != others[0].islower())
    is_named = _find(simplified([first])) or (_likely([first]) and not set(first) <= letters)
    return bool(is_named) or (is_word and is_other_case)


def _find(headings: list[str]) -> list[int] | None:
    return [k for k, heading in enumerate(headings) if re.fullmatch(HEADING, heading)] or None


def _table(file: TextFile, lines: list[tables.Row], source: Source) -> Table:
    is_headed = any(_find(simplified(fields)) for _, fields in lines[:10])
    if source.format == "no-header" or (len(lines) < 2 and not is_headed):
        return Table(None, lines)
    (number, first), *others = lines
    if is_headed or len(others[0][1]) > 1 or source.format == "header":
        is_plain = not (is_headed or source.columns or source.format == "header")
        if is_plain and not (_likely(first) or is_made_up(first, len(others[0][1]))):
            return Table(None, lines)
        return find_table(
            file, lines, replace(source, format="header") if is_plain else source, _find, 1
        )
    below = [fields[0] for _, fields in others]
    if _likely(below[:1]) and may_be_a_heading(below[0], below[1:]):
        file.warn(number, "read as a title above a header; if it is data, use --format no-header")
        return Table(below[:1], others[1:])
    if may_be_a_heading(first[0], below) or (first == ["0"] and all(map(str.isalpha, below))):
        if _likely(first) or first == ["0"]:
            file.warn(
                number, f"{first[0]!r} is read as a header; if it is data, use --format no-header"
            )
            return Table(first, others)
        file.warn(number, tables.MAYBE_HEADER)
    return Table(None, lines)


def _likely(header: list[str]) -> list[int]:
    return [k for k, name in enumerate(simplified(header)) if re.fullmatch(LIKELY_HEADING, name)]


def _places(file: TextFile, table: Table) -> list[int]:
    header = table.header or []
    found = _find(simplified(header))
    if found:
        return found[:1] if len(found) == 1 else _one_of(file, table, found)
    unindexed = [k for k in range(table.width) if k >= len(header) or header[k]]
    if len(unindexed) <= 1:
        return unindexed or [0]
    likely = [k for k in _likely(header) if all(re.fullmatch(RESIDUES, c) for c in table.column(k))]
    if likely:
        file.warn(table.rows[0][0], f"read the column {table.heading(likely[0])}; see --columns")
        return _one_of(file, table, likely)
    number = next(number for number, fields in table.rows if len(fields) > 1)
    advice = "name one with --columns, or use --format text (whole lines) or dag (edges)"
    raise file.error(number, f"a table of several columns; {advice}")


def _one_of(file: TextFile, table: Table, places: list[int]) -> list[int]:
    if len(places) > 1 and table.rows:
        raise two_readings(file, table, *([place] for place in places))
    if not table.rows:
        raise InputError(f"{file.name} holds no sequences")
    return places
