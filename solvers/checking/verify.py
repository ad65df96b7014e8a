"""`verify`: checking anyone's result."""

from collections.abc import Iterator
from contextlib import suppress
from os import PathLike
from typing import Any

from pydantic import Field

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.parts import names_of, with_foundations
from seqopt.instances.core.problem import find_problem
from seqopt.instances.core.result import Certified, ExactDuals, Result
from seqopt.instances.values.document import Document, is_none
from seqopt.instances.values.numbers import Value, shown
from seqopt.runtime.errors import InvalidSolutionError, SeqoptError
from seqopt.solvers.checking.certified import Evidence, evidence_in
from seqopt.solvers.checking.claims import Claimant, Finding, examine, what_is_claimed
from seqopt.solvers.checking.contradictions import other_question, require_same_problem
from seqopt.solvers.engine.exact_model import find_formulation
from seqopt.solvers.engine.foreign import consistent_claim
from seqopt.solvers.engine.on_backend import model_parts
from seqopt.solvers.engine.options import Options


class Verification(Document):
    """The report of `verify`: true if nothing in the result is wrong.

    `confirmed` says whether its claim (a bound, an optimum, "no solution") was proved again;
    it is None where the result claims nothing. `confirmed_by` names the proof, which is
    `independent` if it shares no part with the method that made the claim.
    `certified` or `exact_duals` says what a certificate file was found to prove.
    """

    problem: str
    valid: bool
    objective: Value | None = None
    confirmed: bool | None = None
    confirmed_by: str | None = None
    independent: bool | None = None
    certified: Certified | None = Field(default=None, exclude_if=is_none)
    exact_duals: ExactDuals | None = Field(default=None, exclude_if=is_none)
    message: str

    def __bool__(self) -> bool:
        return self.valid


def verify(
    instance: Instance,
    result: Result,
    *,
    time_limit: float | None = 60.0,
    threads: int | None = None,
    certificate: str | PathLike[str] | None = None,
) -> Verification:
    """Check the witness and the stated objective, then test any claim by solving again.

    certificate: a file to check. If it proves the claim, nothing is solved again. One that is
        refused or contradicts the result makes the report false; an unreadable one raises.

    What the instance's `known` answer says confirms nothing, unless a certificate shows it.

    >>> from seqopt import LCS, solve
    >>> instance = LCS(["ABAC", "BACA"])
    >>> verify(instance, solve(instance)).confirmed
    True
    """
    require_same_problem(instance, result)
    options, mismatch = Options(time_limit, threads), other_question(instance, result)
    objective, evidence = None, None
    try:
        claim = consistent_claim(instance, result)
        objective = claim.objective
        if certificate is not None:
            evidence = evidence_in(certificate, instance, time_limit)
            evidence.require_consistent(instance, claim)
        finding = _finding(instance, claim, evidence, options)
    except InvalidSolutionError as error:
        message = "; ".join(filter(None, [str(error), mismatch]))
        return Verification(
            problem=instance.problem, valid=False, objective=objective, message=message
        )
    if mismatch and finding.confirmed:
        finding = Finding(False, f"its claim is NOT confirmed: {mismatch}")
    witness = "there is no witness"
    if objective is not None:
        witness = f"the witness has value {shown(objective)}"
    checked = evidence.fields(claim) if evidence else {}
    remarks = [*_on_certificates(instance, result, checked), finding.remark]
    return Verification(
        problem=instance.problem,
        valid=True,
        objective=objective,
        confirmed=finding.confirmed,
        confirmed_by=finding.by,
        independent=finding.independent,
        **checked,
        message="; ".join([witness, *remarks, *_comparison(instance, result)]),
    )


def _finding(
    instance: Instance, claim: Result, evidence: Evidence | None, options: Options
) -> Finding:
    """Confirm the claim by the file if that proves all of it, and otherwise as without a file."""
    claimant = Claimant.of(claim, instance)
    if evidence is None:
        return examine(instance, claim, claimant, options)
    if evidence.settles(instance, claim):
        is_apart = evidence.formulation is None or _is_apart(
            evidence.formulation, claimant, instance
        )
        remark = f"{what_is_claimed(claim)} is confirmed by {evidence.name}"
        return examine(
            instance, claim, claimant, options, Finding(True, remark, evidence.name, is_apart)
        )
    finding = examine(instance, claim, claimant, options)
    if finding.confirmed is None:
        return finding
    short = f"that is less than the result claims, so {what_is_claimed(claim)} is NOT certified"
    return finding._replace(remark=f"{short}; {finding.remark}")


def _is_apart(name: str, claimant: Claimant, instance: Instance) -> bool:
    """Whether the formulation of this name shares no part with the claimant."""
    formulation = find_formulation(instance.problem, name)
    assert formulation
    parts = names_of(with_foundations(model_parts(formulation), instance))
    return set(parts).isdisjoint(claimant.parts)


def _on_certificates(instance: Instance, result: Result, checked: dict[str, Any]) -> Iterator[str]:
    if "certified" in checked:
        yield f"certified: {checked['certified'].summary(instance.target)}"
    elif "exact_duals" in checked:
        yield f"exact duals: {checked['exact_duals'].summary()}"
    elif isinstance(result.certified, Certified) or isinstance(result.exact_duals, ExactDuals):
        yield "what it says of a certificate is only a claim without that file (--certificate)"


def _comparison(instance: Instance, result: Result) -> Iterator[str]:
    """How far the witness is from the known solution, if the problem can say."""
    compare = find_problem(instance.problem).compare
    if compare and result.solution is not None and instance.known and instance.known.solution:
        with suppress(SeqoptError):  # the file's fault has been remarked on
            yield compare(result.solution, instance.as_solution(instance.known.solution))
