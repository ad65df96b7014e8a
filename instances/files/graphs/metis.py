"""Graphs in the format of METIS: a line of counts, and then each vertex's neighbours."""

import re

from seqopt.instances.files.graphs.graph import (
    Graph,
    numbered_from_one,
    warn_of_directions,
    warn_of_weights,
)
from seqopt.instances.files.text import TextFile

HEADER = r"(\d{1,9})\s+(\d{1,15})(?:\s+([01]{1,3})(?:\s+(\d{1,3}))?)?"


def read_metis(file: TextFile) -> Graph:
    numbered = enumerate(map(str.strip, file.text.split("\n")), 1)
    lines = [(number, line) for number, line in numbered if not line.startswith("%")]
    start = next((k for k, (_, line) in enumerate(lines) if line), 0)
    (first, opening), *lines = lines[start:] or [(1, "")]
    if not (header := re.fullmatch(HEADER, opening)):
        raise file.error(first, "expected the numbers of vertices and edges, as in a METIS file")
    count, declared = int(header[1]), int(header[2])
    has_size, has_weight, has_edge_weights = map(int, (header[3] or "").zfill(3))
    skipped = has_size + has_weight * int(header[4] or 1)
    filled = [(number, line) for number, line in lines if line]
    # A blank line is a vertex with no neighbours, unless the other lines are enough.
    rows = filled if len(filled) >= count else lines[:count]
    if len(filled) > count or any(line for _, line in lines[count:] if len(filled) < count):
        raise file.error(first, f"declares {count} vertices, but the METIS file has more lines")
    arcs = set()
    for vertex, (number, line) in enumerate(rows, 1):
        fields = line.split()
        if not all(re.fullmatch(r"[0-9]{1,18}", field) for field in fields):
            raise file.error(number, "expected whole numbers, as in a METIS file")
        for neighbour in map(int, fields[skipped :: 1 + has_edge_weights]):
            if not 1 <= neighbour <= count or neighbour == vertex:
                raise file.error(number, f"in a METIS file, a neighbour is another of 1 to {count}")
            arcs.add((vertex, neighbour))
    if header[3] == "0" and 0 < declared == len(arcs):  # PACE's directed graphs count arcs
        warn_of_directions(file)
        return Graph(numbered_from_one(file, count), sorted(arcs))
    for u, v in arcs:
        if (v, u) not in arcs:
            cause = f"METIS vertex {u} lists {v}, but {v} does not list {u}"
            raise file.error(rows[u - 1][0], cause)
    if len(arcs) != 2 * declared:
        cause = f"declares {declared} edges but the METIS file has {len(arcs) // 2}"
        raise file.error(first, cause)
    if skipped or has_edge_weights:
        warn_of_weights(file, first, "vertices" if skipped else "edges")
    return Graph(numbered_from_one(file, count), sorted(arc for arc in arcs if arc[0] < arc[1]))
