"""`seqopt export`."""

from pathlib import Path
from typing import Annotated

from seqopt.cli import options as shared
from seqopt.cli.groups import with_groups
from seqopt.cli.options import option
from seqopt.cli.outputs import prepare_outputs
from seqopt.cli.own_solvers import Plugins, load_plugins
from seqopt.cli.terminal import remark


@with_groups
def export(
    inputs: shared.Inputs,
    question: shared.Question,
    reading: shared.Reading,
    method: Annotated[str, option("--method", "-m", help="A formulation.", metavar="NAME")],
    output: Annotated[Path, option("--output", "-o", help="MODEL.lp or MODEL.mps.")],
    minimize: Annotated[
        bool, option("--minimize", help="Negate the objective, for MPS readers without OBJSENSE.")
    ] = False,
    max_size: shared.MaxSize = None,
    plugins: Plugins = None,
) -> None:
    """Write a formulation as an LP or MPS file."""
    from seqopt import api

    prepare_outputs(inputs, output)
    load_plugins(plugins)
    instance = reading.instance(inputs, question)
    size = api.export(instance, method, output, minimize=minimize, max_size=max_size)
    remark(f"wrote {output}: {size.summary()}")
