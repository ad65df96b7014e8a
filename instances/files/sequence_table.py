"""Sequences as a column of a CSV or TSV file."""

import csv
import re
from pathlib import Path

from seqopt.instances.files import tables
from seqopt.instances.files.source import NamedSequence
from seqopt.instances.files.text import TextFile

HEADING = r"(?i)(seq|sequence|string)s?"


def looks_like_table(file: TextFile) -> bool:
    lines = [line.strip() for _, line in file.lines()]
    if file.suffix in tables.SUFFIXES or all("\t" in line for line in lines):
        return True
    first = [field.strip('" ') for field in re.split("[,;]", lines[0])]
    return len(first) > 1 and _column(first) is not None


def read_sequence_table(file: TextFile) -> list[NamedSequence]:
    """The column headed "sequence", named by the first other one; or else the only column."""
    # The csv module refuses a field past 128 KiB, which a genome is.
    csv.field_size_limit(max(csv.field_size_limit(), len(file.data)))
    lines = list(tables.rows(file, fallback=","))
    headed = next((k for k, (_, fields) in enumerate(lines) if _column(fields) is not None), None)
    if headed is None:
        for number, fields in lines:
            if len(fields) > 1:
                advice = "head one 'sequence', or use --format text (whole lines) or dag (edges)"
                raise file.error(number, f"a table of several columns; {advice}")
        return [NamedSequence(f"{Path(file.name).name}:{n}", fields[0]) for n, fields in lines]
    if headed:
        file.warn(lines[0][0], "skipped the rows above the header")
    header = lines[headed][1]
    column = _column(header) or 0
    naming = next((k for k, heading in enumerate(header) if heading and k != column), len(header))
    records = []
    for number, fields in lines[headed + 1 :]:
        if len(fields) > len(header) or not "".join(fields[column : column + 1]):
            raise file.error(number, f"expected a sequence in column {column + 1} of {len(header)}")
        name = "".join(fields[naming : naming + 1]) or f"{Path(file.name).name}:{number}"
        records.append(NamedSequence(name, fields[column]))
    return records


def _column(header: list[str]) -> int | None:
    return next((k for k, heading in enumerate(header) if re.fullmatch(HEADING, heading)), None)
