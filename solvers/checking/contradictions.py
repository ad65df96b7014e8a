"""Finding results for one instance that cannot all be true."""

from collections.abc import Sequence
from typing import Any

from seqopt.instances.core.instance import Instance, require_instance
from seqopt.instances.core.result import Result
from seqopt.instances.values.document import Record
from seqopt.instances.values.numbers import Number, shown
from seqopt.runtime.arguments import require_type
from seqopt.runtime.errors import InputError, InvalidSolutionError
from seqopt.solvers.checking.known import has_checked_no
from seqopt.solvers.engine.foreign import consistent_claim

KNOWN = "the known answer"


class Contradiction(Record):
    """`methods` starts with the one at fault; any other holds the checked evidence."""

    methods: list[str]
    message: str


def contradictions(instance: Instance, results: Sequence[Result]) -> list[Contradiction]:
    """Each claim that the best solution refutes. The objectives must be the checker's."""
    solved = [result for result in results if result.objective is not None]
    if not solved:
        return []
    best = (max if instance.maximize else min)(solved, key=lambda result: result.objective or 0)
    return [
        Contradiction(
            methods=[result.method, best.method],
            message=f"{result.method} claims {claim}, "
            f"but {best.method} has a checked solution of {shown(best.objective)}",
        )
        for result in results
        if (claim := _refuted_claim(instance, result, best.objective or 0))
    ]


def _refuted_claim(instance: Instance, result: Result, reached: Number) -> str | None:
    if result.status == "infeasible":
        return "that there is no solution"
    if result.bound is not None and instance.better(reached, result.bound):
        return f"the {'optimum' if result.status == 'optimal' else 'bound'} {shown(result.bound)}"
    return None


def against_all(instance: Instance, results: Sequence[Result]) -> list[Contradiction]:
    """Contradictions among the results and the instance's known answer, which is checked too."""
    try:
        known = known_answer(instance)
    except InvalidSolutionError as error:
        invalid = Contradiction(methods=[KNOWN], message=f"{KNOWN} is invalid: {error}")
        return [invalid, *contradictions(instance, results)]
    return contradictions(instance, [*results, *filter(None, [known])])


def known_answer(instance: Instance) -> Result | None:
    if (known := instance.known) is None:
        return None
    try:
        if has_checked_no(instance) and known.status != "infeasible":
            raise InvalidSolutionError("it has both a solution and a certificate against one")
        fields = known.model_dump(include={"status", "objective", "solution"})
        return consistent_claim(instance, Result(problem=instance.problem, method=KNOWN, **fields))
    except (InputError, TypeError) as error:
        raise InvalidSolutionError(str(error)) from None


def require_same_problem(instance: Instance, result: Result) -> None:
    require_instance(instance)
    require_type(result, Result, "a seqopt.Result, from seqopt.load_result or Result(**fields)")
    if result.problem != instance.problem:
        raise InputError(f"the result is for {result.problem}, the instance for {instance.problem}")


def other_question(instance: Instance, result: Result) -> str | None:
    """How the question that the result says it answers differs from the instance's."""
    differences = [
        f"{name} = {_said(result.question[name])}, but the instance has {_said(ours)}"
        for name, ours in instance.question.items()
        if result.question.get(name, ours) != ours
    ]
    return f"the result is for {'; and for '.join(differences)}" if differences else None


def _said(value: Any) -> str:
    return "none" if value is None else str(value)
