"""Finding results for one instance that cannot all be true."""

from collections.abc import Sequence

from seqopt.instances.base import Instance
from seqopt.instances.document import Record
from seqopt.instances.errors import InvalidSolutionError
from seqopt.instances.result import Result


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
            f"but {best.method} has a checked solution of {best.objective}",
        )
        for result in results
        if (claim := _refuted_claim(instance, result, best.objective or 0))
    ]


def consistent_claim(instance: Instance, result: Result) -> Result:
    """A foreign result with the checker's objective, unless it is invalid in itself."""
    objective = None
    if result.solution is not None:
        objective = instance.evaluate(instance.as_solution(result.solution))
    if (result.status in ("optimal", "feasible")) != (objective is not None):
        has = "no solution" if objective is None else "a solution"
        raise InvalidSolutionError(f"the status is {result.status}, but there is {has}")
    if result.objective not in (None, objective):
        actual = "there is no solution" if objective is None else f"the checker finds {objective}"
        raise InvalidSolutionError(f"the objective is given as {result.objective}, but {actual}")
    bound = result.bound
    if objective is not None and bound is not None and instance.better(objective, bound):
        raise InvalidSolutionError(f"the solution reaches {objective}, beyond the bound {bound}")
    if result.status == "optimal":
        if bound not in (None, objective):
            raise InvalidSolutionError(f"called optimal at {objective}, with a bound of {bound}")
        bound = objective
    return result.model_copy(update={"objective": objective, "bound": bound})


def _refuted_claim(instance: Instance, result: Result, reached: float) -> str | None:
    if result.status == "infeasible":
        return "that there is no solution"
    if result.bound is not None and instance.better(reached, result.bound):
        return f"the {'optimum' if result.status == 'optimal' else 'bound'} {result.bound}"
    return None
