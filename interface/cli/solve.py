"""`seqopt solve`."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from seqopt.cli import options as shared
from seqopt.cli.options import option
from seqopt.cli.outputs import OutputOptions, then_writing
from seqopt.cli.own_solvers import OwnSolvers
from seqopt.cli.registered_flags import MethodOptions, OwnOutputs, ProblemOptions
from seqopt.cli.terminal import (
    console,
    on_ctrl_c,
    print_lines,
    remark,
    showing_progress,
)
from seqopt.cli.writing import deliver_instance
from seqopt.instances.values.output import write_text
from seqopt.runtime.errors import InputError

if TYPE_CHECKING:
    from seqopt.instances.core.instance import Instance
    from seqopt.instances.core.result import Result


def solve(
    inputs: shared.Inputs,
    question: ProblemOptions,
    tuning: MethodOptions,
    own_outputs: OwnOutputs,
    reading: shared.InputOptions,
    answer: OutputOptions,
    own: OwnSolvers,
    methods: Annotated[
        list[str] | None,
        option(
            "--method",
            "-m",
            help="auto, solver, an algorithm, or FORMULATION@BACKEND.",
            metavar="NAME",
        ),
    ] = None,
    time_limit: Annotated[
        float | None,
        option(help="Wall time. By default none, or 60 for anytime methods.", metavar="SECONDS"),
    ] = None,
    threads: shared.Threads = None,
    seed: shared.Seed = 0,
    max_size: shared.MaxSize = None,
    params: Annotated[
        list[str] | None,
        option("--param", help="For the solver; repeat it.", metavar="NAME=VALUE"),
    ] = None,
    warm_start: Annotated[
        Path | None, option(help="Start from this result.", metavar="RESULT.json")
    ] = None,
    certificate: Annotated[
        Path | None,
        option(help="Write a proof of the bound that anyone can check; .gz compresses."),
    ] = None,
    log: Annotated[Path | None, option(help="Write the solver's log to this file.")] = None,
    plot: Annotated[Path | None, option(help="Draw the solution: .png, .svg or .pdf.")] = None,
    save_instance: Annotated[
        Path | None, option(help="Write the instance: .json, .fa, .clq, .csv, .lp")
    ] = None,
) -> None:
    """Solve an instance, with a checked witness."""
    from seqopt.instances.core.loading import load_result
    from seqopt.solvers.backends.parameters import parsed_parameter
    from seqopt.solvers.engine.solve import solve as run_solve
    from seqopt.views.plot import plot as draw

    answer.prepare(
        inputs, log, certificate, save_instance, *own_outputs.values(), plot=plot, reading=reading
    )
    instance = reading.instance(inputs, question, also_elsewhere=tuning)
    own.register(instance.problem)
    method, *others = methods or own.names or ["auto"]
    if others:
        raise InputError("solve runs one method, named with -m; `check` runs several")
    writers = {path: _writer(instance.problem, name, path) for name, path in own_outputs.items()}
    start = load_result(warm_start) if warm_start else None
    if save_instance:
        deliver_instance(instance, save_instance)

    def deliver_so_far(result: "Result") -> None:
        # An empty answer must not replace an earlier result.
        deliver(instance, result, answer, save=result.solution is not None)

    # A user's solver may have an option named certificate, which then has the flag.
    keywords: dict[str, Any] = {"certificate": certificate}
    keywords |= {name: tuning[name] for name in tuning if name not in instance.options}
    with on_ctrl_c(deliver_so_far), showing_progress():
        result = run_solve(
            instance,
            method,
            time_limit=time_limit,
            threads=threads,
            seed=seed,
            warm_start=start,
            log=log,
            max_size=max_size,
            params=dict(map(parsed_parameter, params or ())),
            **keywords,
        )

    def write_files() -> None:
        if result.solution is None:
            if plot:
                remark(f"no solution to draw, so {plot} was not written")
            return
        for path, write in writers.items():
            write_text(path, write(result.solution))
        if plot:
            draw(instance, result, plot)

    with then_writing(write_files):
        deliver(instance, result, answer)


def _writer(problem: str, name: str, path: Path) -> Callable[[Any], str]:
    """The function that gives the text of a problem's own output, in this file's format."""
    from seqopt.instances.core.problem import PROBLEMS
    from seqopt.instances.values.option import flag_for

    offers = {p: o.writers for p in PROBLEMS for o in PROBLEMS[p].outputs if o.name == name}
    if writer := offers.get(problem, {}).get(path.suffix.lower()):
        return writer
    suffixes = " or ".join(offers.get(problem) or next(iter(offers.values())))
    raise InputError(
        f"{flag_for(name)} is for {', '.join(offers)}, and takes a name that ends in {suffixes}"
    )


def deliver(
    instance: "Instance", result: "Result", answer: OutputOptions, *, save: bool = True
) -> None:
    from seqopt.views.report import result_lines

    lines = result_lines(instance, result, min(console().width, 100))
    answer.give(result.to_json, lambda: print_lines(lines), save=save)
