"""`seqopt validate`."""

import shlex
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.options import option
from seqopt.cli.outputs import Answer
from seqopt.cli.own_solvers import OwnSolvers
from seqopt.cli.terminal import INTERRUPTED, console, showing_progress
from seqopt.runtime.counts import counted
from seqopt.runtime.errors import Interrupted, InvalidSolutionError, SolverError

if TYPE_CHECKING:
    from seqopt.solvers.checking.validate import Validation

MEANINGS = {
    "unknown": "no answer within the time limit",
    "skipped": "the method does not take that instance",
    "refuted": "a checked solution contradicts its claim",
    "invalid": "its solution breaks the problem's rules",
    "failed": "it crashed, or its output could not be read",
}


def validate(
    problem: Annotated[str, typer.Argument(help="See `seqopt methods`.")],
    own: OwnSolvers,
    answer: Answer,
    trials: Annotated[int, option(help="Number of instances.", metavar="N")] = 50,
    seed: shared.Seed = 0,
    size: Annotated[int, option(help="Scale of the instances.", metavar="N")] = 8,
    optimise: Annotated[
        bool, option("--optimise", help="Ask for optima only, and no yes-or-no questions.")
    ] = False,
    stop_early: Annotated[bool, option("--stop-early", help="End at the first failure.")] = False,
    methods: shared.Methods = None,
    time_limit: Annotated[
        float, option(help="For each method; in large trials at most 2.", metavar="SECONDS")
    ] = 10.0,
    threads: Annotated[int, option(help="For each method.", metavar="N")] = 1,
    save: Annotated[Path, option(help="Folder for shrunken failures.", metavar="DIR")] = Path("."),
) -> None:
    """Test your solver, or our methods, on random instances. Exits 1 on a wrong answer."""
    from seqopt.solvers.checking.validate import validate as run_validate

    answer.prepare()
    names = own.beside(problem, methods)
    try:
        with showing_progress("trials"):
            validation = run_validate(
                problem,
                names,
                trials=trials,
                seed=seed,
                size=size,
                optimise=optimise,
                stop_early=stop_early,
                time_limit=time_limit,
                threads=threads,
                save=save,
            )
    except Interrupted as interruption:
        so_far = interruption.result
        answer.give(so_far.to_json, partial(_print, so_far, own), save=False)
        raise typer.Exit(INTERRUPTED) from None
    answer.give(validation.to_json, partial(_print, validation, own))
    if not validation:
        only_crashes = all(failure.crashed for failure in validation.failures)
        raise typer.Exit((SolverError if only_crashes else InvalidSolutionError).exit_code)


def _print(validation: "Validation", own: OwnSolvers) -> None:
    from rich.table import Table

    from seqopt.views.report import STYLES
    from seqopt.views.symbols import printable

    seen = [status for status in STYLES if any(status in n for n in validation.outcomes.values())]
    table = Table("method", *seen, box=None, pad_edge=False)
    for column in table.columns[1:]:
        column.justify = "right"
    for method, counts in validation.outcomes.items():
        table.add_row(method, *(str(counts.get(status, "")) for status in seen))
    out = console()
    out.print(table, "")
    if legend := [f"{status}: {MEANINGS[status]}\n" for status in seen if status in MEANINGS]:
        out.print("".join(legend), style="dim")
    for line in validation.conclusion.split("\n"):
        out.print(printable(line), style="bold green" if validation else "bold red", soft_wrap=True)
    for failure in validation.failures:
        arguments = own.arguments_for(failure.method)
        if arguments and failure.saved_to and not failure.reproduction:
            words = ["seqopt", "check", str(failure.saved_to), "-m", "auto", *arguments]
            out.print(printable(f"To repeat: {shlex.join(words)}"), soft_wrap=True)
    for name in own.names:
        if silent := validation.outcomes.get(name, {}).get("unknown"):
            warning = (
                f"{name} gave no answer in {counted(silent, 'trial')}; it may be slow or hang."
            )
            out.print(warning, style="yellow", soft_wrap=True)
