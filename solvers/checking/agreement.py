"""The agreement table that `check` returns, and its conclusion in words."""

import html
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from pydantic import Field, SerializeAsAny

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.result import Certified, Result
from seqopt.instances.values.document import Document, is_none
from seqopt.instances.values.numbers import shown
from seqopt.runtime.counts import counted
from seqopt.solvers.checking.attempt import COLUMNS, Attempt
from seqopt.solvers.checking.contradictions import Contradiction
from seqopt.solvers.engine.method import Reproduction

CAVEAT = "A MIP solver's proof holds up to its tolerances, and any proof up to the solver's bugs."
SKIPPED_FOR = {"size": "as too large", "time": "as unlikely to finish (--all runs them)"}


class Agreement(Document):
    """What each method said about one instance.

    True if none contradicts another or fails, and the `required` independent proofs are there.
    `proved_by` lists a largest set of proofs that share no part, the `checked_parts` aside.
    `certified` is what a certificate proves, which does not count among those proofs.
    """

    problem: str
    agree: bool
    independent_proofs: int = 0
    proved_by: list[str] = Field(default_factory=list)
    certified: Certified | None = None
    certificate_notes: list[str] = Field(default_factory=list)
    checked_parts: list[str] = Field(default_factory=list)
    required: int = 0
    target: int | None = None
    known: str | None = None  # the status of the instance's known answer
    rows: list[Attempt]
    contradictions: list[Contradiction]
    counterexample: SerializeAsAny[Instance] | None = None
    saved_to: Path | None = None
    reproduction: Reproduction | None = Field(default=None, exclude_if=is_none)

    @property
    def results(self) -> list[Result]:
        return [row.result for row in self.shown_rows if row.result]

    @property
    def shown_rows(self) -> list[Attempt]:
        """Each method that ran, once, with the independent proofs first."""
        ran = {row.label: row for row in self.rows if row.status != "skipped"}
        return sorted(ran.values(), key=lambda row: row.label not in self.proved_by)

    @property
    def failures(self) -> list[Attempt]:
        return [row for row in self.rows if row.status == "failed"]

    @property
    def conclusion(self) -> str:
        """What was confirmed by what, in one line; or one line for each contradiction."""
        if self.contradictions:
            return "\n".join(f"CONTRADICTION: {found.message}" for found in self.contradictions)
        sentences = [_proofs(self)]
        if self.failures:
            sentences.append(f"{len(self.failures)} failed.")
        if self.independent_proofs < self.required:
            sentences.append(f"That is short of {counted(self.required, 'independent proof')}.")
        return " ".join(sentences)

    @property
    def remarks(self) -> list[str]:
        """Who was skipped and why, which shared parts were checked, and what a proof is worth."""
        skipped = [row for row in self.rows if row.status == "skipped"]
        is_brief = len(skipped) > 4
        groups = defaultdict(list)
        for row in skipped:
            why = f"({row.reason})"
            # A licence's limit is not ours, so "too large" would mislead.
            if is_brief and row.method != "solver" and "licence" not in row.reason:
                why = SKIPPED_FOR.get(row.skipped_for or "", why)
            groups[why].append(row.method)
        everyone = [row.method for row in self.rows]
        lines = [f"Skipped {why}: {_families(names, everyone)}" for why, names in groups.items()]
        lines += [f"A separate computation confirms the {part}." for part in self.checked_parts]
        if any(
            row.result and row.result.model_size and row.label in self.proved_by
            for row in self.rows
        ):
            lines.append(CAVEAT)
        return lines + [f"{note[0].upper()}{note[1:]}." for note in self.certificate_notes]

    @property
    def certified_lines(self) -> list[str]:
        """The line that says what is certified, if anything is."""
        return [f"Certified: {self.certified.summary(self.target)}."] if self.certified else []

    def __bool__(self) -> bool:
        return self.agree and not self.failures and self.independent_proofs >= self.required

    def __str__(self) -> str:
        table = [COLUMNS, *(row.cells() for row in self.shown_rows)]
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        lines = ["  ".join(map(str.ljust, cells, widths)).rstrip() for cells in table]
        return "\n".join([*lines, *self.remarks, *self.certified_lines, self.conclusion])

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        def line(tag: str, cells: tuple[str, ...]) -> str:
            return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

        body = "".join(line("td", row.cells()) for row in self.shown_rows)
        texts = [*self.remarks, *self.certified_lines, self.conclusion]
        below = "".join(f"<p>{html.escape(text)}</p>" for text in texts)
        return f"<table>{line('th', COLUMNS)}{body}</table>{below}"


def _proofs(agreement: Agreement) -> str:
    """The sentence that says what was proved, and by how many independent methods."""
    answers = ["optimal", "infeasible"]
    if agreement.target is not None:
        answers.append("feasible")
    proofs = [row for row in agreement.shown_rows if row.status in answers]
    if not proofs:
        return "No contradiction, but no method proved an answer."
    first, *others = proofs
    answer, count = _answer(agreement, first), agreement.independent_proofs
    opening = "Agreement with the known answer" if agreement.known else "Agreement"
    if count > 1:
        times = "twice" if count == 2 else f"{count} times"
        return f"{opening}: {answer} is proved {times} independently: {_and(agreement.proved_by)}."
    lone = f"one proof only{_why_no_solver(agreement, proofs)}"
    # `auto` runs other methods' code, so it is not worth a mention.
    if not (others := [row for row in others if row.label != "auto"]):
        opening = f"{opening}, but" if agreement.known else "No contradiction, but"
        return f"{opening} only {first.label} proved {answer}: {lone}."
    shared = {part for row in others for part in row.rests_on}.difference(agreement.checked_parts)
    common = _and(part for part in first.rests_on if part in shared) or "code"
    return (
        f"{opening} on {answer}, but {lone}. "
        f"It is {first.label}'s, which shares {common} with {counted(len(others), 'other')}."
    )


def _answer(agreement: Agreement, proof: Attempt) -> str:
    if proof.status == "infeasible":
        return 'the answer "no solution"'
    if agreement.target is not None:
        return f'the answer "{agreement.target} can be reached"'
    assert proof.result
    return f"the optimum {shown(proof.result.objective)}"


def _why_no_solver(agreement: Agreement, proofs: list[Attempt]) -> str:
    solvers = [row for row in agreement.rows if row.method == "solver" or "@" in row.method]
    if not solvers or any("@" in row.label for row in proofs):
        return ""
    if any(row.result for row in solvers):
        return "; no solver finished a proof"
    if any(row.skipped_for == "size" for row in solvers):
        return "; no solver could take this size"
    return "; no solver could run"


def _families(names: list[str], everyone: list[str]) -> str:
    """The names joined, with one name for a formulation that is there on all back ends."""
    partly = {name.partition("@")[0] for name in everyone if name not in names}
    stems = (name if (stem := name.partition("@")[0]) in partly else stem for name in names)
    return ", ".join(dict.fromkeys(stems))


def _and(names: Iterable[str]) -> str:
    *others, last = list(names) or [""]
    return f"{', '.join(others)} and {last}" if others else last
