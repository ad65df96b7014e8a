"""Labelled DAGs as text: one edge on each line, as FROM TO LABEL."""

from seqopt.instances.files import tables
from seqopt.instances.files.columns import Table, find_table, named_columns, picked, simplified
from seqopt.instances.files.graphs.lists import edge_columns, warn_of_odd_numbers
from seqopt.instances.files.graphs.lookalikes import refuse_unless_rows_of_three
from seqopt.instances.files.source import Source
from seqopt.instances.files.text import TextFile
from seqopt.instances.graphs.dag import layers_of
from seqopt.instances.values.names import numbers_if_all_are
from seqopt.runtime.errors import InputError

Edge = tuple[str, str, str]


def looks_like_dag(source: Source) -> bool:
    by_name = source.format == "auto" and any(file.suffix == ".dag" for file in source.texts)
    return by_name or source.format == "dag"


def read_dag(source: Source) -> list[Edge]:
    file = source.only_file("a graph")
    if source.format == "auto":
        refuse_unless_rows_of_three(file, "give FROM TO LABEL on each line", "dag")
    table = Table(None, lines := tables.tuples(file))
    if source.columns or _has_header(lines):
        table = find_table(file, lines, source, _columns, width=3)
    places = named_columns(file, table, source) or _columns(simplified(table.header or ()))
    edges: list[Edge] = []
    for number, fields in picked(file, table, places, 3) if places else table.rows:
        if len(fields) != 3:
            raise file.error(number, f"expected FROM TO LABEL, but found {len(fields)} fields")
        if fields[1] in ("->", "--"):
            raise file.error(number, f"expected FROM TO LABEL, but found {fields[1]!r}, as in DOT")
        edges.append((fields[0], fields[1], fields[2]))
    if not edges:
        raise InputError(f"{file.name} holds no edges")
    edges = _with_plain_numbers(file, edges)
    try:
        layers_of(edges)
    except InputError as error:
        raise InputError(f"{file.name}: {error}") from None
    source.note_format(file, "a list of labelled edges")
    return edges


def _has_header(lines: list[tables.Row]) -> bool:
    """Whether the first row that is too wide for a title has the headings of edges."""
    first = next((fields for _, fields in lines if len(fields) > 2), [])
    return bool(_columns(simplified(first)))


def _with_plain_numbers(file: TextFile, edges: list[Edge]) -> list[Edge]:
    """The edges with 1 for a vertex 1.0, which pandas may write in one column only."""
    ends = numbers_if_all_are([[u, v] for u, v, _ in edges])
    warn_of_odd_numbers(file, list(dict.fromkeys(end for pair in ends for end in pair)), "vertices")
    return [(str(u), str(v), label) for (u, v), (*_, label) in zip(ends, edges, strict=True)]


def _columns(headings: list[str]) -> list[int] | None:
    """The places of the two ends and the label, or None if these are no such headings."""
    if "label" not in headings:
        return None
    label = headings.index("label")
    others = [k for k, heading in enumerate(headings) if k != label and heading]
    ends = edge_columns(headings) or (others if label == len(headings) - 1 else [])
    return [*ends, label] if len(ends) == 2 else None
