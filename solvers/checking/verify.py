"""`verify`: checking anyone's result."""

from collections.abc import Iterator
from contextlib import suppress

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.problem import find_problem
from seqopt.instances.core.result import Result
from seqopt.instances.values.document import Document
from seqopt.instances.values.numbers import Value, shown
from seqopt.runtime.errors import InvalidSolutionError, SeqoptError
from seqopt.solvers.checking.claims import Claimant, Finding, examine
from seqopt.solvers.checking.contradictions import other_question, require_same_problem
from seqopt.solvers.engine.foreign import consistent_claim
from seqopt.solvers.engine.options import Options


class Verification(Document):
    """The report of `verify`: true if nothing in the result is wrong.

    `confirmed` says whether its claim (a bound, an optimum, "no solution") was proved again;
    it is None where the result claims nothing. `confirmed_by` names the proof, which is
    `independent` if it shares no part with the method that made the claim.
    """

    problem: str
    valid: bool
    objective: Value | None = None
    confirmed: bool | None = None
    confirmed_by: str | None = None
    independent: bool | None = None
    message: str

    def __bool__(self) -> bool:
        return self.valid


def verify(
    instance: Instance,
    result: Result,
    *,
    time_limit: float | None = 60.0,
    threads: int | None = None,
) -> Verification:
    """Check the witness and the stated objective, then test any claim by solving again.

    What the instance's `known` answer says confirms nothing, unless a certificate shows it.

    >>> from seqopt import LCS, solve
    >>> instance = LCS(["ABAC", "BACA"])
    >>> verify(instance, solve(instance)).confirmed
    True
    """
    require_same_problem(instance, result)
    options, mismatch = Options(time_limit, threads), other_question(instance, result)
    objective = None
    try:
        claim = consistent_claim(instance, result)
        objective = claim.objective
        finding = examine(instance, claim, Claimant.of(result, instance), options)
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
    return Verification(
        problem=instance.problem,
        valid=True,
        objective=objective,
        confirmed=finding.confirmed,
        confirmed_by=finding.by,
        independent=finding.independent,
        message="; ".join([witness, finding.remark, *_comparison(instance, result)]),
    )


def _comparison(instance: Instance, result: Result) -> Iterator[str]:
    """How far the witness is from the known solution, if the problem can say."""
    compare = find_problem(instance.problem).compare
    if compare and result.solution is not None and instance.known and instance.known.solution:
        with suppress(SeqoptError):  # the file's fault has been remarked on
            yield compare(result.solution, instance.as_solution(instance.known.solution))
