"""Recognising the graph formats that have a signature or a suffix of their own."""

import re

from seqopt.instances.files.graphs import dimacs
from seqopt.instances.files.text import TextFile

SUFFIXES = {
    ".graphml": "graphml",
    ".gexf": "gexf",
    ".gml": "gml",
    ".g6": "graph6",
    ".s6": "sparse6",
    ".mtx": "matrix-market",
    ".metis": "metis",
}
OPENINGS = {
    "graphml": r"(?s)<.*<graphml\b|<graphml\b",
    "gexf": r"(?s)<.*<gexf\b|<gexf\b",
    "gml": r"(#.*\n\s*|\w+ +(\".*\"|[\d.]+)\n\s*)*graph\s*\[",
    "pajek": r"(?i)(%.*\n\s*)*(\*network\b.*\n\s*)?(%.*\n\s*)*\*vertices\s+\d",
    "graph6": r">>graph6<<",
    "sparse6": r">>sparse6<<",
    "matrix-market": r"(?i)%%?MatrixMarket\b",
    "pace": r"(c\b.*\n\s*)*p\s+(?!edge|col|clq|w?cnf|sp|max|min)[a-z]+\s+\d+\s+\d+\s*\n",
}


def graph_format(file: TextFile) -> str | None:
    """The file's graph format, by its content or else its suffix."""
    if dimacs.is_binary(file):
        return "dimacs-binary"
    opening = file.text[:20_000].lstrip() + "\n"
    for name, pattern in OPENINGS.items():
        if re.match(pattern, opening):
            return name
    if dimacs.looks_like_dimacs(file):
        is_pace = re.search(r"(?m)^p\s+edge\s.*\n(\s*c\b.*\n)*\s*\d+\s+\d+\s*$", opening)
        return "pace" if is_pace else "dimacs"
    return SUFFIXES.get(file.suffix)


def refuse_graphs(file: TextFile) -> None:
    if file.suffix == ".dag" or graph_format(file):
        raise file.error(1, "this looks like a graph, not like sequences")
