"""PHYLIP and PAML alignments.

A file does not say how its names end, nor whether its rows are interleaved. So each variant is
tried, and those count that give the number and length of sequences on the first line. Biopython
reads neither PAML's names, nor long names before wrapped rows, nor dots.
"""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from seqopt.instances.files.source import NamedSequence
from seqopt.instances.files.text import Line, TextFile

SUFFIXES = (".ph", ".nuc", ".paml")  # .ph begins .phy, .phylip and others
HEADER = r"\s*(\d{1,9})\s+(\d{1,12})((?:\s+[A-Za-z]{1,3})*)\s*"
ROW = r"(?=.*[^\s*~-])(\S+\s)?([A-Z?*.~\s-]+|[acgtun?.~\s-]+|[01\s]{10,}|\s*[a-z?*.~-]{20,})"
NAME_WIDTH = 10
SHORTEST_WITH_NOTES = 10  # shorter rows could be found at the start of any prose
# What a row may hold, and the digits that are only positions. The first rule that fits decides.
ALPHABETS = (
    (r"[A-Za-z?*.~-]*", ""),
    (r"[\w?*.~-]*", ""),
    (r"[A-Za-z?*.~-]*", "0123456789"),
)


def _ten_columns(line: str) -> tuple[str, str]:
    return line[:NAME_WIDTH].strip(), line[NAME_WIDTH:]


def _first_word(line: str) -> tuple[str, str]:
    name, *rest = line.split(maxsplit=1)
    return name, "".join(rest)


def _up_to_two_spaces(line: str) -> tuple[str, str]:
    name, *rest = re.split(r"\s\s|\t", line.strip(), maxsplit=1)
    return name, "".join(rest)


class Variant(NamedTuple):
    """How a line is split into a name and symbols, and how the rows are laid out."""

    title: str
    split: Callable[[str], tuple[str, str]]
    is_interleaved: bool


# Where several variants give the same sequences, the first gives the names.
VARIANTS = {
    "phylip-relaxed": Variant("relaxed PHYLIP", _first_word, True),
    "phylip-strict": Variant("strict PHYLIP", _ten_columns, True),
    "phylip-relaxed-sequential": Variant("relaxed sequential PHYLIP", _first_word, False),
    "phylip-sequential": Variant("sequential PHYLIP", _ten_columns, False),
    "paml": Variant("PAML", _up_to_two_spaces, False),
    "paml-interleaved": Variant("interleaved PAML", _up_to_two_spaces, True),
}


class Alignment(NamedTuple):
    """What the first line declares, and the lines below it."""

    rows: int
    columns: int
    options: str
    lines: list[Line]


class Reading(NamedTuple):
    """The records that a variant finds, and the lines that it leaves over."""

    records: list[NamedSequence]
    rest: list[Line]


def looks_like_phylip(file: TextFile) -> bool:
    """Prose under a line of two numbers is text, unless it is laid out as an alignment."""
    header, _, body = file.text[:20_000].lstrip().partition("\n")
    if not re.fullmatch(HEADER, header):
        return False
    if file.suffix.startswith(SUFFIXES):
        return True
    if not re.search("[A-Za-z]", body):
        return False
    has_a_row = re.match(r"\s*[A-Za-z]\S*([ \t]+[A-Z?.* -]+|\s+[A-Za-z?.*-]{20,})\s*\n", body)
    has_pamls_mark = re.match(r"\s*>\s*\n", body)  # FASTA would take the name below for residues
    return bool(has_a_row or has_pamls_mark or _readings(_alignment(file), "phylip"))


def read_phylip(file: TextFile, kind: str) -> list[NamedSequence]:
    alignment = _alignment(file)
    if "P" in alignment.options:
        raise file.error(1, "this PAML file holds site patterns (P), not sequences")
    readings = _readings(alignment, kind)
    if not readings:
        counts = f"{alignment.rows} sequences of {alignment.columns} symbols"
        advice = "if it is plain text, use --format text"
        raise file.error(1, f"this looks like PHYLIP, but does not hold {counts}; {advice}")
    distinct: dict[tuple[str, ...], str] = {}
    for name, reading in readings.items():
        distinct.setdefault(tuple(str(record.symbols) for record in reading.records), name)
    if len(distinct) > 1:
        choices = (f"--format {name} ({rows[0][:12]}…)" for rows, name in distinct.items())
        raise file.error(1, f"this PHYLIP file can be read in two ways; use {' or '.join(choices)}")
    records, rest = next(iter(readings.values()))
    if rest:
        what = "the further data sets" if re.fullmatch(HEADER, rest[0][1]) else "the text"
        file.warn(rest[0][0], f"read the first {alignment.rows} sequences, and skipped {what}")
    return _without_dots(file, records)


