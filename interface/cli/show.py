"""`seqopt show`."""

import json
import os
import re
from typing import TYPE_CHECKING, Annotated, Any

import typer

from seqopt.cli import options as shared
from seqopt.cli.outputs import OutputOptions
from seqopt.cli.registered_flags import ProblemOptions
from seqopt.views.symbols import clipped, printable, spelled

if TYPE_CHECKING:
    from seqopt.instances.files.source import Source

MOST_SHOWN = 10  # items; enough to see how a file was read


def show(
    inputs: Annotated[
        list[str],
        typer.Argument(metavar="[PROBLEM] FILE", help="Without a problem: sequences, or a graph."),
    ],
    question: ProblemOptions,
    reading: shared.InputOptions,
    answer: OutputOptions,
) -> None:
    """Show how files are read: the format, the counts and the first items. Nothing is solved."""
    from seqopt.instances.core.problem import PROBLEMS
    from seqopt.instances.files.sequences import read_source
    from seqopt.instances.values.sequences import describe_lengths

    answer.prepare(inputs)
    names_a_problem = inputs[0] in PROBLEMS and not os.path.exists(inputs[0])
    source = reading.source(inputs[1:] if names_a_problem else inputs)
    items: list[tuple[str, Any]]
    if names_a_problem or source.is_instance_file or _is_a_graph(source):
        implied = None if source.is_instance_file else "clique"
        problem = inputs[0] if names_a_problem else implied
        instance = reading.instance_in(source, problem, question)
        summary, rows = f"{instance.problem}, {instance.summary()}", instance.rows()
        items = list(zip(getattr(instance, "names", None) or [], rows, strict=False))
        items = items if hasattr(instance, "strings") and items else [("", row) for row in rows]
    else:
        items = list(read_source(source))
        summary = describe_lengths([symbols for _, symbols in items])
    lines = [
        f"input        {source.description or 'the command line'}",
        f"holds        {summary}",
        "",
    ]
    width = max((len(clipped(name, 30)) for name, _ in items[:MOST_SHOWN]), default=0)
    for number, (name, row) in enumerate(items[:MOST_SHOWN], 1):
        lines.append(f"{number:>4}  {clipped(name, 30):<{width}}  {clipped(spelled(row, 80), 60)}")
    if len(items) > MOST_SHOWN:
        lines.append(f"      … and {len(items) - MOST_SHOWN:,} more")
    document = {
        "format": 1,
        "files": source.formats_read,
        "summary": summary,
        "count": len(items),
        "first": [{"name": name, "item": row} for name, row in items[:MOST_SHOWN]],
    }
    answer.give(
        lambda: json.dumps(document, default=str), lambda: print(*map(printable, lines), sep="\n")
    )


def _is_a_graph(source: "Source") -> bool:
    """Whether the file has a graph format, or else starts like a list of edges or a matrix."""
    from seqopt.instances.files import sequences
    from seqopt.instances.files.columns import simplified
    from seqopt.instances.files.graphs import lists, reading
    from seqopt.instances.files.graphs.recognition import graph_format

    if len(source.files) != 1 or source.tokens != "chars" or source.records:
        return False
    if source.format != "auto":
        return source.format in set(reading.FORMATS).difference(sequences.FORMATS)
    file = source.texts[0]
    if graph_format(file) or file.suffix in (".graph", ".adjlist", ".edgelist", ".edges"):
        return True
    rows = [re.split(r'[\s,;"]+', line.strip(' "')) for line in file.text[:5000].splitlines()[:10]]
    rows = [row for row in rows if row[0][:1] not in ("#", "%") and any(row)]
    if any(lists.edge_columns(simplified(row)) for row in rows):
        return True
    is_numeric = all(len(row) > 1 and all(map(str.isdecimal, row[1:])) for row in rows[1:])
    return is_numeric and len(rows) > 1 and not rows[0][0].startswith(">")
