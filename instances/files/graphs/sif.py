"""Networks in Cytoscape's simple interaction format: a source, a type and any number of targets."""

import re
from collections.abc import Iterable
from itertools import islice

from seqopt.instances.files.columns import simplified
from seqopt.instances.files.graphs.graph import Graph, warn_of_weights
from seqopt.instances.files.graphs.lists import edge_columns, graph_of_rows
from seqopt.instances.files.tables import Row, is_number
from seqopt.instances.files.text import Line, TextFile

# The types of Cytoscape's manual, of its own exports, and of Pathway Commons.
USUAL_TYPES = (
    r"pp|pd|pr|rc|cr|gl|pm|mp|interacts([ -]with)?|activates|inhibits|in-complex-with"
    r"|controls-[a-z-]+|[a-z-]+-controlled-by|catalysis-precedes|chemical-affects"
    r"|neighbor-of|reacts-with|used-to-produce"
)
TYPE_HEADING = r"(interaction|relation(ship)?|edge)?(type)?"


def looks_like_sif(file: TextFile) -> bool:
    """Whether each of the first lines is a lone name, or has a usual type in its second field."""
    rows = [fields for _, fields in _rows(islice(file.lines(), 20))]
    linked = [fields for fields in rows if len(fields) > 1]
    is_typed = all(len(fields) > 2 and re.fullmatch(USUAL_TYPES, fields[1]) for fields in linked)
    return bool(linked) and is_typed


def is_comma_separated(file: TextFile) -> bool:
    """Whether most lines have a comma or a semicolon and none has a tab, as in a CSV file."""
    lines = [line for _, line in islice(file.lines(), 1000)]
    marked = sum("," in line or ";" in line for line in lines)
    return 2 * marked > len(lines) and not any("\t" in line for line in lines)


def read_sif(file: TextFile) -> Graph:
    if is_comma_separated(file):
        file.warn(None, "commas do not separate names in SIF; for a table, use --columns 1,3")
    rows = _below_any_header(file, _rows(file.lines()))
    for number, fields in rows:
        if len(fields) == 2:
            cause = "expected a source, a type of interaction and targets, as in a SIF file"
            raise file.error(number, f"{cause}; for two names on each line, use --format edges")
    linked = [fields for _, fields in rows if len(fields) > 2]
    if _ends_in_weights(linked) and min(map(len, linked)) == 3:
        file.warn(None, "the numbers are read as targets; if they are weights, use --columns 1,2")
    elif _ends_in_weights(linked):
        warn_of_weights(file, None)
        rows = [(number, fields[:-1] or fields) for number, fields in rows]
    return graph_of_rows(file, [[fields[0], *fields[2:]] for _, fields in rows])


def _rows(lines: Iterable[Line]) -> list[Row]:
    """Fields are split at tabs if the file has any, so that names may hold spaces."""
    filled = [(number, line.strip()) for number, line in lines if not re.match(r"\s*#+\s", line)]
    types = {line.split("\t")[1].strip() for _, line in filled if "\t" in line}
    rows = []
    for number, line in filled:
        words = re.findall(r'"[^"]*"|\S+', line)
        is_typed_by_spaces = "\t" not in line and len(words) > 2 and words[1] in types
        fields = line.split("\t") if types and not is_typed_by_spaces else words
        rows.append((number, [field.strip().strip('"') for field in fields if field.strip()]))
    return rows


def _below_any_header(file: TextFile, rows: list[Row]) -> list[Row]:
    """The format has no header. Where a table has one, its further columns are not targets."""
    headings = simplified(rows[0][1]) if rows else []
    if len(headings) < 3 or not re.fullmatch(TYPE_HEADING, headings[1]):
        return rows
    if headings[0] != "participanta" and not edge_columns([headings[0], "", headings[2]]):
        return rows
    if len(headings) > 3:
        file.warn(rows[0][0], "the columns after the third are not used")
    # Pathway Commons describes the vertices in a second table.
    end = next((k for k, (_, fields) in enumerate(rows) if fields[0] == "PARTICIPANT"), len(rows))
    return [(number, fields[:3]) for number, fields in rows[1:end]]


def _ends_in_weights(rows: list[list[str]]) -> bool:
    """Whether every row ends in a number that cannot well be a name."""
    if not rows or not all(is_number(fields[-1]) for fields in rows):
        return False
    are_whole = all(fields[-1].isdecimal() for fields in rows)
    return not are_whole or not any(is_number(fields[0]) for fields in rows)
