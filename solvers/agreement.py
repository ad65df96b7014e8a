"""The agreement table that `check` returns."""

import html
from pathlib import Path
from typing import Literal

from pydantic import SerializeAsAny

from seqopt.instances.base import Instance
from seqopt.instances.document import Document, Record
from seqopt.instances.numbers import shown
from seqopt.instances.result import Result
from seqopt.solvers.contradictions import Contradiction

COLUMNS = ("method", "status", "objective", "bound", "size", "time", "note")


class Attempt(Record):
    """One method's row: its result, or the reason that it has none."""

    method: str
    status: Literal["optimal", "feasible", "infeasible", "unknown", "skipped", "invalid", "failed"]
    result: Result | None = None
    reason: str = ""

    def cells(self) -> tuple[str, ...]:
        """The row as text, under COLUMNS."""
        if (result := self.result) is None:
            return (self.method, self.status, "", "", "", "", self.reason)
        size, timings = result.model_size, result.timings
        return (
            self.method,
            self.status,
            "" if result.objective is None else shown(result.objective),
            "" if result.bound is None else shown(result.bound),
            f"{size.variables:,} × {size.constraints:,}" if size else "",
            f"{timings.build + timings.solve:.3f} s",
            "; ".join(result.notes),
        )


class Agreement(Document):
    """What each method said about one instance. True if none contradicts another or fails."""

    problem: str
    agree: bool
    target: int | None = None
    known: str | None = None  # the status of the instance's known answer
    rows: list[Attempt]
    contradictions: list[Contradiction]
    counterexample: SerializeAsAny[Instance] | None = None
    saved_to: Path | None = None

    @property
    def results(self) -> list[Result]:
        return [row.result for row in self.rows if row.result]

    @property
    def failures(self) -> list[Attempt]:
        return [row for row in self.rows if row.status == "failed"]

    @property
    def conclusion(self) -> str:
        if self.contradictions:
            return "\n".join(f"CONTRADICTION: {found.message}" for found in self.contradictions)
        answers = ["optimal", "infeasible"] + ["feasible"] * (self.target is not None)
        proofs = [result for result in self.results if result.status in answers]
        # `auto` runs other methods' code, so it is no second opinion.
        proofs = [result for result in proofs if result.method != "auto"] or proofs
        failed = f" {len(self.failures)} failed." if self.failures else ""
        if not proofs:
            return f"No contradiction, but no method proved an answer.{failed}"
        answer = f"the optimum {shown(proofs[0].objective)}"
        if self.target is not None:
            answer = f"that {self.target} can be reached"
        if proofs[0].status == "infeasible":
            answer = "that there is no solution"
        if self.known:
            who = proofs[0].method if len(proofs) == 1 else f"{len(proofs)} methods"
            return f"Agreement with the known answer: {who} proved {answer}.{failed}"
        if len(proofs) == 1:
            return f"No contradiction, but only {proofs[0].method} proved {answer}.{failed}"
        return f"Agreement: {len(proofs)} methods proved {answer}.{failed}"

    def __bool__(self) -> bool:
        return self.agree and not self.failures

    def __str__(self) -> str:
        table = [COLUMNS, *(row.cells() for row in self.rows)]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table]
        return "\n".join([*lines, self.conclusion])

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        def line(tag: str, cells: tuple[str, ...]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        body = "".join(line("td", row.cells()) for row in self.rows)
        return f"<table>{line('th', COLUMNS)}{body}</table><p>{html.escape(self.conclusion)}</p>"
