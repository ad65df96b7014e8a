"""`seqopt export`."""

from pathlib import Path
from typing import Annotated

from seqopt.cli import options as shared
from seqopt.cli.options import option
from seqopt.cli.outputs import prepare_outputs
from seqopt.cli.registered_flags import ProblemOptions
from seqopt.cli.terminal import remark
from seqopt.cli.writing import ModelStyle


def export(
    inputs: shared.Inputs,
    question: ProblemOptions,
    reading: shared.InputOptions,
    style: ModelStyle,
    output: Annotated[Path, option("--output", "-o", help="MODEL.lp, .mps, .cnf, .wcnf or .opb.")],
    method: Annotated[
        str | None,
        option("--method", "-m", help="A formulation; by default, the first.", metavar="NAME"),
    ] = None,
    max_size: shared.MaxSize = None,
) -> None:
    """Write a formulation as a file for a MIP, SAT, MaxSAT or pseudo-Boolean solver."""
    prepare_outputs(inputs, output)
    instance = reading.instance(inputs, question)
    if reading.described:
        remark(f"read {reading.described}")
    remark(f"wrote {output}, {style.write(instance, method, output, max_size)}")
