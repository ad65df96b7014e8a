"""Networks from the KONECT collection: a header in comments, and then one edge on each line."""

import re

from seqopt.instances.files import tables
from seqopt.instances.files.bulk import split_head
from seqopt.instances.files.graphs.graph import (
    Graph,
    compare_edge_count,
    warn_of_count,
    warn_of_directions,
    warn_of_weights,
)
from seqopt.instances.files.graphs.lists import graph_of_rows
from seqopt.instances.files.text import TextFile

KIND = r"%[ \t]*(sym|asym|bip)\b[ \t,]*([\w-]*).*\n"
COUNTS = r"\s*%[ \t]*(\d{1,18})[ \t,]+(\d{1,18})(?:[ \t,]+(\d{1,18}))?[ \t,]*\n"


def read_konect(file: TextFile) -> Graph:
    if not (header := re.search(f"{KIND}(?:{COUNTS})?", file.text[:20_000].lower())):
        raise file.error(1, "expected '% sym', '% asym' or '% bip', as in a KONECT file")
    kind, weighting, edge_count, *sides = header.groups()
    graph, width = _edges(file)
    is_bipartite = kind == "bip"
    if edge_count:
        line = header.string.count("\n", 0, header.start(3)) + 1
        compare_edge_count(file, line, int(edge_count), graph.edges)
        _compare_vertex_counts(file, line, graph, sides if is_bipartite else sides[:1])
    if kind == "asym":
        warn_of_directions(file)
    if weighting == "dynamic":
        file.warn(None, "the times are not used, so edges that were later removed count too")
    elif width > 3:
        file.warn(None, "the weights and times of the edges are not used")
    elif width == 3:
        warn_of_weights(file, None)
    return _with_two_sides(graph) if is_bipartite else graph


def _edges(file: TextFile) -> tuple[Graph, int]:
    """The graph of the first two columns, and the number of columns."""
    head, rest = split_head(file)
    rows = tables.tuples(head)
    for number, fields in rows:
        if len(fields) < 2 or not all(field.isdecimal() for field in fields[:2]):
            raise file.error(number, "expected two vertex numbers, as in a KONECT file")
    graph = graph_of_rows(file, [fields[:2] for _, fields in rows], rest[:2])
    return graph, max(len(rest), *(len(fields) for _, fields in rows))


def _compare_vertex_counts(file: TextFile, line: int, graph: Graph, sides: list[str]) -> None:
    """Fewer vertices than declared are no fault, since isolated ones are not listed."""
    by_side = [set(side) for side in zip(*graph.edges, strict=True)] if len(sides) > 1 else []
    for declared, vertices in zip(sides, by_side or [set(graph.vertices)], strict=True):
        if declared and len(vertices) > int(declared):
            warn_of_count(file, line, "vertices", int(declared), len(vertices))


def _with_two_sides(graph: Graph) -> Graph:
    """Each side numbers its vertices from 1, so they are named L1, L2, ... and R1, R2, ..."""
    edges = [(f"L{u}", f"R{v}") for u, v in graph.edges]
    return Graph(list(dict.fromkeys(end for edge in edges for end in edge)), edges)