def _alignment(file: TextFile) -> Alignment:
    (number, first), *lines = list(file.lines()) or [(1, "")]
    if not (header := re.fullmatch(HEADER, first)):
        raise file.error(number, "a PHYLIP file starts with its number of sequences and of sites")
    options = header[3].upper()
    lines = [line for line in lines if line[1].strip() != ">"]  # PAML allows it before a name
    if "G" in options:  # PAML's lines that assign the sites to genes
        is_data = (not re.fullmatch(r"\s*G?[\d\s]+", line) for _, line in lines)
        lines = lines[next((k for k, found in enumerate(is_data) if found), 0) :]
    return Alignment(int(header[1]), int(header[2]), options, lines)


def _readings(alignment: Alignment, kind: str) -> dict[str, Reading]:
    """The variants that fit the counts. Those that leave no line over come before the others."""
    if not 0 < alignment.rows <= len(alignment.lines):
        return {}
    with_notes: dict[str, Reading] = {}
    for alphabet, positions in ALPHABETS:
        fitting = dict(_fitting(alignment, kind, alphabet, positions))
        if whole := {name: reading for name, reading in fitting.items() if not reading.rest}:
            return whole
        with_notes = with_notes or fitting
    return with_notes


def _fitting(
    alignment: Alignment, kind: str, alphabet: str, positions: str
) -> Iterator[tuple[str, Reading]]:
    ignored = str.maketrans("", "", " \t\xa0" + positions)
    for name, variant in VARIANTS.items():
        if kind not in ("phylip", name):
            continue
        layout = _interleaved if variant.is_interleaved else _sequential
        records, rest = reading = layout(alignment, variant, ignored)
        rows = [str(record.symbols) for record in records]
        if (
            len(rows) == alignment.rows
            and all(len(row) == alignment.columns and re.fullmatch(alphabet, row) for row in rows)
            and (not rest or _are_notes(rest, alignment))
            and (kind == name or not _names_cut_into_rows(records))
        ):
            yield name, reading


def _sequential(alignment: Alignment, variant: Variant, ignored: dict[int, int | None]) -> Reading:
    """Each row is complete before the next name."""
    records, lines = [], iter(alignment.lines)
    for _, line in lines:
        name, text = variant.split(line)
        parts = [text.translate(ignored)]
        missing = alignment.columns - len(parts[0])
        while missing > 0 and (more := next(lines, None)):
            parts.append(more[1].translate(ignored))
            missing -= len(parts[-1])
        records.append(NamedSequence(name.removeprefix(">"), "".join(parts)))
        if missing or len(records) == alignment.rows:
            break
    return Reading(records, list(lines))


def _interleaved(alignment: Alignment, variant: Variant, ignored: dict[int, int | None]) -> Reading:
    """Each block has a line of every row. The first block has the names, and others may."""
    count = alignment.rows
    names, texts = zip(*(variant.split(line) for _, line in alignment.lines[:count]), strict=True)
    parts = [[text.translate(ignored)] for text in texts]
    lines = [line for line in alignment.lines[count:] if line[1].translate(ignored)]
    used, missing = 0, alignment.columns - len(parts[0][0])
    while missing > 0 and used + count <= len(lines):
        block = [line for _, line in lines[used : used + count]]
        if tuple(variant.split(line)[0] for line in block) == names:
            block = [variant.split(line)[1] for line in block]
        for row, text in zip(parts, block, strict=True):
            row.append(text.translate(ignored))
        used, missing = used + count, missing - len(parts[0][-1])
    return Reading(list(map(NamedSequence, names, map("".join, parts))), lines[used:])


def _are_notes(rest: list[Line], alignment: Alignment) -> bool:
    """Whether the rest is remarks, a tree or another data set, rather than more rows."""
    if alignment.rows < 2:
        return False
    if header := re.fullmatch(HEADER, rest[0][1]):
        return int(header[1]) == alignment.rows
    has_rows = any(re.fullmatch(ROW, line.strip()) for _, line in rest[:2])
    return alignment.columns >= SHORTEST_WITH_NOTES and not has_rows


def _names_cut_into_rows(records: list[NamedSequence]) -> bool:
    """Whether all names are like "alpha   AC", which would hide a wrong length on line 1."""
    return all(
        len(name) == NAME_WIDTH and re.search(r"\s\s[A-Za-z.-]+$", name) for name, _ in records
    )


def _without_dots(file: TextFile, records: list[NamedSequence]) -> list[NamedSequence]:
    """The records with each dot replaced by the first row's symbol."""
    first = str(records[0].symbols)
    if "." in first:
        file.warn(None, "the first row has dots, so a dot is read as a gap in every row")
        return records
    return [
        NamedSequence(name, re.sub(r"\.", lambda dot: first[dot.start()], str(row)))
        for name, row in records
    ]
