"""`seqopt decode`."""

from pathlib import Path
from typing import Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.options import option
from seqopt.cli.outputs import OutputOptions
from seqopt.cli.registered_flags import ProblemOptions
from seqopt.cli.solve import deliver
from seqopt.cli.terminal import on_ctrl_c
from seqopt.runtime.errors import InputError


def decode(
    inputs: Annotated[
        list[str],
        typer.Argument(
            metavar="INSTANCE.json MODEL OUTPUT",
            help="The instance may also be given as for `export`. The output may be -, for stdin.",
        ),
    ],
    question: ProblemOptions,
    reading: shared.InputOptions,
    answer: OutputOptions,
    proof: Annotated[
        Path | None, option(help='A DRAT proof of the solver\'s "no".', metavar="FILE")
    ] = None,
    time_limit: Annotated[
        float, option(help="For testing the solver's claim.", metavar="SECONDS")
    ] = 60.0,
    threads: shared.Threads = None,
    max_size: shared.MaxSize = None,
) -> None:
    """Turn an outside solver's output into a checked result. Exits 1 if the output is wrong."""
    from seqopt.solvers.exchange.decode import decode as run_decode

    if len(inputs) < 3:
        raise InputError("decode takes an instance, a model and an output: INSTANCE MODEL OUTPUT")
    answer.prepare(inputs, reading=reading)
    *described, model, output = inputs
    instance = reading.instance(described, question)
    with on_ctrl_c(lambda so_far: deliver(instance, so_far, answer, save=False)):
        result = run_decode(
            instance,
            model,
            output,
            proof=proof,
            time_limit=time_limit,
            threads=threads,
            max_size=max_size,
        )
    deliver(instance, result, answer)
