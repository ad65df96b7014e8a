"""`seqopt reduce` and `seqopt lift`."""

from typing import Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.options import option
from seqopt.cli.outputs import OutputOptions
from seqopt.cli.registered_flags import ProblemOptions, ReductionOptions
from seqopt.cli.solve import deliver
from seqopt.cli.terminal import remark
from seqopt.cli.writing import (
    FormulationName,
    InstanceOutput,
    ModelStyle,
    deliver_instance,
    prepare_instance_output,
)


def reduce(
    inputs: shared.Inputs,
    question: ProblemOptions,
    choices: ReductionOptions,
    reading: shared.InputOptions,
    to: Annotated[str, option(help="The problem to reduce to.", metavar="PROBLEM")],
    style: ModelStyle,
    formulation: FormulationName = None,
    max_size: shared.MaxSize = None,
    output: InstanceOutput = None,
) -> None:
    """Turn an instance into one of another problem with the same answer."""
    from seqopt.hardness.reduce import reduce as run_reduce

    prepare_instance_output(inputs, output)
    instance = reading.instance(inputs, question, also_elsewhere=choices)
    reduced = run_reduce(instance, to, max_size=max_size, announce=remark, **choices)
    if reading.described:
        remark(f"read {reading.described}")
    deliver_instance(reduced, output, style, formulation)


def lift(
    reduced: Annotated[str, typer.Argument(metavar="REDUCED.json")],
    result: Annotated[str, typer.Argument(metavar="RESULT.json")],
    answer: OutputOptions,
    time_limit: shared.TimeLimit = 60.0,
    threads: shared.Threads = None,
) -> None:
    """Map a result for a reduced instance back to the problem that it came from."""
    from seqopt.instances.core.loading import load_instance, load_result
    from seqopt.solvers.checking.lift import lift as run_lift
    from seqopt.solvers.checking.lift import source_of

    answer.prepare([reduced, result])
    instance = load_instance(reduced)
    lifted = run_lift(instance, load_result(result), time_limit=time_limit, threads=threads)
    deliver(source_of(instance), lifted, answer)
