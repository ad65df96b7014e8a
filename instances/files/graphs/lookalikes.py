"""Refusing files that are not graphs that seqopt reads, but whose lines could pass for edges."""

import re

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
        advice = "if each line is an edge all the same, use --format pace"
        line = file.text.count("\n", 0, opening.start(1)) + 1
        raise file.error(line, f"this looks like {name}, not like an undirected graph; {advice}")


def refuse_lookalikes(file: TextFile) -> None:
    opening = file.text[:200_000].lstrip()
    by_content = (name for name, pattern in OPENINGS.items() if re.match(pattern, opening))
    if name := SUFFIXES.get(file.suffix) or next(by_content, None):
        advice = f"{ADVICE}, or use --format edges if it is an edge list after all"
        raise file.error(1, f"this looks like {name}, which seqopt does not read; {advice}")
