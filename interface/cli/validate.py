"""`seqopt validate`."""

import shlex
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.options import option
from seqopt.cli.outputs import OutputOptions
from seqopt.cli.own_solvers import OwnSolvers
from seqopt.cli.terminal import console, on_ctrl_c, showing_progress, table_of_numbers
from seqopt.runtime.counts import counted
from seqopt.runtime.errors import InvalidSolutionError, SolverError
from seqopt.views.symbols import printable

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
    answer: OutputOptions,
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
    names = own.methods_to_run(problem, methods)

    def deliver(validation: "Validation", *, save: bool = True) -> None:
        answer.give(validation.to_json, lambda: _print(validation, own), save=save)

    with on_ctrl_c(partial(deliver, save=False)), showing_progress("trials"):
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
    deliver(validation)
    if not validation:
        only_crashes = all(failure.crashed for failure in validation.failures)
        raise typer.Exit((SolverError if only_crashes else InvalidSolutionError).exit_code)


def _print(validation: "Validation", own: OwnSolvers) -> None:
    from seqopt.views.report import STYLES

    seen = [status for status in STYLES if any(status in n for n in validation.outcomes.values())]
    table = table_of_numbers("method", *seen)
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
            trials = counted(silent, "trial")
            warning = f"{name} gave no answer in {trials}; it may be slow or hang."
            out.print(warning, style="yellow", soft_wrap=True)
