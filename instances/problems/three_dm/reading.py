"""Triples as text or as a table, one on each line."""

from typing import Any

from seqopt.instances.files import tables
from seqopt.instances.files.columns import find_table, is_index, named_columns, picked
from seqopt.instances.files.graphs.lists import warn_of_odd_numbers
from seqopt.instances.files.graphs.lookalikes import refuse_unless_rows_of_three
from seqopt.instances.files.source import Source
from seqopt.instances.values.names import numbers_if_all_are
from seqopt.runtime.errors import InputError

FORMATS = ("auto", "header", "no-header")
HEADERS = {("x", "y", "z"), ("a", "b", "c"), ("w", "x", "y"), ("first", "second", "third")}


def read_triples(source: Source) -> list[list[Any]]:
    file = source.only_file("a list of triples")
    source.require_format("triples", FORMATS)
    if source.format == "auto":
        refuse_unless_rows_of_three(file, "give three names on each line", "no-header")
    lines = tables.tuples(file)
    table = find_table(file, lines, source, _headed_columns, width=3)
    places = named_columns(file, table, source)
    if places is None and table.header and table.width > 3:
        headings = [heading.lower() for heading in table.header]
        is_indexed = len(headings) == 4 and is_index(headings[0])
        places = _headed_columns(headings) or ([1, 2, 3] if is_indexed else None)
        if places and not is_indexed:
            file.warn(None, f"only the columns {', '.join(map(table.heading, places))} are used")
    found = picked(file, table, places, 3) if places else table.rows
    for number, fields in found:
        if len(fields) != 3 or "" in fields:
            count = len(list(filter(None, fields)))
            advice = "; see --columns" if count > 3 else ""
            if count < 3 and number == lines[0][0]:
                advice = "; if this is a title or a count, remove it"
            raise file.error(number, f"expected three names, but found {count}{advice}")
    if not (rows := [fields for _, fields in found]):
        raise InputError(f"{file.name} holds no triples")
    is_text = source.format == "auto" and file.suffix not in tables.SUFFIXES
    if is_text and not table.header and _may_start_with_header(rows):
        file.warn(lines[0][0], tables.MAYBE_HEADER)
    if source.format == "auto" and not table.header and _may_start_with_counts(rows):
        file.warn(lines[0][0], "read as a triple; if it holds the counts, use --format header")
    source.note_format(file, "a list of triples")
    triples = numbers_if_all_are(rows)
    for names in zip(*triples, strict=True):
        warn_of_odd_numbers(file, list(dict.fromkeys(names)), "elements")
    return triples


def _headed_columns(headings: list[str]) -> list[int] | None:
    """The columns headed x, y, z or the like. Alone, those could be a triple."""
    usual = (names for names in sorted(HEADERS) if set(names) < set(headings))
    return next(([headings.index(name) for name in names] for names in usual), None)


def _may_start_with_counts(rows: list[list[str]]) -> bool:
    """Whether the first row gives the sizes of the sets, above rows that count from 0 or 1."""
    first, *others = rows
    sizes = [str(len(set(column))) for column in zip(*others, strict=True)]
    return first == sizes and others[0][0] in ("0", "1") and int(first[0]) > 2


def _may_start_with_header(rows: list[list[str]]) -> bool:
    """Whether the first row looks like a header. As data it changes no yes or no."""
    is_usual_header = len(rows) > 1 and tuple(name.lower() for name in rows[0]) in HEADERS
    return is_usual_header and all(
        a != b for row in rows[1:] for a, b in zip(rows[0], row, strict=True)
    )
