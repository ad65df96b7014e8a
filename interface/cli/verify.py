"""`seqopt verify`."""

from pathlib import Path
from typing import Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.options import option
from seqopt.cli.outputs import OutputOptions
from seqopt.cli.registered_flags import ProblemOptions
from seqopt.runtime.errors import InputError, InvalidSolutionError
from seqopt.views.symbols import printable


def verify(
    inputs: Annotated[
        list[str],
        typer.Argument(
            metavar="INSTANCE.json RESULT.json",
            help="The instance may also be given as for `solve`: PROBLEM [FILE]...",
        ),
    ],
    question: ProblemOptions,
    reading: shared.InputOptions,
    answer: OutputOptions,
    certificate: Annotated[
        Path | None, option(help="Check this certificate, and solve again only if it falls short.")
    ] = None,
    time_limit: shared.TimeLimit = 60.0,
    threads: shared.Threads = None,
) -> None:
    """Check anyone's result: its witness, its objective and its claims. Exits 1 if one is wrong."""
    from seqopt.instances.core.loading import load_result
    from seqopt.solvers.checking.verify import verify as run_verify

    if len(inputs) < 2:
        raise InputError("verify takes an instance and a result: INSTANCE.json RESULT.json")
    answer.prepare([*inputs, str(certificate)] if certificate else inputs)
    instance = reading.instance(inputs[:-1], question)
    result = load_result(inputs[-1])
    verification = run_verify(
        instance, result, time_limit=time_limit, threads=threads, certificate=certificate
    )
    verdict = f"{'valid' if verification else 'INVALID'}: {printable(verification.message)}"
    if reading.described:
        verdict += f"\ninput: {printable(reading.described)}"
    answer.give(verification.to_json, lambda: print(verdict))
    if not verification:
        raise typer.Exit(InvalidSolutionError.exit_code)
