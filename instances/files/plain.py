"""Sequences in plain text: a line or a whole file each, of characters, words or lines."""

import re
from pathlib import Path

from seqopt.instances.files.sequence_table import may_be_a_heading
from seqopt.instances.files.source import NamedSequence, Source
from seqopt.instances.files.tables import MAYBE_HEADER
from seqopt.instances.files.text import TextFile
from seqopt.instances.values.sequences import Symbols

NAME_AND_RESIDUES = r"\s*\S*[a-z\d]\S*\s+([A-Z*.-]{4,}|[acgtun-]{10,})"
NARROWEST_WRAP = 50  # sequence files wrap at 50 to 80 columns; this decides only a warning


def read_plain(file: TextFile, source: Source) -> list[NamedSequence]:
    name = Path(file.name).name
    is_guess = source.format == "auto" and source.tokens == "chars"
    lines = uncommented_lines(file, "text") if is_guess else list(file.lines())
    texts = [text for _, text in lines]
    several = len(source.files) + len(source.strings) > 1
    if source.tokens == "lines" or (source.tokens == "words" and several):
        return [NamedSequence(name, split("\n".join(texts), source.tokens))]
    if is_guess and several and _looks_wrapped(texts):
        advice = "if it is one wrapped sequence, put a '>name' line above it"
        file.warn(lines[0][0], f"read as {len(lines)} sequences; {advice}")
    if is_guess and lines and may_be_a_heading(texts[0], texts[1:1000]):
        file.warn(lines[0][0], MAYBE_HEADER)
    if is_guess and lines and all(re.fullmatch(NAME_AND_RESIDUES, text) for text in texts):
        advice = "if they start with names, use --columns 2"
        file.warn(lines[0][0], f"whole lines are compared; {advice}")
    return [
        NamedSequence(f"{name}:{number}", split(text.lstrip(), source.tokens))
        for number, text in lines
    ]


def uncommented_lines(file: TextFile, keeping_format: str) -> list[tuple[int, str]]:
    """The lines less comments, with a warning since "# " may be data."""
    lines = list(file.lines())
    if file.comments is not None:
        return [(number, text) for number, text in lines if text.lstrip()[0] not in file.comments]
    kept = [(number, text) for number, text in lines if not text.lstrip().startswith("# ")]
    if len(kept) < len(lines):
        first = min(set(lines).difference(kept))[0]
        file.warn(first, f"skipped as a comment; --format {keeping_format} keeps such lines")
    return kept


def split(text: str, tokens: str) -> Symbols:
    if tokens == "words":
        return list(text.split())
    if tokens == "lines":
        return [line.rstrip() for line in text.split("\n") if line.strip()]
    return text


def _looks_wrapped(lines: list[str]) -> bool:
    widths = {len(line) for line in lines[:-1]}
    return len(widths) == 1 and max(NARROWEST_WRAP, len(lines[-1])) <= min(widths)
