"""`verify`: checking anyone's result."""

from seqopt.instances.base import Instance
from seqopt.instances.document import Document
from seqopt.instances.errors import InvalidSolutionError, UnsupportedError
from seqopt.instances.numbers import Value, shown
from seqopt.instances.result import Result
from seqopt.solvers.contradictions import (
    against_all,
    consistent_claim,
    contradictions,
    known_answer,
    other_question,
    require_same_problem,
)
from seqopt.solvers.solve import solve


class Verification(Document):
    """True if nothing in the result is wrong.

    `confirmed` says whether its claim (a bound, an optimum, "no solution") was proved again;
    it is None where the result claims nothing.
    """

    problem: str
    valid: bool
    objective: Value | None = None
    confirmed: bool | None = None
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

    >>> from seqopt import LCS
    >>> instance = LCS(["ABAC", "BACA"])
    >>> verify(instance, solve(instance)).confirmed
    True
    """
    require_same_problem(instance, result)
    objective = None
    try:
        claim = consistent_claim(instance, result).model_copy(update={"method": "it"})
        objective = claim.objective
        confirmed, remark = _test_claim(instance, claim, time_limit, threads)
    except InvalidSolutionError as error:
        message = "; ".join(filter(None, [str(error), other_question(instance, result)]))
        return Verification(
            problem=instance.problem, valid=False, objective=objective, message=message
        )
    witness = (
        "there is no witness" if objective is None else f"the witness has value {shown(objective)}"
    )
    return Verification(
        problem=instance.problem,
        valid=True,
        objective=objective,
        confirmed=confirmed,
        message=f"{witness}; {remark}",
    )


def _test_claim(
    instance: Instance, claim: Result, time_limit: float | None, threads: int | None
) -> tuple[bool | None, str]:
    for found in against_all(instance, [claim]):
        raise InvalidSolutionError(found.message)
    if claim.bound is None and claim.status != "infeasible":
        return None, "nothing else is claimed"
    what = {"optimal": "optimality", "infeasible": "infeasibility"}.get(claim.status, "the bound")
    if (known := known_answer(instance)) is not None and _proves(instance, known, claim):
        return True, f"{what} agrees with the known answer"
    if claim.bound is not None and claim.bound == instance.plain_bound and claim.solution:
        return True, "every solution has that value"
    try:
        ours = solve(
            instance if claim.solution is None else instance.as_optimisation(),
            time_limit=time_limit,
            threads=threads,
        )
    except UnsupportedError as error:
        return False, f"{what} is NOT confirmed: {error}"
    for found in contradictions(instance, [claim, ours]):
        raise InvalidSolutionError(found.message)
    if _proves(instance, ours, claim):
        return True, f"{what} is confirmed by auto"
    return False, f"{what} is NOT confirmed: auto could neither prove nor refute it in time"


def _proves(instance: Instance, proof: Result, claim: Result) -> bool:
    if proof.status == "infeasible" or claim.status == "infeasible":
        return proof.status == "infeasible"
    return None not in (proof.bound, claim.bound) and not instance.better(
        proof.bound or 0, claim.bound or 0
    )
