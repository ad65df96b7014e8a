"""The sequence and alignment formats that Biopython reads for us."""

import io
import re
import warnings

from seqopt.instances.files.source import NamedSequence
from seqopt.instances.files.text import TextFile
from seqopt.runtime.errors import InputError

ALIGNERS = r"clustal|muscle|mafft|kalign|t-?coffee|probcons|msaprobs|prank|biopython"
# How a file of each format begins. The first pattern that matches decides.
OPENINGS = {
    "fastq": r"@[^\n]*\n+(?:[A-Za-z.*-]+\n+)*\+",
    "genbank": r"LOCUS {2,}\S|(?s:.{0,600}Genetic Sequence Data Bank.{0,900})\nLOCUS {2,}",
    "swiss": r"ID {3}\S+ +(Reviewed|Unreviewed);",
    "embl": r"ID {3}\S",
    "stockholm": r"# STOCKHOLM ",
    "nexus": r"(?i)#NEXUS\b",
    "msf": r"!![AN]A_MULTIPLE_ALIGNMENT|PileUp\n|(?s:.{0,2000})\bMSF: +\d+ +Type: .*\.\.\n",
    "clustal": (
        r"CLUSTAL[ W]|\S+ .*multiple sequence alignment.*\n\n|"
        rf"(?i:{ALIGNERS})\b.*\n\n+\S+ +[A-Za-z.*-]+( +\d+)?\n"
    ),
    "phylip": (
        r"\d+[ \t]+\d+( +[A-Za-z])*\n+"
        r"(\S+[ \t]+[A-Za-z?.* -]+\n|.{10}[A-Za-z?*-][A-Za-z?.* -]*\n)"
    ),
}
PHYLIPS = {
    "phylip-strict": "phylip",
    "phylip-relaxed": "phylip-relaxed",
    "phylip-sequential": "phylip-sequential",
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
    **{name: f"{name.partition('-')[2]} PHYLIP" for name in PHYLIPS},
}


def recognised(file: TextFile) -> str | None:
    """The name of the format that the file's opening shows, or None."""
    opening = _tidy(file.text[: 2_000_000 if file.text.lstrip()[:1] == "@" else 20_000])
    found = next((name for name, pattern in OPENINGS.items() if re.match(pattern, opening)), None)
    if found == "phylip" and not file.suffix.startswith(".ph") and not _phylip_readings(file):
        # Prose under a line of two numbers is text, unless it is laid out as an alignment.
        return found if re.match(r".*\n+[A-Za-z]\S*[ \t]+[A-Z?.* -]+\n", opening) else None
    return found


def read_biological(file: TextFile, kind: str) -> list[NamedSequence]:
    """The records as the file has them, with their gaps and their case."""
    if kind.startswith("phylip"):
        return _read_phylip(file, kind)
    text = _normalised(_tidy(file.text), kind)
    try:
        records = _parsed(text, kind)
    except MemoryError:
        raise
    except Exception as error:  # Biopython's parsers raise all kinds
        raise _damaged(file, kind, str(error) or type(error).__name__) from None
    if not records:
        raise _damaged(file, kind, "it holds no sequences")
    if kind in ("genbank", "embl", "swiss", "stockholm") and not text.rstrip().endswith("//"):
        raise _damaged(file, kind, "it does not end with //, so it is cut short")
    return records


def _tidy(text: str) -> str:
    return re.sub(r"[ \t]+$", "", text.replace("\xa0", " "), flags=re.MULTILINE).strip() + "\n"


def _without_blank_lines(text: str) -> str:
    return re.sub(r"\n\n+", "\n", text)


def _normalised(text: str, kind: str) -> str:
    """The text in a layout that Biopython reads."""
    if kind == "fastq" and re.search(r"(?m)^@.*\n\n\+.*\n(\n@|\Z)", text):
        return text + "\n"  # a read of no symbols, whose blank lines are data
    if kind in ("fastq", "genbank", "embl", "swiss"):
        return _without_blank_lines(text)
    if kind == "clustal":
        return _normalised_clustal(text)
    return _normalised_msf(text) if kind == "msf" else text


def _normalised_clustal(text: str) -> str:
    """The rows under the standard banner, with a blank line between blocks."""
    rows = [line for line in text.splitlines()[1:] if line[:1].strip()]
    first = rows[0].split()[0] if rows else ""
    blocks = ("\n" + row if row.split()[0] == first else row for row in rows)
    return "CLUSTAL W multiple sequence alignment\n\n" + "\n".join(blocks) + "\n"


def _normalised_msf(text: str) -> str:
    """The text with the standard banner and spacing of names."""
    text = re.sub(r"(?m)^ *Name: +(\S+)( +oo)? +Len: +", r" Name: \1 Len: ", text)
    header = re.search(r"^.*\bMSF: +\d+", text, re.MULTILINE)
    return f"PileUp\n\n{text[header.start() :]}\n" if header else text


def _parsed(text: str, kind: str) -> list[NamedSequence]:
    from Bio import SeqIO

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
    return InputError(f"{file.name} looks like {TITLES[kind]}, but is not: {cause}; {advice}")


def _phylip_readings(file: TextFile) -> dict[str, list[NamedSequence]]:
    """The records under each variant that fits the declared counts."""
    header, _, body = _without_blank_lines(_tidy(file.text)).partition("\n")
    counts = re.match(r"(\d{1,9})\s+(\d{1,12})", header)
    if not counts or int(counts[1]) == 0:  # with no sequences, Biopython can loop for ever
        return {}
    readings = {}
    for name, kind in PHYLIPS.items():
        try:
            records = _parsed(f"{counts[1]} {counts[2]}\n{body}", kind)
        except Exception:
            continue
        lengths = {len(record.symbols) for record in records}
        is_plain = all(re.fullmatch(r"[\w?*-]*", str(record.symbols)) for record in records)
        if is_plain and len(records) == int(counts[1]) and lengths == {int(counts[2])}:
            readings[name] = records
    return readings


def _read_phylip(file: TextFile, kind: str) -> list[NamedSequence]:
    readings = {k: v for k, v in _phylip_readings(file).items() if kind in ("phylip", k)}
    if not readings:
        raise _damaged(file, kind, "its sequences do not have the number and length of line 1")
    distinct = {tuple(r.symbols for r in records): name for name, records in readings.items()}
    if len(distinct) > 1:
        choices = " or ".join(
            f"--format {name} ({found[0][:12]}…)" for found, name in distinct.items()
        )
        raise file.error(1, f"this PHYLIP file can be read in two ways; use {choices}")
    return readings.get("phylip-relaxed") or next(iter(readings.values()))
