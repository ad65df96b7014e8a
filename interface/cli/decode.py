"""`seqopt decode`."""

from pathlib import Path
from typing import Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.declared import Question
from seqopt.cli.options import option
from seqopt.cli.outputs import Answer
from seqopt.cli.solve import deliver
from seqopt.cli.terminal import INTERRUPTED
from seqopt.runtime.errors import InputError, Interrupted


def decode(
    inputs: Annotated[
        list[str],
        typer.Argument(
            metavar="INSTANCE.json MODEL OUTPUT",
            help="The instance may also be given as for `export`. The output may be -, for stdin.",
        ),
    ],
    question: Question,
    reading: shared.Reading,
    answer: Answer,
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
    answer.prepare(inputs)
    answer.opens_with(reading)
    *described, model, output = inputs
    instance = reading.instance(described, question)
    try:
        result = run_decode(
            instance,
            model,
            output,
            proof=proof,
            time_limit=time_limit,
            threads=threads,
            max_size=max_size,
        )
    except Interrupted as interruption:
        deliver(instance, interruption.result, answer, save=False)
        raise typer.Exit(INTERRUPTED) from None
    deliver(instance, result, answer)
