"""`seqopt compile`."""

import time
from typing import Annotated

import typer

from seqopt.cli.terminal import showing_progress


def compile_ahead(
    problems: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[PROBLEM ...]", help="Problems, recurrences or gamma. By default, all."
        ),
    ] = None,
) -> None:
    """Compile the kernels now, so that no later run waits for that."""
    from seqopt.built_in.compiling import compile_kernels

    began = time.monotonic()
    with showing_progress("problems"):
        folder = compile_kernels(problems or ())
    print(f"The kernels are in {folder}, after {time.monotonic() - began:.0f} s.")
