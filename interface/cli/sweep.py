"""`seqopt sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.options import option
from seqopt.cli.outputs import OutputOptions, then_plotting
from seqopt.cli.terminal import showing_progress


def sweep(
    reading: shared.InputOptions,
    answer: OutputOptions,
    files: Annotated[list[str] | None, typer.Argument(help="As for `solve dsssp`.")] = None,
    node_costs: Annotated[
        str | None, option(help="By default, nine that suit the names.", metavar="2,5,10")
    ] = None,
    labels: Annotated[str | None, option(help="As for `solve`.", metavar="any|input")] = None,
    costs: Annotated[Path | None, option(help="A matrix of edit costs.")] = None,
    refinements: Annotated[int, option(help="Further solves, where the tree changes.")] = 8,
    time_limit: Annotated[float, option(help="For each solve.", metavar="SECONDS")] = 3,
    seed: shared.Seed = 0,
    threads: shared.Threads = None,
    plot: Annotated[Path | None, option(help="Draw the sweep: .png, .svg or .pdf.")] = None,
) -> None:
    """Choose a summary tree's node cost: show the ranges over which the tree keeps its shape."""
    from seqopt import api

    inputs = [name for k, name in enumerate(files or ()) if k or name != "dsssp"]
    answer.prepare(inputs, plot=plot, reading=reading)
    given = {name: value for name, value in [("labels", labels), ("costs", costs)] if value}
    instance = reading.instance_in(reading.source(inputs), "dsssp", {"node_cost": 1, **given})
    reading.described = reading.described.replace(", node cost 1", "")
    with showing_progress("solves"):
        found = api.sweep_node_cost(
            instance,  # type: ignore[arg-type]
            node_costs.split(",") if node_costs else None,
            refinements=refinements,
            time_limit=time_limit,
            threads=threads,
            seed=seed,
        )
    with then_plotting(api.plot_sweep, found, plot):
        answer.give(found.to_json, lambda: print(found))
