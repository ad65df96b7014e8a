"""`seqopt methods`."""

import json
from itertools import groupby
from typing import Annotated, Any

import typer
from rich.table import Table

from seqopt.cli.outputs import Json
from seqopt.cli.terminal import console, print_json


def methods(
    problem: Annotated[str | None, typer.Argument(help="By default, all problems.")] = None,
    as_json: Json = False,
) -> None:
    """List the methods, and the back ends that can run each formulation."""
    from seqopt.instances.core.problem import find_problem
    from seqopt.solvers.backends.table import BACKENDS
    from seqopt.solvers.engine.table import methods as describe_methods

    listed = describe_methods(problem)
    if as_json:
        print_json(json.dumps(listed, indent=2))
        return
    out = console()
    for name, own in groupby(listed, lambda method: method["problem"]):
        out.print(name, style="bold cyan")
        out.print(_table(list(own)))
        if formats := [kind for kind in find_problem(name).formats if kind != "auto"]:
            out.print(f"Values of --format: {', '.join(formats)}", style="dim")
        out.print()
    out.print("Run a formulation as NAME@BACKEND. The back ends:")
    for backend in BACKENDS.values():
        remark = " (only where it is named)" if backend.on_request else ""
        said = backend.summary + remark if backend.installed else backend.missing()
        out.print(f"  {backend.name:<6} {said}")


def _table(listed: list[dict[str, Any]]) -> Table:
    """One row for each algorithm, and one for each formulation with all its back ends."""
    headings = "method", "back ends", "what it is", "rests on", "size limit"
    table = Table(*headings, box=None, pad_edge=False)
    table.columns[0].no_wrap = table.columns[1].no_wrap = True
    for name, group in groupby(listed, lambda method: method["formulation"] or method["name"]):
        variants = list(group)
        first = variants[0]
        summary = first["summary"]
        if not first["exact"]:
            summary += " (not exact)"
        if first["uses_dp"]:
            summary += " (uses a DP)"
        parts = [p for p in first["rests_on"] if all(p in v["rests_on"] for v in variants)]
        if parts != first["rests_on"]:
            parts.append("its solver")
        backends = " ".join(variant["backend"] or "" for variant in variants)
        table.add_row(name, backends, summary, ", ".join(parts), first["limit"])
    return table
