"""`seqopt check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.groups import with_groups
from seqopt.cli.options import option
from seqopt.cli.outputs import Answer
from seqopt.cli.own_solvers import OwnSolvers
from seqopt.cli.terminal import INTERRUPTED, console, print_lines, remark, working
from seqopt.instances.errors import InputError, Interrupted, InvalidSolutionError, SolverError

if TYPE_CHECKING:
    from seqopt.solvers.agreement import Agreement


@with_groups
def check(
    inputs: shared.Inputs,
    question: shared.Question,
    reading: shared.Reading,
    own: OwnSolvers,
    answer: Answer,
    methods: shared.Methods = None,
    time_limit: shared.TimeLimit = 10.0,
    threads: shared.Threads = None,
    seed: shared.Seed = 0,
    max_size: shared.MaxSize = None,
    save: Annotated[
        Path | None, option(help="Where to save a counterexample; by default, a new file here.")
    ] = None,
) -> None:
    """Run every method that fits and compare them. Exits 1 on a contradiction."""
    from seqopt import api

    answer.prepare(inputs, save)
    instance = reading.instance(inputs, question)
    try:
        with working() as progress:
            agreement = api.check(
                instance,
                own.beside(instance.problem, methods),
                time_limit=time_limit,
                threads=threads,
                seed=seed,
                max_size=max_size,
                save=save,
                progress=progress,
            )
    except Interrupted as interruption:
        _deliver(interruption.result, answer, save=False)
        raise typer.Exit(INTERRUPTED) from None
    agreement = _with_counterexample_saved(agreement)
    _deliver(agreement, answer)
    if not agreement.agree:
        raise typer.Exit(InvalidSolutionError.exit_code)
    if agreement.failures:
        raise typer.Exit(SolverError.exit_code)


def _with_counterexample_saved(agreement: "Agreement") -> "Agreement":
    from seqopt.solvers.check import save_by_content

    if agreement.counterexample is None or agreement.saved_to:
        return agreement
    try:
        path = save_by_content(agreement.counterexample, Path())
    except InputError as error:
        remark(f"{error}; the counterexample is:\n{agreement.counterexample.to_json()}")
        return agreement
    return agreement.model_copy(update={"saved_to": path})


def _deliver(agreement: "Agreement", answer: Answer, *, save: bool = True) -> None:
    from seqopt.views.report import agreement_notes, agreement_table

    def show() -> None:
        console().print(agreement_table(agreement), "")
        print_lines(agreement_notes(agreement))

    answer.give(agreement.to_json, show, save=save)
