"""Sequences from files and literal strings: choosing the format, the tokens and the records."""

import re
import unicodedata
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from seqopt.instances.errors import InputError
from seqopt.instances.files.fasta import looks_like_fasta, read_fasta
from seqopt.instances.files.mlcs import looks_like_mlcs, read_mlcs
from seqopt.instances.files.source import NamedSequence, Source
from seqopt.instances.files.text import TextFile
from seqopt.instances.sequences import Symbols

FORMATS = ("auto", "fasta", "mlcs", "text")
TOKENS = ("chars", "words", "lines")
UNREAD_FORMATS = {
    r"@.*\n.+\n\+.*\n": "FASTQ",
    r"LOCUS {2,}\S": "GenBank",
    r"CLUSTAL[ W].*\n": "Clustal",
    r"# STOCKHOLM ": "Stockholm",
}


def read_sequences(
    *files: str | PathLike[str],
    records: str | Sequence[int] | None = None,
    tokens: str = "chars",
    format: str = "auto",
    encoding: str | None = None,
    keep_case: bool = False,
    keep_gaps: bool = False,
) -> list[Symbols]:
    """The sequences in FASTA, benchmark or plain text files. `records` counts from 1."""
    source = Source(files, (), records, tokens, format, encoding, keep_case, keep_gaps)
    return [record.symbols for record in read_source(source)]


def read_source(source: Source) -> list[NamedSequence]:
    """The chosen records among those of the files, followed by the literal strings."""
    if source.tokens not in TOKENS:
        raise InputError(f"tokens must be one of {', '.join(TOKENS)}, not {source.tokens!r}")
    if source.format not in FORMATS:
        raise InputError(f"the format must be one of {', '.join(FORMATS)}, not {source.format!r}")
    if source.tokens != "chars" and source.format not in ("auto", "text"):
        raise InputError(f"--tokens {source.tokens} reads plain text, not {source.format}")
    if not source.files and not source.strings:
        raise InputError("no input: name files, or give sequences with -s")
    records = [record for file in source.texts for record in _read_file(file, source)]
    for number, text in enumerate(source.strings, 1):
        symbols = _split(unicodedata.normalize("NFC", text), source.tokens)
        records.append(NamedSequence(f"string {number}", symbols))
    if source.records is None:
        return records
    return [records[number - 1] for number in record_numbers(source.records, len(records))]


def record_numbers(choice: str | Sequence[int], available: int) -> list[int]:
    """Numbers from a list, or from text such as "1,45" or "1-5,9"."""
    numbers: list[int] = []
    for part in choice.split(",") if isinstance(choice, str) else map(str, choice):
        if not (span := re.fullmatch(r"\s*(\d{1,12})\s*(?:-\s*(\d{1,12})\s*)?", part)):
            raise InputError(f"records: {part!r} is no number or range; write 1,45 or 1-5")
        first, last = int(span[1]), int(span[2] or span[1])
        if first > last:
            raise InputError(f"records: the range {part.strip()} runs backwards")
        if first < 1 or last > available:
            raise InputError(f"records: no record {part.strip()}; the input has 1 to {available}")
        numbers += range(first, last + 1)
    return numbers


def _read_file(file: TextFile, source: Source) -> list[NamedSequence]:
    kind = source.format
    if kind == "auto":
        kind = _detect_format(file) if source.tokens == "chars" else "text"
    if kind == "fasta":
        records = read_fasta(file, keep_case=source.keep_case, keep_gaps=source.keep_gaps)
        if not source.keep_case and any(text != text.upper() for text in source.strings):
            file.warn(1, "FASTA is upper-cased but -s is not, so its lower case matches nothing")
    elif kind == "mlcs":
        records = read_mlcs(file)
    else:
        records = _read_plain(file, source)
    if not records:
        raise InputError(f"{file.name} holds no sequences")
    return records


def _detect_format(file: TextFile) -> str:
    if file.is_json:
        raise InputError(f"{file.name} is JSON; give an instance file alone, or use --format text")
    if looks_like_mlcs(file):
        return "mlcs"
    for pattern, name in UNREAD_FORMATS.items():
        if re.match(pattern, file.text):
            raise file.error(1, f"this looks like {name}; convert it to FASTA")
    return "fasta" if looks_like_fasta(file) else "text"


def _read_plain(file: TextFile, source: Source) -> list[NamedSequence]:
    name = Path(file.name).name
    lines = list(file.lines())
    several = len(source.files) + len(source.strings) > 1
    if source.tokens == "lines" or (source.tokens == "words" and several):
        return [NamedSequence(name, _split("\n".join(text for _, text in lines), source.tokens))]
    return [
        NamedSequence(f"{name}:{number}", _split(text.lstrip(), source.tokens))
        for number, text in lines
    ]


def _split(text: str, tokens: str) -> Symbols:
    if tokens == "words":
        return list(text.split())
    if tokens == "lines":
        return [line.rstrip() for line in text.split("\n") if line.strip()]
    return text
