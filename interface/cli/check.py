"""`seqopt check`."""

import hashlib
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.groups import with_groups
from seqopt.cli.options import option
from seqopt.cli.terminal import INTERRUPTED, console, print_json, print_lines, remark, working
from seqopt.instances.errors import InputError, Interrupted, InvalidSolutionError, SolverError

if TYPE_CHECKING:
    from seqopt.solvers.agreement import Agreement


@with_groups
def check(
    inputs: shared.Inputs,
    question: shared.Question,
    reading: shared.Reading,
    methods: Annotated[
        list[str] | None, option("--method", "-m", help="Only these; repeat it.", metavar="NAME")
    ] = None,
    time_limit: shared.TimeLimit = 10.0,
    threads: shared.Threads = None,
    seed: shared.Seed = 0,
    max_size: shared.MaxSize = None,
    as_json: shared.Json = False,
    output: shared.Output = None,
    save: Annotated[
        Path | None, option(help="Where to save a counterexample; by default, a new file here.")
    ] = None,
    plugins: shared.Plugins = None,
) -> None:
    """Run every method that fits and compare them. Exits 1 on a contradiction."""
    from seqopt import api

    shared.prepare_outputs(inputs, output, save)
    shared.load_plugins(plugins)
    instance = reading.instance(inputs, question)
    try:
        with working() as progress:
            agreement = api.check(
                instance,
                methods and [name for names in methods for name in names.split(",")],
                time_limit=time_limit,
                threads=threads,
                seed=seed,
                max_size=max_size,
                save=save,
                progress=progress,
            )
    except Interrupted as interruption:
        _print(interruption.result, as_json)
        raise typer.Exit(INTERRUPTED) from None
    agreement = _with_counterexample_saved(agreement)
    _print(agreement, as_json)
    if output:
        agreement.save(output)
    if not agreement.agree:
        raise typer.Exit(InvalidSolutionError.exit_code)
    if agreement.failures:
        raise typer.Exit(SolverError.exit_code)


def _with_counterexample_saved(agreement: "Agreement") -> "Agreement":
    if agreement.counterexample is None or agreement.saved_to:
        return agreement
    # Named by content, so that it never replaces a different one.
    digest = hashlib.sha256(agreement.counterexample.to_json().encode()).hexdigest()[:8]
    path = Path(f"seqopt-disagreement-{digest}.json")
    try:
        agreement.counterexample.save(path)
    except InputError as error:
        remark(f"{error}; the counterexample is:\n{agreement.counterexample.to_json()}")
        return agreement
    return agreement.model_copy(update={"saved_to": path})


def _print(agreement: "Agreement", as_json: bool) -> None:
    from seqopt.views.report import agreement_notes, agreement_table

    if as_json:
        print_json(agreement.to_json())
    else:
        console().print(agreement_table(agreement), "")
        print_lines(agreement_notes(agreement))
