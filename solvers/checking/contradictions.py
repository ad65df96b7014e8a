"""Finding results for one instance that cannot all be true."""

from collections.abc import Sequence
from typing import Any

from seqopt.hardness.reduce import OF_SOURCE, reduced_again
from seqopt.instances.core.instance import Instance, require_instance
from seqopt.instances.core.result import Result
from seqopt.instances.values.document import Record
from seqopt.instances.values.numbers import Number, shown
from seqopt.runtime.arguments import require_type
from seqopt.runtime.errors import InputError, InvalidSolutionError
from seqopt.solvers.engine.foreign import consistent_claim

KNOWN = "the known answer"


class Contradiction(Record):
    """A refuted claim. `methods` starts with the one at fault; any other has the evidence."""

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
    return contradictions(instance, [*results, known] if known else results)


def known_answer(instance: Instance) -> Result | None:
    """The instance's known answer as a result. It raises if its witness is invalid."""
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
    """A message if the result answers another question, such as another k, than is asked."""
    differences = [
        f"{name} = {_said(result.question[name])}, but the instance has {_said(ours)}"
        for name, ours in instance.question.items()
        if result.question.get(name, ours) != ours
    ]
    return f"the result is for {'; and for '.join(differences)}" if differences else None


def _said(value: Any) -> str:
    return "none" if value is None else str(value)


def has_checked_no(instance: Instance) -> bool:
    """Whether the known answer has a certificate that there is no solution. A false one raises.

    For a reduced instance it is the source's, and the reduction is carried out again.
    """
    try:
        return _refutes(instance, _certificate(instance))
    except (InputError, TypeError) as error:
        raise InvalidSolutionError(f"the certificate cannot be read: {error}") from None


def _certificate(instance: Instance) -> dict[str, Any] | None:
    if (known := instance.known) is None:
        return None
    if known.certificate is None and known.status == "infeasible" and instance.reduced_from:
        inherited = _certificate(instance.reduced_from.instance)  # files may have it only there
        return None if inherited is None else {OF_SOURCE: inherited}
    return known.certificate


def _refutes(instance: Instance, certificate: Any) -> bool:
    if certificate is None:
        return False
    if not isinstance(certificate, dict):
        raise InvalidSolutionError("a certificate is a JSON object")
    if OF_SOURCE not in certificate:
        instance.require_refutation(certificate)
        return True
    if instance.reduced_from is None or reduced_again(instance) != instance.bare():
        raise InvalidSolutionError("the certificate is for a source that does not reduce to this")
    return _refutes(instance.reduced_from.instance, certificate[OF_SOURCE])
