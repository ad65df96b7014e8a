"""Recognising the sequence and alignment formats, and reading most of them with Biopython."""

import io
import re
import warnings

from seqopt.instances.files import phylip
from seqopt.instances.files.genbank import read_genbank
from seqopt.instances.files.msf import read_msf
from seqopt.instances.files.source import NamedSequence
from seqopt.instances.files.text import TextFile
from seqopt.runtime.errors import InputError

ALIGNERS = r"clustal|muscle|mafft|kalign|t-?coffee|probcons|msaprobs|prank|biopython"
# How a file of each format begins. The first pattern that matches decides.
OPENINGS = {
    "fastq": r"@[^\n]*\n+(?:[A-Za-z.*-]+\n+)*\+",
    "genbank": r"LOCUS( {2,}|\t)\S|(?s:.{0,2000}\n)??LOCUS\s.*\d ?(bp|aa)\b",
    "swiss": r"ID {3}\S+ +(Reviewed|Unreviewed);|ID {3}\S+ +(STANDARD|PRELIMINARY); +PRT;.*\nAC ",
    "embl": r"ID {3}\S",
    "stockholm": r"# STOCKHOLM ",
    "nexus": r"(?i)#NEXUS\b",
    "msf": r"!![AN]A_MULTIPLE_ALIGNMENT|PileUp\n|(?s:.{0,2000})\bMSF: *\d+\s.*(Type|Check): ",
    "clustal": (
        r"CLUSTAL[ W]|\S+ .*multiple sequence alignment.*\n\n|"
        rf"(?i:{ALIGNERS})\b.*\n\n+\S+ +[A-Za-z.*-]+( +\d+)?\n"
    ),
}
TITLES = {
    "fastq": "FASTQ",
    "genbank": "GenBank",
    "swiss": "Swiss-Prot",
    "embl": "EMBL",
    "stockholm": "Stockholm",
    "nexus": "NEXUS",
    "msf": "MSF",
    "clustal": "Clustal",
    "phylip": "PHYLIP",
    **{name: variant.title for name, variant in phylip.VARIANTS.items()},
}


def recognised(file: TextFile) -> str | None:
    """The name of the format that the file's opening shows, or None. PHYLIP has no such sign."""
    opening = _tidy(file.text[: 2_000_000 if file.text.lstrip()[:1] == "@" else 20_000])
    return next((name for name, pattern in OPENINGS.items() if re.match(pattern, opening)), None)


def read_biological(file: TextFile, kind: str) -> list[NamedSequence]:
    """The records as the file has them, with their gaps and their case."""
    if kind == "phylip" or kind in phylip.VARIANTS:
        return phylip.read_phylip(file, kind)
    if kind == "genbank":
        return read_genbank(file)
    return read_msf(file) if kind == "msf" else _read_by_biopython(file, kind)


def _read_by_biopython(file: TextFile, kind: str) -> list[NamedSequence]:
    text = _normalised(_tidy(file.text), kind)
    try:
        records = _parsed_nexus(text) if kind == "nexus" else _parsed(text, kind)
    except MemoryError:
        raise
    except Exception as error:  # Biopython's parsers raise all kinds
        cause = "it is cut short" if isinstance(error, StopIteration) else str(error)
        raise _damaged(file, kind, cause or type(error).__name__) from None
    if not records:
        raise _damaged(file, kind, "it holds no sequences")
    if kind in ("embl", "swiss", "stockholm") and not text.rstrip().endswith("//"):
        raise _damaged(file, kind, "it does not end with //, so it is cut short")
    if kind == "stockholm":
        _compare_stockholm_count(file, len(records))
    return records


def _compare_stockholm_count(file: TextFile, count: int) -> None:
    """A wrong count is only a warning, since tools that choose rows copy it unchanged."""
    declared = list(map(int, re.findall(r"(?m)^#=GF\s+SQ\s+(\d{1,12})", file.text)))
    if len(declared) == file.text.count("# STOCKHOLM") and sum(declared) != count:
        file.warn(None, f"#=GF SQ declares {sum(declared)} sequences, but the file holds {count}")


def _tidy(text: str) -> str:
    return re.sub(r"[ \t]+$", "", text.replace("\xa0", " "), flags=re.MULTILINE).strip() + "\n"


