"""Refusing unsupported formats, which would be misread as a sequence or an edge on each line."""

import re

from seqopt.instances.files import biological
from seqopt.instances.files.text import TextFile

OPENINGS = {
    "SAM": r"@(HD|SQ)\t|(\S+\t\d+\t\S+\t\d+\t\d+\t(\*|\d+[MIDNSHP=X]))",
    "PIR": r">(P1|F1|DL|DC|RL|RC|N1|N3|XX);",
    "GFF or VCF": r"##(gff-version|fileformat=)",
    "a MAF alignment": r"##maf\b|a score=",
    "an XMFA alignment": r"#FormatVersion Mauve",
    "a MEGA alignment": r"(?i)#mega\b",
    "an EMBOSS report": r"#{20,}\n# Program: ",
    "a BLAST report": r"(# )?T?BLAST[NPX] \d",
    "a HMMER file": r"HMMER\d|# (hmm\w+|phmmer|jackhmmer) ::",
    "a PDB structure": r"HEADER {4}\S.*\n(TITLE|COMPND|ATOM) ",
    "a GCG sequence": r"!![AN]A_SEQUENCE",
    "a GFA assembly": r"H\tVN:Z:",
    "an alignment with names": r"(.*\n\n+)?(\S+ {2,}[A-Z][A-Z.*-]{3,}( +\d+)?\n){2}",
    "a DOT graph": r"(?s)(//[^\n]*\n\s*)*(strict\s+)?(di)?graph\s*(\"[^\"]*\"|\w*)\s*\{.*(--|->)",
    "a LEDA graph": r"(#.*\n)*LEDA\.GRAPH",
    "a UCINET DL graph": r"(?i)dl\s+n\s*=",
    "a Tulip graph": r"\(tlp ",
    "a GDF graph": r"nodedef>",
    "an XGMML graph": r"(?s)<.*<graph\b[^>]*xgmml",
    "a TSPLIB file": r"NAME ?:.*\n(COMMENT|TYPE) ?:",
}


def refuse_foreign(file: TextFile, advice: str) -> None:
    """Raise InputError if the file starts like a known format that seqopt does not read."""
    opening = file.text[:10_000].lstrip()
    for name, pattern in OPENINGS.items():
        if re.match(pattern, opening):
            raise file.error(1, f"this looks like {name}, which seqopt does not read; {advice}")


def refuse_biological(file: TextFile, advice: str) -> None:
    kind = biological.recognised(file)
    if kind and kind != "phylip":
        raise file.error(1, f"this looks like {biological.TITLES[kind]}; {advice}")
    if re.match(r"\s*>\S.*\n[A-Za-z]+\n", file.text):
        raise file.error(1, f"this looks like FASTA; {advice}")
