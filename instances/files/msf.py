"""GCG's MSF alignments. Biopython refuses those whose rows or header differ in length."""

import re

from seqopt.instances.files.source import NamedSequence
from seqopt.instances.files.text import Line, TextFile

BANNER = r"!![AN]A_MULTIPLE_ALIGNMENT|PileUp$"
HEADER = r"\bMSF:\s*(\d{1,12})"
NAME = r"\s*Name:\s*(\S+)\s.*?\bLen:\s*(\d{1,12})"


def read_msf(file: TextFile) -> list[NamedSequence]:
    """The rows of each alignment in the file, with - for every gap."""
    alignments: list[tuple[list[Line], list[Line]]] = [([], [])]
    is_in_body = False
    for number, line in file.lines():
        if is_in_body and re.match(BANNER, line):
            alignments.append(([], []))
            is_in_body = False
        if line.strip() == "//":
            is_in_body = True
        else:
            header, body = alignments[-1]
            (body if is_in_body else header).append((number, line))
    return [record for header, body in alignments for record in _alignment(file, header, body)]


def _alignment(file: TextFile, header: list[Line], body: list[Line]) -> list[NamedSequence]:
    declared = _declared_rows(file, header)
    if not declared or not body:
        cause = "an MSF file needs lines with Name: and Len:, then //, and then the rows"
        raise file.error(header[-1][0] if header else 1, cause)
    rows = _rows(file, body, list(declared))
    for name, (number, length) in declared.items():
        row = rows[name]
        # Some writers count the gaps, some only those before the last residue, and some none.
        if length not in (len(row), len(row.rstrip("-")), len(row) - row.count("-")):
            cause = f"the MSF row {name} declares {length} symbols but holds {len(row)}"
            raise file.error(number, f"{cause}; unless it is cut short, correct its Len:")
    width = max(map(len, rows.values()))
    for number, line in header:
        if (stated := re.search(HEADER, line)) and int(stated[1]) != width:
            file.warn(number, f"declares {stated[1]} columns; read {width}, as the rows declare")
    return [NamedSequence(name, row.ljust(width, "-")) for name, row in rows.items()]


def _declared_rows(file: TextFile, header: list[Line]) -> dict[str, tuple[int, int]]:
    """For each name, the line that declares it and its length."""
    declared = {}
    for number, line in header:
        if row := re.match(NAME, line):
            if row[1] in declared:
                raise file.error(number, f"two MSF rows are named {row[1]}")
            declared[row[1]] = (number, int(row[2]))
    return declared


def _rows(file: TextFile, body: list[Line], names: list[str]) -> dict[str, str]:
    parts: dict[str, list[str]] = {name: [] for name in names}
    for number, line in body:
        if re.fullmatch(r"[\d\s]+", line):  # the positions above a block
            continue
        name, *blocks = line.split()
        if name not in parts:
            raise file.error(number, f"the MSF header has no Name: {name}")
        parts[name] += blocks
    return {name: re.sub("[.~]", "-", "".join(blocks)) for name, blocks in parts.items()}