def _without_blank_lines(text: str) -> str:
    return re.sub(r"\n\n+", "\n", text)


def _normalised(text: str, kind: str) -> str:
    """The text in a layout that Biopython reads."""
    if kind == "fastq" and re.search(r"(?m)^@.*\n\n\+.*\n(\n@|\Z)", text):
        return text + "\n"  # a read of no symbols, whose blank lines are data
    if kind in ("embl", "swiss"):  # the annotation is not needed, and often malformed
        return _without_blank_lines(re.sub(r"(?m)^(?!ID|AC|SV|SQ|CO)[A-Z]{2}( {3}.*)?$", "", text))
    if kind == "fastq":
        return _without_blank_lines(text)
    if kind == "nexus":
        unused = r"(?ims)^\s*begin\s+(trees|sets|codons)\s*;.*?\bend(block)?\s*;"
        return re.sub(unused, "", text)
    return _normalised_clustal(text) if kind == "clustal" else text


def _normalised_clustal(text: str) -> str:
    """The rows under the standard banner, unspaced, with a blank line between blocks."""
    lines = [line for line in text.splitlines()[1:] if line[:1].strip()]
    rows = [_unspaced(line) for line in lines]
    if not rows:  # under a banner alone, Biopython waits for a row for ever
        return ""
    first = rows[0].split()[0]
    blocks = ("\n" + row if row.split()[0] == first else row for row in rows)
    return "CLUSTAL W multiple sequence alignment\n\n" + "\n".join(blocks) + "\n"


def _unspaced(row: str) -> str:
    """A Clustal row without the space that EMBOSS puts after every ten symbols."""
    if spaced := re.fullmatch(r"(\S+ +)((?:[A-Za-z.*-]{10} )+[A-Za-z.*-]{1,10})", row):
        return spaced[1] + spaced[2].replace(" ", "")
    return row


def _parsed_nexus(text: str) -> list[NamedSequence]:
    """The matrix, with - and ? for the symbols that it declares for gaps and missing data."""
    from Bio.Nexus.Nexus import Nexus

    commands = re.sub(r"\[[^\]]*\]", "", text.lower())  # less the comments
    if len(re.findall(r"\bbegin\s+(data|characters)\s*;", commands)) > 1:
        raise ValueError("it has several matrices; save the one you want on its own")
    if re.search(r";\s*format\s[^;]*\btranspose\b", commands):
        raise ValueError("its matrix is transposed")
    nexus = Nexus(io.StringIO(text))
    marks = {nexus.missing: "?", nexus.gap: "-"}
    table = {ord(c): mark for own, mark in marks.items() for c in own.lower() + own.upper()}
    rows = {name: str(nexus.matrix[name]).translate(table) for name in nexus.matrix or ()}
    if any(len(row) != nexus.nchar for row in rows.values()):
        raise ValueError("a site with several states, such as (01), is not one symbol")
    return list(map(NamedSequence, rows, rows.values()))


def _parsed(text: str, kind: str) -> list[NamedSequence]:
    from Bio import SeqIO

    if kind == "embl" and re.match(r"ID {3}\S+; SV \d+; standard;", text):
        kind = "imgt"  # the allele databases' own ID line
    with warnings.catch_warnings(record=True, action="always") as caught:
        records = list(SeqIO.parse(io.StringIO(text), kind))
    for record in records:
        if not record.seq.defined:
            raise ValueError(f"the record {record.id} has no sequence")
        declared = record.annotations.get("sequence_length")
        if declared not in (None, len(record)):
            raise ValueError(f"the record {record.id} declares {declared} symbols")
    # Biopython only warns where a sequence is shorter than declared, and pads some.
    for warning in caught:
        if re.search("sequence length|truncated|Premature", str(warning.message)):
            raise ValueError(str(warning.message))
    return [NamedSequence(record.id, str(record.seq)) for record in records]


def _damaged(file: TextFile, kind: str, cause: str) -> InputError:
    advice = "if it is plain text, use --format text"
    cause = " ".join(cause.split())[:200]
    return InputError(
        f"{file.name} looks like {TITLES[kind]}, but cannot be read: {cause}; {advice}"
    )
