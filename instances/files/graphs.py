"""Undirected graphs: DIMACS files and edge lists."""

import re
from typing import Any

from seqopt.instances.errors import InputError
from seqopt.instances.files import tables
from seqopt.instances.files.source import Source
from seqopt.instances.files.text import TextFile
from seqopt.instances.names import numbers_if_all_are

DIMACS_SUFFIXES = {".clq", ".col", ".dimacs"}
MOST_VERTICES = 20_000_000
HEADERS = {
    ("source", "target"), ("from", "to"), ("src", "dst"), ("node1", "node2"),
    ("node_1", "node_2"), ("id1", "id2"), ("id_1", "id_2"), ("vertex1", "vertex2"),
}  # fmt: skip

Graph = tuple[list[Any], list[Any]]


def read_graph(source: Source) -> Graph:
    """The vertices and the edges."""
    file = source.only_file("a graph")
    if source.format not in ("auto", "dimacs", "edges"):
        raise InputError(f"the format of a graph is dimacs or edges, not {source.format!r}")
    marks = r"(?im)^\s*(p\s+\w+\s+\d+\s+\d+|e\s+\d+\s+\d+\n\s*e\s+\d+\s+\d+)\s*$"
    is_dimacs = file.suffix in DIMACS_SUFFIXES or re.search(marks, file.text)
    if source.format == "dimacs" or (source.format == "auto" and is_dimacs):
        return _read_dimacs(file)
    return _read_edge_list(file)


def _read_dimacs(file: TextFile) -> Graph:
    size: int | None = None
    edges = []
    for number, line in file.lines():
        kind, *fields = line.lower().split()
        if kind.startswith(("c", "#", "%")) or kind in ("n", "v", "d", "x"):
            continue  # comments, and weights or other vertex data
        if kind == "p" and size is None:
            if not (
                header := re.fullmatch(r"(?:edges?|col|clq) (\d{1,9}) (\d{1,15})", " ".join(fields))
            ):
                raise file.error(number, "expected 'p edge VERTICES EDGES' or 'p col ...'")
            size, declared, header_line = int(header[1]), int(header[2]), number
            if size > MOST_VERTICES:
                raise file.error(number, f"more than {MOST_VERTICES:,} vertices")
        elif kind != "e" or size is None:
            cause = "the line 'p edge VERTICES EDGES'" if size is None else "an edge, 'e U V'"
            raise file.error(number, f"expected {cause}")
        elif len(fields) in (2, 3) and all(f.isdecimal() and len(f) < 10 for f in fields[:2]):
            edge = int(fields[0]), int(fields[1])
            if not (1 <= min(edge) <= max(edge) <= size):
                raise file.error(number, f"vertices are numbered from 1 to {size}")
            edges.append(edge)
        else:
            raise file.error(number, "expected two vertex numbers after 'e'")
    if size is None:
        raise InputError(f"{file.name}: no line 'p edge VERTICES EDGES'")
    # Published files count each edge once or twice, and list it once or twice.
    distinct = len({frozenset(edge) for edge in edges})
    if declared not in (len(edges), distinct, 2 * distinct):
        raise file.error(header_line, f"declares {declared} edges but the file holds {len(edges)}")
    return list(range(1, size + 1)), edges


def _read_edge_list(file: TextFile) -> Graph:
    if file.text.startswith("%%MatrixMarket"):
        raise file.error(1, "this is a Matrix Market file; save it as an edge list or as DIMACS")
    lines = list(tables.rows(file, ("#", "%"), ignoring=r"\{.*\}$"))
    heading = tuple(field.lower() for field in lines[0][1][:2]) if lines else ()
    has_header = heading in HEADERS or heading[::-1] in HEADERS
    rows: list[list[str]] = []
    for number, fields in lines[has_header:]:
        only_a_weight = len(fields) < 3 or (len(fields) == 3 and _is_number(fields[2]))
        if "" in fields[:2] or not (has_header or only_a_weight):
            raise file.error(number, "expected two vertex names, and perhaps a weight")
        if len(fields) == 1 and len(fields[0].split()) > 1:
            raise file.error(number, f"{fields[0]!r} is not separated as the other lines are")
        if tuple(field.lower() for field in fields[:2]) in HEADERS:
            raise file.error(number, "a header that is not the first line; remove what is above it")
        rows.append(fields[:2])
    if not any(len(row) == 2 for row in rows):
        raise InputError(f"{file.name} holds no edges")
    named = numbers_if_all_are(rows)
    return list(dict.fromkeys(name for row in named for name in row)), [r for r in named if r[1:]]


def _is_number(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?", text))


def format_dimacs(size: int, edges: list[list[int]], comments: list[str]) -> str:
    """`edges` holds indices from 0."""
    lines = [*(f"c {comment}" for comment in comments), f"p edge {size} {len(edges)}"]
    return "\n".join(lines + [f"e {u + 1} {v + 1}" for u, v in edges]) + "\n"
