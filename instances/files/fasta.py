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
GAPS = "-.~_"
MISSING = "?"
# In A3M, HH-suite writes secondary structure and its confidence as if they were sequences.
ANNOTATIONS = {"ss_pred", "ss_conf", "ss_dssp", "sa_dssp", "aa_dssp", "aa_pred", "aa_conf"}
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
    if annotations := [record for record in records if record[1] in ANNOTATIONS]:
        names = ", ".join(dict.fromkeys(name for _, name, _ in annotations))
        file.warn(annotations[0][0], f"skipped {names}: in A3M, annotation and no sequence")
        records = [record for record in records if record[1] not in ANNOTATIONS]
    for number, name, parts in records:
        if file.suffix == ".a3m" and name.endswith("_consensus"):
            file.warn(number, f"{name} is read as a sequence; --records can leave it out")
        if not parts:
            file.warn(number, f"record {name!r} has no sequence; read as empty")
    return [NamedSequence(name, "".join(parts)) for _, name, parts in records]


def cleaned(file: TextFile, records: list[NamedSequence], source: Source) -> list[NamedSequence]:
    """The records in upper case and with only their residues, unless the user opts out."""
    rows = [str(record.symbols) for record in records]
    if not source.keep_gaps:
        rows = _only_residues(file, rows)
    if not source.keep_case:
        rows = [row.translate(UPPER_CASE) for row in rows]
    return [NamedSequence(record.name, row) for record, row in zip(records, rows, strict=True)]


def _only_residues(file: TextFile, rows: list[str]) -> list[str]:
    """The rows without gaps, missing data and a final stop, none of which is a match."""
    if any(MISSING in row for row in rows):
        file.warn(None, "missing data is left out, so it matches nothing; --keep-gaps keeps it")
    if _may_be_dotted(rows):
        advice = "if they stand for the first row's symbols, export the alignment without them"
        file.warn(None, f"the dots are read as gaps; {advice}")
    left_out = str.maketrans("", "", GAPS + MISSING)
    rows = [row.translate(left_out) for row in rows]
    if any(row.endswith("*") for row in rows):
        file.warn(None, "a final * marks a stop and is left out; --keep-gaps keeps it")
    return [row.removesuffix("*") for row in rows]


def _may_be_dotted(rows: list[str]) -> bool:
    """Whether the rows below the first are mostly dots, as when editors show only differences."""
    if len(rows) < 2 or "." in rows[0] or len(set(map(len, rows))) > 1:
        return False
    return 2 * sum(row.count(".") for row in rows[1:]) > sum(map(len, rows[1:]))


def _refuse_scores(file: TextFile) -> None:
    body = [line.strip() for _, line in islice(file.lines(), 1000) if ">" not in line]
    are_scores = all(re.fullmatch(r"(-?[1-9]?\d\s+)*-?[1-9]?\d", line) for line in body)
    if file.suffix == ".qual" or (are_scores and any(" " in line for line in body)):
        cause = "these look like quality scores (QUAL), not like sequences"
        raise file.error(1, f"{cause}; if they are gene orders, use --format grimm")


def format_fasta(records: Iterable[NamedSequence]) -> str:
    """FASTA text that `read_fasta` reads back unchanged, or an error that says why not."""
    lines = []
    for name, symbols in records:
        if not isinstance(symbols, str) or not re.fullmatch(r"([A-Z0-9*]*[A-Z0-9])?", symbols):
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
    if re.fullmatch(r"[+-]?\d+(\s+[+-]?\d+)+", line) and re.search(r"[+-]|\d\d", line):
        raise file.error(number, "numbers in a sequence; for gene orders, use --format grimm")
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
