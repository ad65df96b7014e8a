"""Results that seqopt did not make: testing that they are consistent, and reporting them."""

import math
from typing import Any

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.problem import find_problem
from seqopt.instances.core.result import Result
from seqopt.instances.values.numbers import Number
from seqopt.runtime.errors import InvalidSolutionError
from seqopt.solvers.engine.run import Run

OWN_CLAIM = "the proof is the registered solver's own claim"


def report_result(result: Result, run: Run) -> None:
    """Report a result's solution and claims to the run, with a note that they are claims."""
    claim = consistent_claim(run.instance, result)
    if claim.bound is not None or claim.status == "infeasible":
        run.note(OWN_CLAIM)
    if claim.solution is not None:
        run.offer(claim.solution)
    if claim.bound is not None:
        run.prove(claim.bound)
    if claim.status == "infeasible":
        run.prove_infeasible()


def consistent_claim(instance: Instance, result: Result) -> Result:
    """The result with the checker's objective. One that contradicts itself raises."""
    objective = None
    if result.solution is not None:
        _, objective = instance.checked(result.solution)
        # Other programs write 7/3 as 2.3333333.
        rounded = [n for n in ("objective", "bound") if _rounds_to(getattr(result, n), objective)]
        result = result.model_copy(update=dict.fromkeys(rounded, objective))
    if (result.status in ("optimal", "feasible")) != (objective is not None):
        has = "no solution" if objective is None else "a solution"
        raise InvalidSolutionError(f"the status is {result.status}, but there is {has}")
    if result.objective not in (None, objective):
        actual = "there is no solution" if objective is None else f"the checker finds {objective}"
        raise InvalidSolutionError(f"the objective is given as {result.objective}, but {actual}")
    for name, value in find_problem(instance.problem).derived_fields(instance, objective).items():
        if getattr(result, name) not in (None, value):
            raise InvalidSolutionError(
                f"{name} is given as {getattr(result, name)}, but is {value}"
            )
    bound = result.bound
    if objective is not None and bound is not None and instance.better(objective, bound):
        raise InvalidSolutionError(f"the solution reaches {objective}, beyond the bound {bound}")
    if result.status == "optimal":
        if bound not in (None, objective):
            raise InvalidSolutionError(f"called optimal at {objective}, with a bound of {bound}")
        bound = objective
    unchecked = {"certified": None, "exact_duals": None}  # without their files, these show nothing
    return result.model_copy(update={"objective": objective, "bound": bound, **unchecked})


def _rounds_to(claimed: Any, value: Number) -> bool:
    return claimed is not None and math.isclose(claimed, value, rel_tol=1e-12, abs_tol=1e-6)
