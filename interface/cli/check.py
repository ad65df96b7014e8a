"""`seqopt check`: solve one instance by every method that accepts it, and compare the answers.

Proofs are independent if they share no unchecked code. If answers contradict each other, the
instance is shrunk to a counterexample. `question`, `reading`, `own` and `answer` are groups of
flags: for the problem, the input, the user's own solvers and the output.
"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seqopt.cli import options as shared
from seqopt.cli.options import option
from seqopt.cli.outputs import OutputOptions
from seqopt.cli.own_solvers import OwnSolvers
from seqopt.cli.registered_flags import ProblemOptions
from seqopt.cli.terminal import (
    console,
    on_ctrl_c,
    print_lines,
    remark,
    showing_progress,
)
from seqopt.runtime.errors import InputError, InvalidSolutionError, SolverError

if TYPE_CHECKING:
    from seqopt.solvers.checking.agreement import Agreement

TOO_FEW_PROOFS = 4  # an exit code


def check(
    inputs: shared.Inputs,
    question: ProblemOptions,
    reading: shared.InputOptions,
    own: OwnSolvers,
    answer: OutputOptions,
    methods: shared.Methods = None,
    require: Annotated[
        int, option(help="Exit 4 with fewer independent proofs than this.", metavar="N")
    ] = 0,
    everything: Annotated[
        bool, option("--all", help="Do not skip or cut short the slow or redundant methods.")
    ] = False,
    time_limit: Annotated[
        float | None,
        option(
            help="For each method. By default 10; without -m or --all, 60 for the first exact "
            "algorithm and for solver.",
            metavar="SECONDS",
        ),
    ] = None,
    threads: shared.Threads = None,
    seed: shared.Seed = 0,
    max_size: shared.MaxSize = None,
    save: Annotated[
        Path | None, option(help="Where to save a counterexample; by default, a new file here.")
    ] = None,
    certificate: Annotated[
        Path | None, option(help="Search longer for a certificate, and write it to this file.")
    ] = None,
) -> None:
    """Compare the methods that fit, and count independent proofs. Exits 1 on a contradiction."""
    from seqopt.solvers.checking.check import check as run_check

    answer.prepare(inputs, save, certificate, reading=reading)
    instance = reading.instance(inputs, question)
    with on_ctrl_c(lambda so_far: _deliver(so_far, answer, to_file=False)), showing_progress():
        agreement = run_check(
            instance,
            own.methods_to_run(instance.problem, methods),
            time_limit="auto" if time_limit is None else time_limit,
            require=require,
            everything=everything,
            threads=threads,
            seed=seed,
            max_size=max_size,
            save=save,
            certificate=certificate,
        )
    agreement = _with_counterexample_saved(agreement, time_limit)
    _deliver(agreement, answer)
    if not agreement.agree:
        raise typer.Exit(InvalidSolutionError.exit_code)
    if agreement.failures:
        raise typer.Exit(SolverError.exit_code)
    if agreement.independent_proofs < require:
        raise typer.Exit(TOO_FEW_PROOFS)


def _with_counterexample_saved(agreement: "Agreement", time_limit: float | None) -> "Agreement":
    """Save a counterexample that --save has not, in the current folder; or else print it."""
    from seqopt.solvers.checking.check import saved_as
    from seqopt.solvers.checking.counterexamples import save_by_content
    from seqopt.solvers.checking.schedule import USUAL_SECONDS
    from seqopt.solvers.engine.options import Options

    if agreement.counterexample is None or agreement.saved_to:
        return agreement
    try:
        path = save_by_content(agreement.counterexample, Path())
    except InputError as error:
        remark(f"{error}; the counterexample is:\n{agreement.counterexample.to_json()}")
        return agreement
    return saved_as(agreement, path, Options(time_limit or USUAL_SECONDS))


def _deliver(agreement: "Agreement", answer: OutputOptions, *, to_file: bool = True) -> None:
    from seqopt.views.report import agreement_notes, agreement_table

    def show() -> None:
        console().print(agreement_table(agreement), "")
        print_lines(agreement_notes(agreement))

    answer.give(agreement.to_json, show, save=to_file)
