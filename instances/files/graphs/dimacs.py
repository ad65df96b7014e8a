"""Graphs in the formats of the DIMACS challenge, text and binary, and of the PACE challenge."""

import re

import numpy as np

from seqopt.instances.files.bulk import factorised, split_head
from seqopt.instances.files.graphs.graph import (
    Graph,
    counts_the_edges,
    numbered_from_one,
    warn_of_weights,
)
from seqopt.instances.files.text import TextFile
from seqopt.runtime.errors import InputError

SUFFIXES = {".clq", ".col", ".dimacs"}
GRAPHS = "(?:edges?|col|clq)"
PACE_GRAPHS = "tw|td|tdp|vc|cep|tww|ds"
COUNTS = r"([0-9]{1,9}) ([0-9]{1,15})"
BINARY_OPENING = rb"([0-9]{1,9})\n"


def looks_like_dimacs(file: TextFile) -> bool:
    marks = r"(?im)^[ \t]*(p\s+\w+\s+\d+\s+\d+|e\s+\d+\s+\d+\n\s*e\s+\d+\s+\d+)\s*$"
    return file.suffix in SUFFIXES or bool(re.search(marks, file.text[:1_000_000]))


def read_dimacs(file: TextFile, *, pace: bool = False) -> Graph:
    """Read a DIMACS file. In PACE's variant any word follows p, and edges have no e."""
    vertices: list[int] | None = None
    edges, ordered = [], 0
    weighted: dict[str, int] = {}
    head, later_edges = _head_and_edges(file, pace)
    for number, line in head.lines():
        kind, *fields = line.lower().split()
        if kind in ("n", "v") and len(fields) == 2 and fields[1] != "1":
            weighted.setdefault("vertices", number)
        if kind.startswith(("c", "#", "%")) or kind in ("n", "v", "d", "x"):
            continue  # comments, and weights or other vertex data
        if kind == "p" and vertices is None:
            size, declared = _counts(file, number, fields, pace)
            vertices, header_line = numbered_from_one(file, size), number
            # With a cutwidth, a PACE file first lists the vertices in an order of that width.
            ordered = size if len(fields) == 5 else 0
        elif ordered and not fields:
            ordered -= 1
        elif vertices is None or not (pace or kind == "e"):
            cause = "the line 'p edge VERTICES EDGES'" if vertices is None else "an edge, 'e U V'"
            raise file.error(number, f"expected {cause}")
        else:
            fields = [kind, *fields] if pace else fields
            edges.append(_edge(file, number, fields, len(vertices)))
            if fields[2:] not in ([], ["1"]):
                weighted.setdefault("edges", number)
    if vertices is None:
        raise InputError(f"{file.name}: no line 'p edge VERTICES EDGES'")
    edges += later_edges
    if not counts_the_edges(declared, edges):
        raise file.error(header_line, f"declares {declared} edges but the file holds {len(edges)}")
    for what, number in weighted.items():
        warn_of_weights(file, number, what)
    return Graph(vertices, edges)


def _counts(file: TextFile, number: int, fields: list[str], pace: bool) -> tuple[int, int]:
    """The numbers of vertices and edges on the line that starts with p."""
    line = " ".join(fields)
    if pace and (sides := re.fullmatch(rf"ocr ([0-9]{{1,9}}) {COUNTS}( \d+)?", line)):
        return int(sides[1]) + int(sides[2]), int(sides[3])
    if not (header := re.fullmatch(f"{'[a-z]+' if pace else GRAPHS} {COUNTS}", line)):
        raise file.error(number, "expected 'p edge VERTICES EDGES' or 'p col ...'")
    if not re.fullmatch(f"{GRAPHS}|{PACE_GRAPHS}", fields[0]):
        file.warn(
            number, f"'p {fields[0]}' names no known kind of graph; each line is read as an edge"
        )
    return int(header[1]), int(header[2])


def _head_and_edges(file: TextFile, pace: bool) -> tuple[TextFile, list[tuple[int, int]]]:
    """A long file's head and the edges after it, if all are valid; else the whole file."""
    head, columns = split_head(file)
    size = re.search(r"(?m)^p +\w+ +(\d{1,9}) ", head.text) if columns else None
    if not size or (not pace and set(columns.pop(0)) != {"e"}) or len(columns) != 2:
        return file, []
    indices, names = factorised(columns)
    if not all(_is_vertex_number(name) and 0 < int(name) <= int(size[1]) for name in names):
        return file, []
    return head, list(zip(*np.array(list(map(int, names)), object)[indices].tolist(), strict=True))


def _is_vertex_number(field: str) -> bool:
    return field.isdecimal() and len(field) < 10


def _edge(file: TextFile, number: int, fields: list[str], size: int) -> tuple[int, int]:
    if len(fields) not in (2, 3) or not all(map(_is_vertex_number, fields[:2])):
        raise file.error(number, "expected two vertex numbers")
    edge = int(fields[0]), int(fields[1])
    if not 1 <= min(edge) <= max(edge) <= size:
        raise file.error(number, f"vertices are numbered from 1 to {size}")
    return edge


def is_binary(file: TextFile) -> bool:
    opening = re.match(BINARY_OPENING + rb"[cp][ \n]", file.data)
    is_named = file.name.lower().endswith((".clq.b", ".col.b"))
    return is_named or bool(opening and re.search(rb"(?m)^p ", file.data[: int(opening[1]) + 10]))


def read_binary_dimacs(file: TextFile) -> Graph:
    """The graph in a binary DIMACS file.

    It has the preamble's length, the preamble, and row i of the lower triangle in i // 8 + 1 bytes.
    """
    if not (opening := re.match(BINARY_OPENING, file.data)):
        raise file.error(1, "expected the length of the preamble, as in a binary DIMACS file")
    start = opening.end() + int(opening[1])
    lines = file.data[opening.end() : start].decode("latin-1")
    preamble = " ".join(lines.replace("\n", " | ").split())
    if not (header := re.search(rf"(?:^|\| )p {GRAPHS} {COUNTS}", preamble)):
        raise InputError(f"{file.name}: no line 'p edge VERTICES EDGES' in the preamble")
    size, declared = int(header[1]), int(header[2])
    whole, rest = divmod(size, 8)
    if (length := 4 * whole * (whole + 1) + rest * (whole + 1)) != len(file.data) - start:
        held = max(len(file.data) - start, 0)
        raise InputError(f"{file.name}: {size} vertices take {length} bytes, but it holds {held}")
    bits = np.unpackbits(np.frombuffer(file.data, np.uint8, offset=start))
    edges = []
    for row in range(size):
        edges += [(column + 1, row + 1) for column in np.flatnonzero(bits[: row + 1]).tolist()]
        bits = bits[8 * (row // 8 + 1) :]
    if declared not in (len(edges), 2 * len(edges)):
        raise InputError(f"{file.name}: declares {declared} edges but holds {len(edges)}")
    return Graph(numbered_from_one(file, size), edges)


def format_dimacs(size: int, edges: list[list[int]], comments: list[str]) -> str:
    """The text of a DIMACS file, for edges whose vertices count from 0."""
    lines = [*(f"c {comment}" for comment in comments), f"p edge {size} {len(edges)}"]
    return "\n".join(lines + [f"e {u + 1} {v + 1}" for u, v in edges]) + "\n"
