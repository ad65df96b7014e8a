"""`seqopt solve`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.groups import with_groups
from seqopt.cli.options import option
from seqopt.cli.own_solvers import Plugins, load_plugins
from seqopt.cli.terminal import INTERRUPTED, console, print_json, print_lines, remark, working
from seqopt.instances.errors import InputError, Interrupted
from seqopt.instances.files.output import write_text

if TYPE_CHECKING:
    from seqopt.instances.base import Instance
    from seqopt.instances.result import Result

TREE_FORMATS = {".nwk": "to_newick", ".newick": "to_newick", ".dot": "to_dot", ".gv": "to_dot"}


@with_groups
def solve(
    inputs: shared.Inputs,
    question: shared.Question,
    reading: shared.Reading,
    method: Annotated[
        str, option("--method", "-m", help="An algorithm or FORMULATION@BACKEND.", metavar="NAME")
    ] = "auto",
    time_limit: shared.TimeLimit = None,
    threads: shared.Threads = None,
    seed: shared.Seed = 0,
    max_size: shared.MaxSize = None,
    epsilon: Annotated[
        float | None, option(help="Error allowed to an approximation.", metavar="E")
    ] = None,
    failure_probability: Annotated[
        float, option(help="The chance that colour-coding may miss a solution.", metavar="P")
    ] = 0.001,
    groups: Annotated[int, option(help="For triangle and below-two.", metavar="C")] = 2,
    window: Annotated[int | None, option(help="For windows.", metavar="B")] = None,
    warm_start: Annotated[
        Path | None, option(help="Start from this result.", metavar="RESULT.json")
    ] = None,
    log: Annotated[Path | None, option(help="Write the solver's log to this file.")] = None,
    as_json: shared.Json = False,
    output: shared.Output = None,
    plot: Annotated[Path | None, option(help="Draw the solution: .png, .svg or .pdf.")] = None,
    tree: Annotated[Path | None, option(help="Write a summary tree: .nwk or .dot.")] = None,
    save_instance: Annotated[
        Path | None, option(help="Write the instance: .json, .fa, .clq")
    ] = None,
    plugins: Plugins = None,
) -> None:
    """Solve an instance, with a checked witness."""
    from seqopt import api
    from seqopt.instances.files.pictures import picture_format

    shared.prepare_outputs(inputs, output, plot, log, tree, save_instance)
    if plot:
        picture_format(plot)
    load_plugins(plugins)
    instance = reading.instance(inputs, question)
    if tree and (instance.problem != "dsssp" or tree.suffix.lower() not in TREE_FORMATS):
        raise InputError("--tree is for dsssp, and takes a name that ends in .nwk or .dot")
    start = api.load_result(warm_start) if warm_start else None
    if save_instance:
        api.write_instance(instance, save_instance)
    try:
        with working() as progress:
            result = api.solve(
                instance,
                method,
                epsilon=epsilon,
                groups=groups,
                window=window,
                failure_probability=failure_probability,
                time_limit=time_limit,
                threads=threads,
                seed=seed,
                warm_start=start,
                log=log,
                max_size=max_size,
                progress=progress,
            )
    except Interrupted as interruption:
        # An empty answer must not replace an earlier result.
        found = interruption.result.solution is not None
        deliver(instance, interruption.result, as_json, output if found else None)
        raise typer.Exit(INTERRUPTED) from None
    deliver(instance, result, as_json, output)
    if tree and result.solution is not None:
        write_text(tree, getattr(result.solution, TREE_FORMATS[tree.suffix.lower()])())
    if plot and result.solution is None:
        remark(f"no solution to draw, so {plot} was not written")
    elif plot:
        api.plot(instance, result, plot)


def deliver(instance: "Instance", result: "Result", as_json: bool, output: Path | None) -> None:
    """Save the result and print it; neither is lost if the other fails."""
    from seqopt.views.report import result_lines

    try:
        if output:
            result.save(output)
    finally:
        if as_json:
            print_json(result.to_json())
        else:
            print_lines(result_lines(instance, result, min(console().width, 100)))
