"""Refusing unsupported formats, which would be misread as a sequence or an edge on each line."""

import json
import re

from seqopt.instances.files import biological
from seqopt.instances.files.gene_orders import looks_like_gene_orders
from seqopt.instances.files.text import TextFile
from seqopt.runtime.errors import InputError

# How a file of each format begins. The first pattern that matches decides.
OPENINGS = {
    "SAM": r"@(HD|SQ)\t|(\S+\t\d+\t\S+\t\d+\t\d+\t(\*|\d+[MIDNSHP=X]))",
    "PIR": r">(P1|F1|D1|DL|DC|RL|RC|N1|N3|XX);",
    "GFF or VCF": r"##(gff-version|fileformat=)",
    "a MAF alignment": r"(track .*\n)?##maf\b|a score=",
    "an XMFA alignment": r"#FormatVersion Mauve",
    "a MEGA alignment": r"(?i)#mega\b",
    "an EMBOSS report": r"#{20,}\n# Program: ",
    "a BLAST report": r"(# )?T?BLAST[NPX] \d",
    "a HMMER file": r"HMMER\d|# (hmm\w+|phmmer|jackhmmer) ::",
    "a PDB structure": r"((HEADER|TITLE|COMPND|REMARK|CRYST1|MODEL|ATOM|HETATM) {2,}\S.*\n){2}",
    "an mmCIF structure": r"data_\S+\s*\n(#\s*\n)*(_\w+\.|loop_)",
    "a GCG sequence": r"!![AN]A_SEQUENCE|(.*\n){0,50}.*Length: \d+ .*Check: \d+ +\.\.",
    "an IntelliGenetics or MASE file": r"(;.*\n)+[^\s>;]+ *\n[A-Za-z*.-]{20,}[12]?\n",
    "a DNA Strider file": r"; ### from DNA Strider",
    "a SELEX alignment": r"(#.*\n\s*)*#=(ID|AC|AU|SQ|RF|CS)\s",
    "an ACE assembly": r"AS \d+ \d+\s+CO \S+ \d+ \d+ \d+ ",
    "an ACeDB file": r'(DNA|Peptide) : "',
    "a PHD file of base calls": r"(#.*\n\s*)*BEGIN_SEQUENCE ",
    "ASN.1": r"[A-Z][\w-]+ ::= (\w+ )?\{|seq \{\s+id \{",
    "a KEGG or CODATA entry": r"ENTRY {5,}\S.*\n[A-Z]+ {4,}",
    "a table of features": r"FEATURES {5,}Location|FH {3}Key |>Feature \S.*\n<?\d+\t>?\d+\t",
    "a MEDLINE record": r"PMID- \d",
    "a PSL alignment": r"psLayout version",
    "an AXT alignment": r"(#.*\n)*\d+ (\S+ \d+ \d+ ){2}[+-] -?\d+\n[A-Za-z-]+\n",
    "an HH-suite file": r"HHsearch \d|Query +\S.*\nMatch_columns ",
    "an Exonerate report": r"Command line: \[exonerate",
    "a MEME file": r"MEME version \d",
    "a Newick tree": (
        r"(\(\s*){2,}[^,()]+:\d|(?=[^;]*(:\d|[(,]\s*\())\([^;]*,[^;]*\)[^\s;]*;\s*(\(|\Z)"
    ),
    "a PHYLIP distance matrix": r"\d+ *\n[A-Za-z]\S*( +\d+\.\d+){3,} *\n",
    "a file of gene orders with no '>name' lines": r"([+-]?\d+[ \t]+){2,}[$@|)] *\n",
    "text in a Markdown fence": r"```",
    "PostScript": r"%!PS-",
    "a GFA assembly": r"H\tVN:Z:",
    "an alignment with names": r"(.*\n\n+)?(\S+ {2,}[A-Z][A-Z.*-]{3,}( +\d+)?\n){2}",
    "a DOT graph": r"(?s)(//[^\n]*\n\s*)*(strict\s+)?(di)?graph\s*(\"[^\"]*\"|\w*)\s*\{.*(--|->)",
    "a LEDA graph": r"(#.*\n)*LEDA\.GRAPH",
    "a UCINET DL graph": r"(?i)dl\s+n\s*=",
    "a Tulip graph": r"\(tlp ",
    "a GDF graph": r"nodedef>",
    "an XGMML graph": r"(?s)<.*<graph\b[^>]*xgmml",
    "a TSPLIB file": r"NAME ?:.*\n(COMMENT|TYPE) ?:",
    "an HTML page": r"(?is)(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype\s+html|html|head|body)\b",
    "XML": r"<\?xml\s|<!DOCTYPE\s",
    "JSON Lines": r"(\{\s*\".*\}\s*\n){2}",
    "a Git LFS pointer": r"version https://git-lfs\.",
}


def refuse_foreign(file: TextFile, advice: str, forced_by: str = "NAME") -> None:
    """Raise InputError if the file plainly has a format that seqopt does not read.

    Call it after looking for the formats that are read, since GraphML is XML too.
    """
    if name := foreign_format(file):
        raise refusal(file, name, advice, forced_by)


def refusal(file: TextFile, name: str, advice: str, forced_by: str, line: int = 1) -> InputError:
    """The error that says what a file seems to be, what to do, and which format forces it."""
    cause = f"this looks like {name}, which seqopt does not read here"
    return file.error(line, f"{cause}; {advice}, or force a reading with --format {forced_by}")


def foreign_format(file: TextFile) -> str | None:
    """What the file seems to be, if it is markup, JSON or has another format's header."""
    opening = file.text[:10_000].lstrip() + "\n"
    for name, pattern in OPENINGS.items():
        if re.match(pattern, opening):
            return name
    if _is_one_element(file.text.strip()):
        return "XML"
    return "JSON" if _is_json(file.text) else None


def _is_one_element(text: str) -> bool:
    """Whether one pair of tags encloses the text. Lines such as "<s> a b </s>" are data."""
    root = re.match(r"(?s)(?:<!--.*?-->\s*)?<([A-Za-z][\w:.-]*)(\s[^<>]*)?>", text)
    if not root:
        return False
    closing = f"</{root[1]}>"
    return text.endswith(closing) and text.count(closing) == 1


def _is_json(text: str) -> bool:
    """Whether the text is one JSON object or array. A lone "[1, 2]" may be an edge."""
    if not re.match(r'\s*(\{\s*"|\[\s*["\[{\n])', text):
        return False
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def refuse_biological(file: TextFile, advice: str, forced_by: str = "NAME") -> None:
    """Raise InputError if the file holds sequences, where other data is expected."""
    if kind := biological.recognised(file):
        raise refusal(file, biological.TITLES[kind], advice, forced_by)
    if re.match(r"\s*>\S.*\n[A-Za-z*.~-]+\n", file.text):
        raise refusal(file, "FASTA", advice, forced_by)
    if looks_like_gene_orders(file):
        raise refusal(file, "a file of gene orders", advice, forced_by)
