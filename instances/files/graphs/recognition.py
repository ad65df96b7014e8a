"""Recognising the graph formats that have a signature or a suffix of their own."""

import re

from seqopt.instances.files.graphs import dimacs, konect
from seqopt.instances.files.text import TextFile

SUFFIXES = {
    ".graphml": "graphml",
    ".gexf": "gexf",
    ".gml": "gml",
    ".g6": "graph6",
    ".s6": "sparse6",
    ".mtx": "matrix-market",
    ".metis": "metis",
    ".paj": "pajek",
    ".sif": "sif",
    ".lad": "lad",
}
OPENINGS = {
    "graphml": r"(?s)(<.*)?<(\w+:)?graphml\b",
    "gexf": r"(?s)<.*<gexf\b|<gexf\b",
    "gml": r"(#.*\n\s*|\w+ +(\".*\"|[\d.]+)\n\s*)*graph\s*\[",
    "pajek": (
        r"(?i)([%#].*\n\s*)*\*(network\b.*\n\s*\*|(vertices|nodes|edges|arcs|links)[ \t\d]*\n)"
        r"|(.*\n)*?[ \t]*\*vertices[ \t]+\d"
    ),
    "graph6": r">>graph6<<",
    "sparse6": r">>sparse6<<",
    "matrix-market": r"(?i)%%?MatrixMarket\b",
    "pace": r"(c\b.*\n\s*)*p\s+(?!edge|col|clq|w?cnf|sp|max|min)[a-z]+(\s+\d+){2,4}\s*\n",
    "konect": rf"(?i)((?!\d).*\n)*?[ \t]*{konect.KIND}\s*(%.*\n\s*)*\d+[ \t,]+\d",
}


def graph_format(file: TextFile) -> str | None:
    """The file's graph format, by its content or else its suffix."""
    if dimacs.is_binary(file):
        return "dimacs-binary"
    if name := format_by_opening(file):
        return name
    opening = _opening(file)
    if dimacs.looks_like_dimacs(file):
        is_pace = re.search(r"(?m)^p\s+edge\s.*\n(\s*c\b.*\n)*\s*\d+\s+\d+\s*$", opening)
        return "pace" if is_pace else "dimacs"
    return SUFFIXES.get(file.suffix)


def format_by_opening(file: TextFile) -> str | None:
    """The graph format that the file announces, which no table of names could do by chance."""
    if file.is_json_graph:
        return "node-link"
    opening = _opening(file)
    return next((name for name, pattern in OPENINGS.items() if re.match(pattern, opening)), None)


def _opening(file: TextFile) -> str:
    return file.text[:20_000].lstrip() + "\n"


def refuse_graphs(file: TextFile) -> None:
    if file.suffix == ".dag" or graph_format(file):
        raise file.error(1, "this looks like a graph, not like sequences")
