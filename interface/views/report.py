"""Results and agreement tables in the terminal."""

from collections.abc import Iterator

from rich.table import Table
from rich.text import Text

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.problem import find_problem
from seqopt.instances.core.result import Certified, ExactDuals, Result
from seqopt.instances.values.numbers import shown
from seqopt.solvers.checking.agreement import Agreement
from seqopt.solvers.checking.attempt import COLUMNS
from seqopt.views.symbols import printable

STYLES = {
    "optimal": "green",
    "infeasible": "green",
    "feasible": "yellow",
    "unknown": "yellow",
    "skipped": "dim",
    "refuted": "bold red",
    "invalid": "bold red",
    "failed": "bold red",
}


def result_lines(instance: Instance, result: Result, width: int) -> Iterator[Text]:
    yield _field("problem", f"{result.problem}, {instance.summary()}")
    yield _field("method", result.method)
    yield _field("status", result.status, STYLES[result.status])
    if instance.target is not None and result.status != "unknown":
        word, verb = ("no", "cannot") if result.status == "infeasible" else ("yes", "can")
        yield _field("answer", f"{word}, {instance.target} {verb} be reached", "bold")
    if result.objective is not None:
        yield _field("objective", shown(result.objective), "bold")
    if result.bound is not None:
        gap = _gap(result) if instance.target is None else ""
        yield _field("bound", f"{shown(result.bound)}{gap}")
    if isinstance(certified := result.certified, Certified):
        yield _field("certified", certified.summary(instance.target), STYLES[certified.status])
    if isinstance(result.exact_duals, ExactDuals):
        yield _field("exact duals", result.exact_duals.summary())
    problem = find_problem(result.problem)
    for own in problem.result_fields:
        if (value := getattr(result, own.name)) is not None:
            yield _field(own.label, f"{value} ({own.meaning})")
    if size := result.model_size:
        yield _field("model", size.summary())
    if isinstance(result.params, dict) and result.params:
        yield _field("parameters", ", ".join(f"{k}={v}" for k, v in result.params.items()))
    parts = [
        f"{name} {seconds:.3f}" for name, seconds in result.timings if name != "total" and seconds
    ]
    if result.uncompiled is True:
        parts.append("uncompiled")
    if parts:
        yield _field("time", f"{result.timings.total:.3f} s ({', '.join(parts)})")
    for note in result.notes:
        yield _field("note", note)
    if result.solution is not None and problem.show:
        for line in problem.show(instance, result.solution, width):
            yield line if isinstance(line, Text) else Text(printable(line))
    elif result.solution is not None:
        yield _field("solution", result.solution.model_dump_json())


def agreement_table(agreement: Agreement) -> Table:
    """The table without its notes, which `agreement_notes` gives."""
    table = Table(box=None, pad_edge=False)
    for name in COLUMNS[:-1]:
        table.add_column(
            "size (vars × rows)" if name == "size" else name,
            justify="left" if name in ("method", "status") else "right",
            overflow="fold",
        )
    for row in agreement.shown_rows:
        method, status, *numbers, _ = row.cells()
        table.add_row(Text(method), Text(status, STYLES[row.status]), *numbers)
    return table


def agreement_notes(agreement: Agreement) -> Iterator[Text]:
    """The lines under the table: each note once, the skipped methods, and the conclusion."""
    noted: dict[tuple[str, str], list[str]] = {}
    for row in agreement.shown_rows:
        if (note := row.cells()[-1]) and row.status != "invalid":
            noted.setdefault(("" if row.result else f" {row.status}", note), []).append(row.label)
    for (status, note), methods in noted.items():
        yield Text(f"{', '.join(methods)}{status}: {printable(note)}", "dim")
    for line in agreement.remarks:
        yield Text(printable(line), "dim")
    if agreement.certified:
        yield Text(printable(agreement.certified_lines[0]), STYLES[agreement.certified.status])
    for line in agreement.conclusion.split("\n"):
        yield Text(printable(line), _conclusion_style(agreement))
    if agreement.counterexample is not None:
        saved = f", is saved in {agreement.saved_to}" if agreement.saved_to else ""
        yield Text(f"A counterexample, {agreement.counterexample.summary()}{saved}")
    if agreement.reproduction:
        yield from (Text(printable(line)) for line in agreement.reproduction.lines())


def _conclusion_style(agreement: Agreement) -> str:
    if not agreement:
        return "bold red"
    return "bold green" if agreement.independent_proofs > 1 else "bold yellow"


def _field(name: str, value: object, style: str = "") -> Text:
    return Text.assemble(f"{name:<13}", (printable(value), style))


def _gap(result: Result) -> str:
    if result.objective is None or not result.bound or result.status == "optimal":
        return ""
    scale = max(abs(result.bound), abs(result.objective))
    return f" (gap {float(abs(result.bound - result.objective) / scale):.2%})"
