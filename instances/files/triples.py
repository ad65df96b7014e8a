"""Triples as text or CSV, one on each line."""

from typing import Any

from seqopt.instances.errors import InputError
from seqopt.instances.files import tables
from seqopt.instances.files.source import Source
from seqopt.instances.names import numbers_if_all_are

HEADERS = {("x", "y", "z"), ("a", "b", "c"), ("w", "x", "y"), ("first", "second", "third")}


def read_triples(source: Source) -> list[list[Any]]:
    """A first line that could be a header or a triple is a header if only numbers follow."""
    file = source.only_file("a list of triples")
    if source.format not in ("auto", "header", "no-header"):
        raise InputError(f"the format of triples is header or no-header, not {source.format!r}")
    lines = list(tables.rows(file))
    for number, fields in lines:
        if len(fields) != 3 or "" in fields:
            raise file.error(
                number, f"expected three names, but found {len(list(filter(None, fields)))}"
            )
    rows = [fields for _, fields in lines]
    if source.format == "header":
        rows = rows[1:]
    elif source.format == "auto" and rows[1:] and _stands_apart(rows):
        numbers_follow = all(name.isdecimal() for row in rows[1:] for name in row)
        if numbers_follow and not any(name.isdecimal() for name in rows[0]):
            rows = rows[1:]
        elif tuple(name.lower() for name in rows[0]) in HEADERS or file.suffix in (".csv", ".tsv"):
            # Read either way, such a line adds one forced triple and changes no yes or no.
            file.warn(lines[0][0], "read as a triple; if it is a header, use --format header")
    if not rows:
        raise InputError(f"{file.name} holds no triples")
    return numbers_if_all_are(rows)


def _stands_apart(rows: list[list[str]]) -> bool:
    return all(a != b for row in rows[1:] for a, b in zip(rows[0], row, strict=True))
