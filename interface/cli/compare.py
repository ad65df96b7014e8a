"""`seqopt compare` and `seqopt report`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.table import Table

from seqopt.cli.bench import causes_of
from seqopt.cli.options import option
from seqopt.cli.outputs import OutputOptions
from seqopt.cli.terminal import console, remark
from seqopt.runtime.counts import counted
from seqopt.runtime.errors import InputError, InvalidSolutionError
from seqopt.views.symbols import printable

if TYPE_CHECKING:
    from seqopt.bench.comparison import Comparison

REGRESSION = 4  # an exit code
MOST_LISTED = 20  # lines of each kind: about a screenful


def compare(
    a: Annotated[Path, typer.Argument(metavar="A", help="A benchmark's folder.")],
    b: Annotated[Path, typer.Argument(metavar="B", help="A later one.")],
    answer: OutputOptions,
    fail_on_regression: Annotated[
        bool, option("--fail-on-regression", help="Exit 4 if B lost a run or is slower.")
    ] = False,
    tolerate: Annotated[
        float, option(help="The ratio of times that is not yet slower.", metavar="X")
    ] = 1.1,
) -> None:
    """Compare two benchmark folders, run by run. Exits 1 on a contradiction."""
    from seqopt.bench.comparison import compare_benchmarks

    if not tolerate > 0:
        raise InputError(f"--tolerate takes a positive ratio, not {tolerate:g}")
    answer.prepare()
    comparison = compare_benchmarks(a, b)
    answer.give(comparison.to_json, lambda: _print(comparison))
    if not comparison:
        raise typer.Exit(InvalidSolutionError.exit_code)
    if fail_on_regression and (regressions := comparison.regressions(tolerate)):
        remark("\n".join(f"regression: {line}" for line in regressions[:MOST_LISTED]))
        raise typer.Exit(REGRESSION)


def _print(comparison: "Comparison") -> None:
    out = console()
    for line in comparison.contradictions:
        out.print(f"CONTRADICTION: {printable(line)}", style="bold red")
    headings = "method", "solved in both", "time B / A", "95% interval"
    table = Table(*headings, box=None, pad_edge=False)
    overall = [("all", comparison.overall)] if comparison.overall else []
    for method, found in [*comparison.by_method.items(), *overall]:
        interval = "one instance" if found.low is None else f"{found.low:.2f} to {found.high:.2f}"
        table.add_row(printable(method), str(found.runs), f"{found.ratio:.2f}", interval)
    out.print(table, "")
    for word, pairs in [("gained", comparison.gained), ("lost", comparison.lost)]:
        for pair in pairs[:MOST_LISTED]:
            change = " → ".join(pair.outcomes)
            out.print(printable(f"{word}: {pair.method} on {pair.instance} ({change})"))
    for line in comparison.remarks:
        out.print(printable(line), style="yellow")
    out.print(
        f"{counted(len(comparison.pairs), 'run')} compared: {len(comparison.gained)} gained, "
        f"{len(comparison.lost)} lost, {len(comparison.contradictions)} contradicted. "
        f"Only in A: {comparison.only_in_a}; only in B: {comparison.only_in_b}."
    )


def report(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A benchmark's folder.")],
    output: Annotated[
        Path | None, option("--output", "-o", help="By default, DIR/paper.", metavar="DIR")
    ] = None,
) -> None:
    """Write a benchmark's tables as LaTeX and Markdown, and its figures as PDF and SVG."""
    from seqopt.bench.results import load_benchmark

    benchmark = load_benchmark(folder)
    for path in benchmark.for_paper(output or folder / "paper"):
        remark(f"wrote {path}")
    for line in causes_of(benchmark.failed_rows):
        remark(f"failed: {line}")
    if not benchmark:
        remark("these results contradict each other; see report.html before you publish them")
        raise typer.Exit(InvalidSolutionError.exit_code)
