"""Graphs as node-link JSON, which networkx and D3 write.

D3 and early versions of networkx give an edge's ends by position, which networkx now reads as ids.
"""

import json
from typing import Any

from seqopt.instances.files.graphs.graph import Graph, warn_of_directions, warn_of_weights
from seqopt.instances.files.text import TextFile
from seqopt.runtime.errors import InputError


def read_node_link(file: TextFile) -> Graph:
    document = _document(file)
    nodes, links = document.get("nodes"), document.get("links", document.get("edges"))
    if not isinstance(nodes, list) or not isinstance(links, list):
        cause = 'it needs a list of "nodes", and one of "links" or "edges"'
        raise _invalid(file, f"{cause}; networkx.node_link_data writes them")
    vertices = [_name(file, _id(node, place)) for place, node in enumerate(nodes)]
    if len(set(vertices)) < len(vertices):
        raise _invalid(file, "two nodes have the same id")
    edges = [_ends(file, link, place) for place, link in enumerate(links, 1)]
    if document.get("directed"):
        warn_of_directions(file)
    for items, what in [(links, "edges"), (nodes, "vertices")]:
        if any(isinstance(item, dict) and item.get("weight", 1) != 1 for item in items):
            warn_of_weights(file, None, what)
    return Graph(vertices, _by_id_or_position(file, vertices, edges))


def _invalid(file: TextFile, cause: str) -> InputError:
    return InputError(f"{file.name} is not a graph in node-link JSON: {cause}")


def _document(file: TextFile) -> dict[str, Any]:
    try:
        document = json.loads(file.text)
    except (RecursionError, ValueError) as error:
        raise _invalid(file, str(error)) from None
    if not isinstance(document, dict):
        raise _invalid(file, "it is not a JSON object")
    return document


def _id(node: Any, default: int | None) -> Any:
    return node.get("id", node.get("name", default)) if isinstance(node, dict) else node


def _name(file: TextFile, value: Any, depth: int = 0) -> Any:
    """The vertex that a JSON value names. networkx writes a tuple as a list."""
    if isinstance(value, list) and depth < 20:
        return tuple(_name(file, part, depth + 1) for part in value)
    if not isinstance(value, str | int | float):
        raise _invalid(file, "a node's id must be a string, a number or a list of them")
    return value


def _ends(file: TextFile, link: Any, place: int) -> tuple[Any, Any]:
    if not isinstance(link, dict) or not {"source", "target"} <= link.keys():
        raise _invalid(file, f'edge {place} has no "source" and "target"')
    # D3's layouts replace each end by the whole node.
    return _name(file, _id(link["source"], None)), _name(file, _id(link["target"], None))


def _by_id_or_position(file: TextFile, vertices: list[Any], edges: list[Any]) -> list[Any]:
    known, ends = set(vertices), [end for edge in edges for end in edge]
    if not (strays := [end for end in ends if end not in known]):
        return edges
    if not all(isinstance(end, int) and 0 <= end < len(vertices) for end in ends):
        raise _invalid(file, f"an edge ends at {strays[0]!r}, which is not among the nodes")
    if len(strays) < len(ends):
        file.warn(None, f"no node has the id {strays[0]}, so the ends are read as positions from 0")
    return [(vertices[u], vertices[v]) for u, v in edges]
