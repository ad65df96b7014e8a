"""What every reader of graphs returns, and the checks and warnings that they share."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from seqopt.instances.files.text import TextFile
from seqopt.instances.values.names import numbers_if_all_are
from seqopt.runtime.limits import UNUSED_VERTICES


class Graph(NamedTuple):
    vertices: list[Any]
    edges: list[Any]


def labelled(ids: list[Any], edges: Iterable[Any], *labellings: Mapping[Any, Any]) -> Graph:
    """The graph under the first labelling that gives each vertex its own name, or else by ids."""
    names = list(map(str, ids))
    for labels in [*([labelling.get(v) for v in ids] for labelling in labellings), ids]:
        (written,) = numbers_if_all_are([list(map(str, labels))])
        if None not in labels and len(set(written)) == len(ids):
            names = written
            break
    name_of = dict(zip(ids, names, strict=True))
    return Graph(names, [(name_of[u], name_of[v]) for u, v in edges])


def numbered_from_one(file: TextFile, count: int) -> list[int]:
    """The vertices 1 to count. Far more than bytes are refused: each with an edge takes a byte."""
    UNUSED_VERTICES.enforce(
        count - len(file.data), f"{file.name} declares {count:,} vertices, and so"
    )
    return list(range(1, count + 1))


def counts_the_edges(declared: int, edges: list[Any]) -> bool:
    """Published files count each edge once or twice, and list it once or twice."""
    return declared == len(edges) or declared / max(len(set(map(frozenset, edges))), 1) in (1, 2)


def compare_edge_count(file: TextFile, line: int, declared: int, edges: list[Any]) -> None:
    """Refuse a file with fewer edges than it declares, and warn of one with more."""
    if counts_the_edges(declared, edges):
        return
    if declared > len(edges):
        cause = f"declares {declared} edges but the file holds {len(edges)}"
        raise file.error(line, f"{cause}; if it is not cut short, correct the count")
    warn_of_count(file, line, "edges", declared, len(edges))


def warn_of_count(file: TextFile, line: int | None, what: str, declared: int, found: int) -> None:
    if declared != found:
        file.warn(line, f"declares {declared} {what} but the file holds {found}")


def warn_of_weights(file: TextFile, line: int | None, of: str = "edges") -> None:
    file.warn(line, f"the weights of the {of} are not used")


def warn_of_directions(file: TextFile) -> None:
    file.warn(None, "the graph is directed; an arc in either direction is read as an edge")


def warn_of_loops(file: TextFile, graph: Graph) -> None:
    if loops := [u for u, v in graph.edges if u == v]:
        file.warn(None, f"loops, such as the one at {loops[0]!r}, are not used")
