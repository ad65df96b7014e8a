"""GenBank files.

Only the names, the lengths and the sequences are read. Biopython also insists on the columns of
the LOCUS line and on well-formed features, which plasmid editors and annotators do not keep to.
"""

import re
from collections.abc import Iterator

from seqopt.instances.files.source import NamedSequence
from seqopt.instances.files.text import Line, TextFile

LOCUS = r"LOCUS(\s|$)| +LOCUS\s.*\d ?(bp|aa)\b"
ORIGIN = r"ORIGIN\b| +ORIGIN$"
# A long name can touch the length, as in "NODE_1_cov_39.66722066 bp" for 66 bases.
NAME_AND_LENGTH = r"(?i)\s*LOCUS(.*\D)(\d+) ?(bp|aa)\b"


def read_genbank(file: TextFile) -> list[NamedSequence]:
    return [_record(file, lines) for lines in _entries(file)]


def _entries(file: TextFile) -> Iterator[list[Line]]:
    """The lines of each record, from LOCUS up to and with //."""
    entry: list[Line] = []
    outside: list[Line] = []
    for number, line in file.lines():
        if re.match(LOCUS, line):
            if entry:
                yield entry
            entry = [(number, line)]
        elif not entry:
            outside.append((number, line))
        else:
            entry.append((number, line))
            if line.strip() == "//":
                yield entry
                entry = []
    if entry:
        yield entry
    _skip_other_text(file, outside)


def _skip_other_text(file: TextFile, lines: list[Line]) -> None:
    """Skip text such as the header of a release, but refuse a possible sequence."""
    for number, line in lines:
        if re.match(rf">|{ORIGIN}", line):
            raise file.error(number, "a sequence outside the records, which start with LOCUS")
    if lines:
        file.warn(lines[0][0], "skipped the text outside the GenBank records")


def _record(file: TextFile, lines: list[Line]) -> NamedSequence:
    number, locus = lines[0]
    is_closed = lines[-1][1].strip() == "//"
    origin = next((k for k, (_, line) in enumerate(lines) if re.match(ORIGIN, line)), len(lines))
    body = lines[origin + 1 : -1] if is_closed else lines[origin + 1 :]
    symbols = "".join(_residues(file, *line) for line in body)
    if not symbols:
        cause = "export it with its sequence, or as FASTA" if is_closed else "it is cut short"
        raise file.error(number, f"this GenBank record has no sequence under ORIGIN; {cause}")
    name = _checked_name(file, number, locus, len(symbols))
    if not is_closed:
        if not re.match(NAME_AND_LENGTH, locus):
            raise file.error(number, "this GenBank record does not end with //, so it is cut short")
        file.warn(lines[-1][0], "no // ends the record, but it has the length that it declares")
    return NamedSequence(_accession(lines[:origin]) or name or f"line {number}", symbols.upper())


def _residues(file: TextFile, number: int, line: str) -> str:
    """The symbols on a line, without the position before them."""
    symbols = "".join(line.split()).lstrip("0123456789")
    if stray := re.search(r"[^A-Za-z*?~.-]", symbols):
        raise file.error(number, f"{stray[0]!r} in the sequence of a GenBank record")
    return symbols


def _checked_name(file: TextFile, number: int, locus: str, length: int) -> str:
    """The name on the LOCUS line. Raises InputError if the line declares another length."""
    if not (declared := re.match(NAME_AND_LENGTH, locus)):
        return "".join(locus.split()[1:2])
    name, digits = declared[1], declared[2]
    may_touch = not name[-1].isspace()
    if digits.lstrip("0") == str(length) or (may_touch and digits.endswith(str(length))):
        return (name + digits.removesuffix(str(length)) if may_touch else name).strip()
    cause = f"this GenBank record declares {digits} symbols but holds {length}"
    raise file.error(number, f"{cause}; unless it is cut short, correct the LOCUS line")


def _accession(header: list[Line]) -> str | None:
    """The accession, with its version if it has one. Editors leave it empty, or write a dot."""
    text = "\n".join(line for _, line in header)
    version = re.search(r"(?m)^VERSION +(\w\S*)", text)
    accession = re.search(r"(?m)^ACCESSION +(\w[^\s;]*)", text)
    found = version or accession
    return found[1] if found else None
