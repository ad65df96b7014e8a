"""The formats of graphs that networkx and SciPy read for us."""

import io
import re
import shlex
import warnings
from typing import Any

from seqopt.instances.files.graphs.graph import (
    Graph,
    numbered_from_one,
    require_few_unused,
    warn_of_directions,
    warn_of_weights,
)
from seqopt.instances.files.text import TextFile
from seqopt.instances.values.names import numbers_if_all_are
from seqopt.runtime.errors import InputError, SeqoptWarning

TITLES = {
    "graphml": "GraphML",
    "gexf": "GEXF",
    "gml": "GML",
    "pajek": "Pajek",
    "graph6": "graph6",
    "sparse6": "sparse6",
    "matrix-market": "Matrix Market",
}


def read_by_library(file: TextFile, kind: str) -> Graph:
    text = file.text.strip() + "\n"
    if kind == "pajek" and (declared := re.search(r"(?i)\*vertices\s+(\d{1,99})", text)):
        require_few_unused(file, int(declared[1]))
    try:
        with warnings.catch_warnings():
            for theirs in (DeprecationWarning, FutureWarning, RuntimeWarning):
                warnings.simplefilter("ignore", theirs)
            if kind == "matrix-market":
                return _matrix_market(file, text)
            return _of_networkx(file, _parsed(text, kind))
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

    if kind == "graphml":
        return networkx.parse_graphml(_safe_xml(text))
    if kind == "gexf":
        return networkx.read_gexf(io.BytesIO(_safe_xml(text).encode()))
    if kind == "gml":  # by ids, since labels may be missing or repeated
        return networkx.parse_gml(_as_multigraph(text), label=None)
    if kind == "pajek":
        return _pajek(text)
    if (code := _graph6_code(text)).startswith(b":"):
        return networkx.from_sparse6_bytes(code)
    return networkx.from_graph6_bytes(code)


def _as_multigraph(gml: str) -> str:
    """The text as an ASCII multigraph, so that edges may repeat."""
    gml = re.sub(r"(?m)^\s*multigraph\s+[01]\s*$", "", gml)
    gml = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", gml, count=1)
    return gml.encode("ascii", "xmlcharrefreplace").decode()


def _pajek(text: str) -> Any:
    """Read Pajek by vertex numbers, since networkx merges equal labels."""
    import networkx

    lines = [line.strip() for line in text.splitlines() if line.strip()[:1] not in ("", "%")]
    sections = [k for k, line in enumerate(lines) if line.startswith("*")]
    start = next(k for k in sections if lines[k].lower().startswith("*vertices"))
    end = next((k for k in sections if k > start), len(lines))
    for line in (lines[k] for k in sections if k > start):
        if line.lower().split()[0] not in ("*edges", "*arcs"):
            raise ValueError(f"only *Edges and *Arcs can be read, not {line.split()[0]}")
    count = int(lines[start].split()[1])
    links = [line for line in lines[end:] if not line.startswith("*")]
    if any(len(line.split()) < 2 for line in links):
        raise ValueError("an edge has only one end")
    is_directed = any(
        lines[k].lower().startswith("*arcs") and k + 1 < len(lines) and k + 1 not in sections
        for k in sections
    )
    numbers = [f"{k} {k}" for k in range(1, count + 1)]
    graph = networkx.parse_pajek(
        [f"*vertices {count}", *numbers, "*arcs" if is_directed else "*edges", *links]
    )
    if len(graph) != count:
        raise ValueError(f"vertices are numbered from 1 to {count}")
    for number, *label in map(shlex.split, lines[start + 1 : end]):
        graph.nodes[number]["label"] = label[0] if label else number
    return graph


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
    (names,) = numbers_if_all_are([list(map(str, _names(graph)))])
    name_of = dict(zip(graph, names, strict=True))
    return Graph(names, [(name_of[u], name_of[v]) for u, v in graph.edges()])


def _names(graph: Any) -> list[Any]:
    """The vertices' labels or names, if each has its own; otherwise their ids."""
    for attribute in ("label", "name"):
        names = [name for _, name in graph.nodes(data=attribute)]
        if None not in names and len(set(map(str, names))) == len(names):
            return names
    return list(graph)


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
    body = "\n".join(["%%" + banner.lstrip("%"), *lines, ""])
    matrix = sparse.csr_array(matrices.mmread(io.BytesIO(body.encode())))
    if (matrix.data != 1).any():
        file.warn(None, "each entry other than 0 is read as an edge, and its value is not used")
    adjacent = matrix != 0
    is_triangular = not (sparse.tril(adjacent, -1).nnz and sparse.triu(adjacent, 1).nnz)
    if (adjacent != adjacent.T).nnz and not is_triangular:
        warn_of_directions(file)
    u, v = sparse.triu(adjacent + adjacent.T).nonzero()
    return Graph(vertices, list(zip((u + 1).tolist(), (v + 1).tolist(), strict=True)))
