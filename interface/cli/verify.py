"""`seqopt verify`."""

from typing import Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.declared import Question
from seqopt.cli.outputs import Answer
from seqopt.runtime.errors import InputError, InvalidSolutionError


def verify(
    inputs: Annotated[
        list[str],
        typer.Argument(
            metavar="INSTANCE.json RESULT.json",
            help="The instance may also be given as for `solve`: PROBLEM [FILE]...",
        ),
    ],
    question: Question,
    reading: shared.Reading,
    answer: Answer,
    time_limit: shared.TimeLimit = 60.0,
    threads: shared.Threads = None,
) -> None:
    """Check anyone's result: its witness, its objective and its claims. Exits 1 if one is wrong."""
    from seqopt.instances.core.loading import load_result
    from seqopt.solvers.checking.verify import verify as run_verify
    from seqopt.views.symbols import printable

    if len(inputs) < 2:
        raise InputError("verify takes an instance and a result: INSTANCE.json RESULT.json")
    answer.prepare(inputs)
    instance = reading.instance(inputs[:-1], question)
    result = load_result(inputs[-1])
    verification = run_verify(instance, result, time_limit=time_limit, threads=threads)
    verdict = f"{'valid' if verification else 'INVALID'}: {printable(verification.message)}"
    if reading.described:
        verdict += f"\ninput: {printable(reading.described)}"
    answer.give(verification.to_json, lambda: print(verdict))
    if not verification:
        raise typer.Exit(InvalidSolutionError.exit_code)
