"""What every reader of graphs returns, and the warnings that they share."""

from typing import Any, NamedTuple

from seqopt.instances.files.text import TextFile
from seqopt.runtime.limits import UNUSED_VERTICES


class Graph(NamedTuple):
    vertices: list[Any]
    edges: list[Any]


def numbered_from_one(file: TextFile, count: int) -> list[int]:
    require_few_unused(file, count)
    return list(range(1, count + 1))


def require_few_unused(file: TextFile, declared: int) -> None:
    """Refuse far more vertices than bytes: each one with an edge takes a byte."""
    what = f"{file.name} declares {declared:,} vertices, and so"
    UNUSED_VERTICES.enforce(declared - len(file.data), what)


def warn_of_weights(file: TextFile, line: int | None, of: str = "edges") -> None:
    file.warn(line, f"the weights of the {of} are not used")


def warn_of_directions(file: TextFile) -> None:
    file.warn(None, "the graph is directed; an arc in either direction is read as an edge")


def warn_of_loops(file: TextFile, graph: Graph) -> None:
    if loops := [u for u, v in graph.edges if u == v]:
        file.warn(None, f"loops, such as the one at {loops[0]!r}, are not used")
