"""`verify`: checking anyone's result."""

from seqopt.instances.base import Instance
from seqopt.instances.document import Document
from seqopt.instances.errors import InputError, InvalidSolutionError, UnsupportedError
from seqopt.instances.result import Result
from seqopt.solvers.contradictions import consistent_claim, contradictions
from seqopt.solvers.solve import require_instance, solve


class Verification(Document):
    """True if nothing in the result is wrong.

    `confirmed` says whether its claim (a bound, an optimum, "no solution") was proved again;
    it is None where the result claims nothing.
    """

    problem: str
    valid: bool
    objective: int | None = None
    confirmed: bool | None = None
    message: str

    def __bool__(self) -> bool:
        return self.valid


def verify(instance: Instance, result: Result, *, time_limit: float | None = 60.0) -> Verification:
    """Check the witness and the stated objective, then test any claim by solving again.

    >>> from seqopt import LCS
    >>> instance = LCS(["ABAC", "BACA"])
    >>> verify(instance, solve(instance)).confirmed
    True
    """
    require_instance(instance)
    if not isinstance(result, Result):
        raise InputError(f"expected a seqopt.Result, not {type(result).__name__}")
    if result.problem != instance.problem:
        raise InputError(f"the result is for {result.problem}, the instance for {instance.problem}")
    objective = None
    try:
        claim = consistent_claim(instance, result).model_copy(update={"method": "it"})
        objective = claim.objective
        confirmed, remark = _test_claim(instance, claim, time_limit)
    except InvalidSolutionError as error:
        return Verification(
            problem=instance.problem, valid=False, objective=objective, message=str(error)
        )
    witness = "there is no witness" if objective is None else f"the witness has value {objective}"
    return Verification(
        problem=instance.problem,
        valid=True,
        objective=objective,
        confirmed=confirmed,
        message=f"{witness}; {remark}",
    )


def _test_claim(
    instance: Instance, claim: Result, time_limit: float | None
) -> tuple[bool | None, str]:
    if claim.bound is None and claim.status != "infeasible":
        return None, "nothing else is claimed"
    what = {"optimal": "optimality", "infeasible": "infeasibility"}.get(claim.status, "the bound")
    try:
        ours = solve(
            instance if claim.solution is None else instance.as_optimisation(),
            time_limit=time_limit,
        )
    except UnsupportedError as error:
        return False, f"{what} is NOT confirmed: {error}"
    for found in contradictions(instance, [claim, ours]):
        raise InvalidSolutionError(found.message)
    if (ours.status == "infeasible" and claim.status == "infeasible") or (
        claim.bound is not None
        and ours.bound is not None
        and not instance.better(ours.bound, claim.bound)
    ):
        return True, f"{what} is confirmed by auto"
    return False, f"{what} is NOT confirmed: auto could neither prove nor refute it in time"
