"""Undirected graphs: choosing the format."""

import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import dropwhile

from seqopt.instances.files import columns, tables
from seqopt.instances.files.bulk import split_head
from seqopt.instances.files.foreign import refuse_biological, refuse_foreign
from seqopt.instances.files.graphs import dimacs, lad, libraries, lists, matrix, sif
from seqopt.instances.files.graphs.graph import (
    Graph,
    counts_the_edges,
    warn_of_count,
    warn_of_directions,
    warn_of_loops,
)
from seqopt.instances.files.graphs.graphml import read_graphml
from seqopt.instances.files.graphs.konect import read_konect
from seqopt.instances.files.graphs.lookalikes import (
    ADVICE,
    refuse_lookalikes,
    refuse_other_problems,
)
from seqopt.instances.files.graphs.metis import read_metis
from seqopt.instances.files.graphs.node_link import read_node_link
from seqopt.instances.files.graphs.pajek import read_pajek
from seqopt.instances.files.graphs.recognition import format_by_opening, graph_format
from seqopt.instances.files.source import Source
from seqopt.instances.files.text import TextFile
from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import InputError

READERS: dict[str, Callable[[TextFile], Graph]] = {
    "dimacs": dimacs.read_dimacs,
    "dimacs-binary": dimacs.read_binary_dimacs,
    "pace": partial(dimacs.read_dimacs, pace=True),
    "metis": read_metis,
    "graphml": read_graphml,
    "pajek": read_pajek,
    "konect": read_konect,
    "sif": sif.read_sif,
    "lad": lad.read_lad,
    "node-link": read_node_link,
    **{kind: partial(libraries.read_by_library, kind=kind) for kind in libraries.TITLES},
}
TITLES = {
    "dimacs": "DIMACS",
    "dimacs-binary": "binary DIMACS",
    "pace": "PACE",
    "metis": "METIS",
    "graphml": "GraphML",
    "pajek": "Pajek",
    "konect": "KONECT",
    "sif": "SIF",
    "lad": "LAD",
    "node-link": "node-link JSON",
    **libraries.TITLES,
    "adjacency": "an adjacency list",
    "matrix": "an adjacency matrix",
}
FORMATS = ("auto", *TITLES, "edges", "header", "no-header")
NETWORKX_DATA = r"\s*\{.*\}$"


def read_graph(source: Source) -> Graph:
    file = source.only_file("a graph")
    source.require_format("a graph", FORMATS)
    if source.columns and source.format in TITLES:
        raise InputError(f"--columns is for a table of edges, not for {TITLES[source.format]}")
    if not file.data.strip():
        raise InputError(f"{file.name} is empty, so it holds no edges")
    kind = source.format
    if kind == "auto":
        kind = _guessed_with_columns(file, source) if source.columns else _guessed(file)
    if kind in READERS:
        graph = READERS[kind](file)
    else:
        kind, graph = _in_bulk(file, source, kind) or _from_rows(file, source, kind)
        _compare_with_comments(file, graph)
    warn_of_loops(file, graph)
    source.note_format(file, TITLES.get(kind, "an edge list"))
    return graph


def _guessed(file: TextFile) -> str:
    if dimacs.is_binary(file):
        return "dimacs-binary"
    refuse_other_problems(file)
    if kind := graph_format(file):
        return kind
    refuse_foreign(file, ADVICE, "edges")
    refuse_biological(file, "a graph is expected", "edges")
    refuse_lookalikes(file)
    if re.fullmatch(r"\s*:?[?-~]+\s*", file.text):  # as an edge list it would have no edge
        return "sparse6" if ":" in file.text else "graph6"
    if _is_metis(file):
        return "metis"
    if file.suffix == ".adjlist":
        return "adjacency"
    for kind, looks_like in [("lad", lad.looks_like_lad), ("sif", sif.looks_like_sif)]:
        if looks_like(file):
            file.warn(1, f"read as {TITLES[kind]}; if it is an edge list, use --format edges")
            return kind
    return "auto"


