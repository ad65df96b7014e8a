"""FASTA files."""

import re
import string
from collections.abc import Iterable
from itertools import islice

from seqopt.instances.files.source import NamedSequence, Source
from seqopt.instances.files.text import TextFile
from seqopt.runtime.errors import InputError

SUFFIXES = {".fa", ".fasta", ".fas", ".fna", ".faa", ".ffn", ".frn", ".afa", ".mfa", ".pro"}
COMMENT_MARKS = (";", "#", "!")
GAPS = "-."
IF_NOT_FASTA = "use --format text if this is not FASTA"
# str.upper would turn one symbol into two (ß into SS).
UPPER_CASE = str.maketrans(string.ascii_lowercase, string.ascii_uppercase)


def looks_like_fasta(file: TextFile) -> bool:
    return file.suffix in SUFFIXES or bool(re.search(r"^[ \t]*>", file.text, re.MULTILINE))


def read_fasta(file: TextFile) -> list[NamedSequence]:
    """The records in order. Ids may repeat; a record may be empty."""
    _refuse_scores(file)
    records: list[tuple[int, str, list[str]]] = []
    preamble: list[tuple[int, str]] = []
    for number, line in file.lines():
        line = line.lstrip()
        if line.startswith(">"):
            name = (line[1:].split() or [f"record {len(records) + 1}"])[0]
            records.append((number, name, []))
        elif line.startswith(COMMENT_MARKS):
            continue
        elif records:
            records[-1][2].append(_residues(file, number, line))
        else:
            preamble.append((number, line))
    _skip_preamble(file, preamble, bool(records))
    for number, name, parts in records:
        if not parts:
            file.warn(number, f"record {name!r} has no sequence; read as empty")
    return [NamedSequence(name, "".join(parts)) for _, name, parts in records]


def cleaned(records: list[NamedSequence], source: Source) -> list[NamedSequence]:
    """The records in upper case and without gaps, unless the user opts out."""
    table: dict[int, int | None] = {} if source.keep_case else dict(UPPER_CASE)
    table |= {} if source.keep_gaps else dict.fromkeys(map(ord, GAPS))
    return [NamedSequence(name, str(symbols).translate(table)) for name, symbols in records]


def _refuse_scores(file: TextFile) -> None:
    body = [line.strip() for _, line in islice(file.lines(), 1000) if ">" not in line]
    are_scores = all(re.fullmatch(r"(-?[1-9]?\d\s+)*-?[1-9]?\d", line) for line in body)
    if file.suffix == ".qual" or (are_scores and any(" " in line for line in body)):
        raise file.error(1, "these look like quality scores (QUAL), not like sequences")


def format_fasta(records: Iterable[NamedSequence]) -> str:
    """FASTA text that `read_fasta` reads back unchanged, or an error that says why not."""
    lines = []
    for name, symbols in records:
        if not isinstance(symbols, str) or not re.fullmatch(r"[A-Z0-9*]*", symbols):
            raise InputError(
                f"{name}: FASTA holds upper-case letters and digits; write .json or .txt"
            )
        lines.append(">" + "_".join(name.split()))
        lines += [symbols[start : start + 70] for start in range(0, len(symbols), 70)]
    return "\n".join(lines) + "\n"


def _residues(file: TextFile, number: int, line: str) -> str:
    if line.isalpha():
        return line
    if ">" in line:
        raise file.error(number, "'>' inside a sequence; is a line break missing before it?")
    if re.fullmatch(r"\d+\s+[A-Za-z\s]+|[A-Za-z\s]+\s\d+", line):
        raise file.error(number, "a position number in the sequence; remove the numbering")
    if stray := re.search(r"[^\w\s*?~.\-]", line):
        raise file.error(number, f"{stray[0]!r} is no FASTA residue; {IF_NOT_FASTA}")
    return "".join(line.split())


def _skip_preamble(file: TextFile, preamble: list[tuple[int, str]], has_records: bool) -> None:
    """Skip prose before the first header, but refuse a possible sequence."""
    for number, line in preamble:
        if not has_records or " " not in line or re.fullmatch(r"[A-Z\s*.\-]+|[acgtun\s]+", line):
            advice = "add one, or use --format text for one sequence per line"
            raise file.error(number, f"a sequence with no '>' header before it; {advice}")
    if preamble:
        file.warn(preamble[0][0], f"skipped the text before the first '>' header ({IF_NOT_FASTA})")
