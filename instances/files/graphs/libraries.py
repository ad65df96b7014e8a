"""The formats of graphs that networkx and SciPy read for us."""

import io
import re
import warnings
from typing import Any

from seqopt.instances.files.graphs.graph import (
    Graph,
    labelled,
    numbered_from_one,
    warn_of_count,
    warn_of_directions,
    warn_of_weights,
)
from seqopt.instances.files.text import TextFile
from seqopt.runtime.errors import InputError, SeqoptWarning

TITLES = {
    "gexf": "GEXF",
    "gml": "GML",
    "graph6": "graph6",
    "sparse6": "sparse6",
    "matrix-market": "Matrix Market",
}


def read_by_library(file: TextFile, kind: str) -> Graph:
    text = file.text.strip() + "\n"
    try:
        with warnings.catch_warnings():
            for theirs in (DeprecationWarning, FutureWarning, RuntimeWarning):
                warnings.simplefilter("ignore", theirs)
            if kind == "matrix-market":
                return _matrix_market(file, text)
            graph = _of_networkx(file, _parsed(text, kind))
            if kind == "gexf":
                _compare_gexf_counts(file)
            return graph
    except (InputError, MemoryError, SeqoptWarning):
        raise
    except Exception as error:  # the parsers raise all kinds
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise InputError(f"{file.name} is not valid {TITLES[kind]}: {cause}") from None


def _safe_xml(text: str) -> str:
    """The text, if it has one graph and no entities to expand or fetch."""
    if re.search(r"<!ENTITY|<!DOCTYPE[^>]*\[", text):
        raise ValueError("it declares XML entities, which seqopt does not expand")
    if len(re.findall(r"<graph[\s>]", text)) > 1:
        raise ValueError("it holds several graphs; save one alone")
    return re.sub(r"^<\?xml[^>]*\?>", "", text)  # the text has been decoded already


def _parsed(text: str, kind: str) -> Any:
    """The text as a networkx graph."""
    import networkx

    if kind == "gexf":
        return networkx.read_gexf(io.BytesIO(_safe_xml(text).encode()))
    if kind == "gml":  # by ids, since labels may be missing or repeated
        return networkx.parse_gml(_as_multigraph(text), label=None)
    if (code := _graph6_code(text)).startswith(b":"):
        return networkx.from_sparse6_bytes(code)
    return networkx.from_graph6_bytes(code)


def _as_multigraph(gml: str) -> str:
    """The text as an ASCII multigraph, so that edges may repeat."""
    gml = re.sub(r"(?m)^\s*multigraph\s+[01]\s*$", "", gml)
    gml = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", gml, count=1)
    return gml.encode("ascii", "xmlcharrefreplace").decode()


def _compare_gexf_counts(file: TextFile) -> None:
    for tag in ("node", "edge"):
        counts = re.findall(rf"""<{tag}s\s+count=["']([0-9]{{1,18}})""", file.text)
        if counts and len(re.findall(rf"<{tag}s\b", file.text)) == 1:
            found = len(re.findall(rf"<{tag}\s", file.text))
            warn_of_count(file, None, f"{tag}s", int(counts[0]), found)


def _graph6_code(text: str) -> bytes:
    """The one graph in a graph6 or sparse6 file, without its header."""
    first, *others = text.split()
    if others:
        raise ValueError(f"it holds {len(others) + 1} graphs; save one line alone")
    code = re.sub(r"^>>\w+6<<", "", first).encode()
    if code.lstrip(b":").startswith(b"~~"):
        raise ValueError("it has more than 258,047 vertices")
    return code


def _of_networkx(file: TextFile, graph: Any) -> Graph:
    if graph.is_directed():
        warn_of_directions(file)
    if any(weight not in (None, 1) for *_, weight in graph.edges(data="weight")):
        warn_of_weights(file, None)
    if any(weight not in (None, 1) for _, weight in graph.nodes(data="weight")):
        warn_of_weights(file, None, "vertices")
    labels = (dict(graph.nodes(data=attribute)) for attribute in ("label", "name"))
    return labelled(list(graph), graph.edges(), *labels)


def _matrix_market(file: TextFile, text: str) -> Graph:
    from scipy import io as matrices
    from scipy import sparse

    banner, *lines = (line.strip() for line in text.splitlines() if line.strip())
    lines = [line for line in lines if not line.startswith("%")]
    rows, columns, *entries = map(int, lines[0].split())
    if rows != columns:
        raise ValueError(f"a graph's matrix is square, and this is {rows} by {columns}")
    vertices = numbered_from_one(file, rows)
    if (entries[0] if entries else rows * (rows - 1) // 2) > len(lines) - 1:
        raise ValueError("it has fewer entries than it declares")
    body = "\n".join(["%%" + " ".join(banner.lstrip("%").split()), *lines, ""])
    matrix = sparse.csr_array(matrices.mmread(io.BytesIO(body.encode())))
    if (matrix.data != 1).any():
        file.warn(None, "each entry other than 0 is read as an edge, and its value is not used")
    adjacent = matrix != 0
    is_triangular = not (sparse.tril(adjacent, -1).nnz and sparse.triu(adjacent, 1).nnz)
    if (adjacent != adjacent.T).nnz and not is_triangular:
        warn_of_directions(file)
    u, v = sparse.triu(adjacent + adjacent.T).nonzero()
    return Graph(vertices, list(zip((u + 1).tolist(), (v + 1).tolist(), strict=True)))
