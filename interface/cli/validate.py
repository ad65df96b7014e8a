"""`seqopt validate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.groups import with_groups
from seqopt.cli.options import option
from seqopt.cli.own_solvers import OwnSolvers
from seqopt.cli.terminal import INTERRUPTED, console, print_json, working
from seqopt.instances.errors import Interrupted, InvalidSolutionError, SolverError

if TYPE_CHECKING:
    from seqopt.solvers.validate import Validation


@with_groups
def validate(
    problem: Annotated[str, typer.Argument(help="See `seqopt methods`.")],
    own: OwnSolvers,
    trials: Annotated[int, option(help="Number of instances.", metavar="N")] = 50,
    seed: shared.Seed = 0,
    size: Annotated[int, option(help="Scale of the instances.", metavar="N")] = 8,
    methods: shared.Methods = None,
    time_limit: shared.TimeLimit = 10.0,
    save: Annotated[Path, option(help="Folder for shrunken failures.", metavar="DIR")] = Path("."),
    as_json: shared.Json = False,
) -> None:
    """Run every method and reduction on random instances. Exits 1 on a contradiction."""
    from seqopt import api

    names = own.register(problem, methods)
    try:
        with working() as show:
            validation = api.validate(
                problem,
                names,
                trials=trials,
                seed=seed,
                size=size,
                time_limit=time_limit,
                save=save,
                progress=lambda done: show(f"trial {done} of {trials}") if show else None,
            )
    except Interrupted as interruption:
        _print(interruption.result, as_json)
        raise typer.Exit(INTERRUPTED) from None
    _print(validation, as_json)
    if validation.failures:
        only_crashes = all(failure.crashed for failure in validation.failures)
        raise typer.Exit((SolverError if only_crashes else InvalidSolutionError).exit_code)


def _print(validation: "Validation", as_json: bool) -> None:
    from rich.table import Table

    from seqopt.views.report import STYLES
    from seqopt.views.symbols import printable

    if as_json:
        print_json(validation.to_json())
        return
    seen = [status for status in STYLES if any(status in n for n in validation.outcomes.values())]
    table = Table("method", *seen, box=None, pad_edge=False)
    for column in table.columns[1:]:
        column.justify = "right"
    for method, counts in validation.outcomes.items():
        table.add_row(method, *(str(counts.get(status, "")) for status in seen))
    out = console()
    out.print(table, "")
    for failure in validation.failures:
        out.print(
            f"FAILED in trial {failure.trial}: {printable(failure.message)}", style="bold red"
        )
        out.print(f"  shrunk to {failure.instance.summary()}, saved in {failure.saved_to}")
    if validation:
        out.print(f"No contradiction in {validation.trials} trials.", style="bold green")
