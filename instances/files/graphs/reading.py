"""Undirected graphs: choosing the format."""

import re
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import dropwhile

from seqopt.instances.files import tables
from seqopt.instances.files.bulk import split_head
from seqopt.instances.files.foreign import refuse_biological, refuse_foreign
from seqopt.instances.files.graphs import dimacs, libraries, lists, matrix
from seqopt.instances.files.graphs.graph import Graph, warn_of_directions, warn_of_loops
from seqopt.instances.files.graphs.metis import read_metis
from seqopt.instances.files.graphs.recognition import graph_format
from seqopt.instances.files.source import Source
from seqopt.instances.files.text import TextFile
from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import InputError

READERS: dict[str, Callable[[TextFile], Graph]] = {
    "dimacs": dimacs.read_dimacs,
    "dimacs-binary": dimacs.read_binary_dimacs,
    "pace": partial(dimacs.read_dimacs, pace=True),
    "metis": read_metis,
    **{kind: partial(libraries.read_by_library, kind=kind) for kind in libraries.TITLES},
}
TITLES = {
    "dimacs": "DIMACS",
    "dimacs-binary": "binary DIMACS",
    "pace": "PACE",
    "metis": "METIS",
    **libraries.TITLES,
    "adjacency": "an adjacency list",
    "matrix": "an adjacency matrix",
}
FORMATS = ("auto", *TITLES, "edges", "header", "no-header")
NETWORKX_DATA = r"\s*\{.*\}$"
ADVICE = "save it as an edge list, GraphML or DIMACS"


def read_graph(source: Source) -> Graph:
    file = source.only_file("a graph")
    source.require_format("a graph", FORMATS)
    kind = _guessed(file) if source.format == "auto" and not source.columns else source.format
    if source.columns and kind in TITLES:
        raise InputError(f"--columns is for a table of edges, not for {TITLES[kind]}")
    if kind in READERS:
        graph = READERS[kind](file)
    else:
        kind, graph = _in_bulk(file, source, kind) or _from_rows(file, source, kind)
    warn_of_loops(file, graph)
    source.note_format(file, TITLES.get(kind, "an edge list"))
    return graph


def _guessed(file: TextFile) -> str:
    if kind := graph_format(file):
        return kind
    refuse_foreign(file, ADVICE)
    refuse_biological(file, "a graph is expected")
    _refuse_lookalikes(file)
    if re.fullmatch(r"\s*:?[?-~]+\s*", file.text):  # as an edge list it would have no edge
        return "sparse6" if ":" in file.text else "graph6"
    if _is_metis(file):
        return "metis"
    return "adjacency" if file.suffix == ".adjlist" else "auto"


def _refuse_lookalikes(file: TextFile) -> None:
    """Refuse unsupported formats whose lines could pass for edges."""
    opening = file.text[:200_000]
    if file.suffix == ".tgf" or re.match(r"(\d+ [^\d\n].*\n)+#\n\d+ \d+", opening):
        name = "a TGF graph"
    elif file.suffix == ".lgl" or re.match(r"(# \S+\n([^#\s]+( [\d.]+)?\n)+){3}", opening):
        name = "an LGL graph"
    elif re.search(r"(?m)^[^#\s]+ \d+\n\S+ \{.*\}$", opening):
        name = "a multi-line adjacency list"
    elif re.match(r"(\w+:( .*)?\n){3}", opening):
        name = "an adjacency list with colons"
    elif file.suffix == ".sif":
        name = "a SIF network"
    else:
        return
    advice = "use --columns 1,3" if file.suffix == ".sif" else ADVICE
    raise file.error(1, f"this looks like {name}, which seqopt does not read; {advice}")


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
    if re.search(r"(?im)^[#%] *(directed graph|asym) ", file.text[:1000]):  # SNAP and KONECT
        warn_of_directions(file)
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
