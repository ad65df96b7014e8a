"""Refusing files of other kinds whose lines could pass for edges or triples."""

import re

from seqopt.instances.files.foreign import refusal, refuse_foreign
from seqopt.instances.files.graphs.recognition import format_by_opening
from seqopt.instances.files.text import TextFile

ADVICE = "save it as an edge list, GraphML or DIMACS"
# What the word after "p" stands for, in those files of the challenges that hold no plain graph.
OTHER_PROBLEMS = {
    "hs": "a PACE hitting set instance",
    "htd": "a PACE hypergraph",
    "cnf": "a DIMACS formula",
    "wcnf": "a DIMACS formula",
    "sp": "a DIMACS shortest path instance",
    "max": "a DIMACS flow network",
    "min": "a DIMACS flow network",
    "asn": "a DIMACS assignment instance",
}
SUFFIXES = {
    ".tgf": "a TGF graph",
    ".lgl": "an LGL graph",
    ".hgr": "a hypergraph",
    ".nnf": "a nested Cytoscape network",
    ".td": "a tree decomposition",
}
OPENINGS = {
    "a TGF graph": r"(\d+ [^\d\n].*\n)+#\n\d+ \d+",
    "an LGL graph": r"(# \S+\n([^#\s]+( [\d.]+)?\n)+){3}",
    "a multi-line adjacency list": r"(?m)(.*\n)*?[^#\s]+ \d+\n\S+ \{.*\}$",
    "an adjacency list with colons": r"(\w+:( .*)?\n){3}",
    "a tree decomposition": r"(c\b.*\n)*s td \d+ \d+ \d+",
    "a Steiner tree instance": r"(?i)33D32945|section +(graph|comment)\s*\n",
    "a Ligra graph": r"(Weighted)?AdjacencyGraph\s*\n",
    "a VNA graph": r"(?i)\*(node|tie) +data\b",
    "a UCINET DL graph": r"(?i)dl\s*\n\s*(n|nr|format)\s*=",
    "a list of labelled vertices and edges": r"(t( .*)?\n)?(v \d+ \S.*\n)+e \d+ \d+",
}


def refuse_other_problems(file: TextFile) -> None:
    opening = re.match(r"\s*(?:c\b.*\n\s*)*p\s+([a-z]+)\s+\d+\s+\d", file.text[:20_000])
    if opening and (name := OTHER_PROBLEMS.get(opening[1])):
        line = file.text.count("\n", 0, opening.start(1)) + 1
        raise refusal(file, name, "give an undirected graph", "pace", line)


def refuse_lookalikes(file: TextFile) -> None:
    opening = file.text[:200_000].lstrip()
    by_content = (name for name, pattern in OPENINGS.items() if re.match(pattern, opening))
    if name := SUFFIXES.get(file.suffix) or next(by_content, None):
        raise refusal(file, name, ADVICE, "edges")


def refuse_unless_rows_of_three(file: TextFile, advice: str, forced_by: str) -> None:
    """Refuse the other formats that have three fields on a line, as triples and DAGs do."""
    if format_by_opening(file):
        raise refusal(file, "a graph in a format of its own", advice, forced_by)
    refuse_foreign(file, advice, forced_by)
    if arrow := re.search(
        r"(?m)^[ \t]*[^\s#%]\S*[ \t]+(--?>|--|=>|→)[ \t]+\S+$", file.text[:10_000]
    ):
        line = file.text.count("\n", 0, arrow.start()) + 1
        raise refusal(file, f"edges written with {arrow[1]!r}", advice, forced_by, line)