def _guessed_with_columns(file: TextFile, source: Source) -> str:
    """Where the columns are the ends of a format's edges, that format's own rules hold."""
    places = columns.requested_columns(source)
    is_sif = file.suffix == ".sif" or sif.looks_like_sif(file)
    if is_sif and sorted(places) == ["1", "3"] and not sif.is_comma_separated(file):
        return "sif"
    kind = "lad" if file.suffix == ".lad" else format_by_opening(file)
    if kind in ("konect", "matrix-market") and sorted(places) == ["1", "2"]:
        return kind
    if kind:
        advice = "leave it out, or force a reading with --format edges"
        raise InputError(f"--columns is for a table, and {file.name} is {TITLES[kind]}; {advice}")
    return "auto"


def _compare_with_comments(file: TextFile, graph: Graph) -> None:
    """Warn where the comments of a SNAP or KONECT file contradict the list of edges."""
    opening = file.text[:1000]
    if re.search(r"(?im)^[#%] *(directed graph|asym) ", opening):
        warn_of_directions(file)
    if re.search(r"(?m)^% *bip\b", opening):
        file.warn(None, "if each side numbers its vertices from 1, use --format konect")
    if counts := re.search(r"(?im)^# *nodes: *(\d{1,18})\s+edges: *(\d{1,18})\b", opening):
        line = opening.count("\n", 0, counts.start()) + 1
        if not counts_the_edges(int(counts[2]), graph.edges):
            warn_of_count(file, line, "edges", int(counts[2]), len(graph.edges))
        elif len(graph.vertices) > int(counts[1]):  # isolated vertices are counted but not listed
            warn_of_count(file, line, "vertices", int(counts[1]), len(graph.vertices))


def _is_metis(file: TextFile) -> bool:
    """Whether the file reads as METIS, or is a damaged .graph file."""
    if not (counts := re.match(r"(?:\s*%.*\n)*\s*(\d{1,9})[ \t]+[1-9]", file.text)):
        return False
    filled = file.text.count("\n") - file.text.count("%") - 2 * file.text.count("\n\n")
    if file.suffix != ".graph" and filled > 2 * int(counts[1]) + 1000:
        return False  # far more lines than vertices, as in a long edge list
    try:
        with warnings.catch_warnings(action="ignore"):
            read_metis(file)
    except InputError:
        widths = {len(line.split()) for _, line in file.lines() if not line.startswith("%")}
        return file.suffix == ".graph" and len(widths) > 1
    if file.suffix != ".graph":
        file.warn(1, "read as METIS; if it is an edge list, use --format edges")
    return True


def _in_bulk(file: TextFile, source: Source, kind: str) -> tuple[str, Graph] | None:
    """A long, plain edge list by the fast path. None for any other file, or one with an error."""
    head, rest = split_head(file)
    if rest and kind not in TITLES:
        with suppress(InputError):
            found = _from_rows(head, source, kind, rest)
            return found if found[0] == "edges" else None
    return None


def _from_rows(
    file: TextFile, source: Source, kind: str, rest: Sequence[Array] = ()
) -> tuple[str, Graph]:
    """The format and the graph of a matrix, adjacency list or edge list."""
    lines = tables.tuples(file, ignoring=NETWORKX_DATA)
    if data := re.search(r"(?m)^[^#\n]*\S\s\{.+\}$", file.text):
        line = file.text.count("\n", 0, data.start()) + 1
        file.warn(line, "the data of the edges, such as weights, are not used")
    is_guess = kind == "auto" and not source.columns
    untitled = list(dropwhile(lambda row: len(row[1]) == 1, lines))
    if (is_guess or kind == "matrix") and matrix.labelled_matrix(untitled):
        if len(untitled) < len(lines):
            file.warn(lines[0][0], "skipped the rows above the header")
        return "matrix", matrix.read_matrix(file, untitled)
    if kind == "matrix":
        return "matrix", matrix.read_matrix(file, lines)
    if is_guess and matrix.is_bare_matrix([fields for _, fields in matrix.without_size(lines)]):
        advice = "use --format matrix, or --format edges if each line is an edge"
        cause = "this looks like an adjacency matrix without labels"
        raise file.error(lines[0][0], f"{cause}; {advice}")
    if kind == "adjacency":
        return kind, lists.read_adjacency_list(file, lines)
    return "edges", lists.read_edge_list(file, lines, source, rest)
