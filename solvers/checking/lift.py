"""`lift`: a result for a reduced instance, as a result for its source."""

from seqopt.hardness.paths import find_path
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.problem import find_problem
from seqopt.instances.core.result import Result
from seqopt.runtime.errors import InputError, InvalidSolutionError
from seqopt.solvers.checking.claims import Claimant, with_claim_tested
from seqopt.solvers.checking.contradictions import (
    KNOWN,
    against_all,
    other_question,
    require_same_problem,
)
from seqopt.solvers.engine.foreign import consistent_claim
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import Run


def lift(
    reduced: Instance,
    result: Result,
    *,
    time_limit: float | None = 60.0,
    threads: int | None = None,
) -> Result:
    """Map a result back along every reduction that made the instance.

    The witness is checked at each step. A bound or a "no" is tested on the source, as by `verify`:
    a false one raises InvalidSolutionError, and one that cannot be proved in time is dropped.

    >>> from seqopt import Clique, reduce, solve
    >>> reduced = reduce(Clique([("a", "b"), ("b", "c")]), "diverse-lcs", k=3)
    >>> lift(reduced, solve(reduced)).status
    'infeasible'
    """
    options, claim = Options(time_limit, threads), carried_back(reduced, result)
    source = source_of(reduced)
    try:
        return with_claim_tested(source, claim, Claimant.of(result, reduced), options)
    except InvalidSolutionError as error:
        raise InvalidSolutionError(f"as a result for {source.problem}, {error}") from None


def carried_back(reduced: Instance, result: Result) -> Result:
    """The result for the source, with its witness checked and its claims untested."""
    require_same_problem(reduced, result)
    if reduced.reduced_from is None:
        raise InputError("the instance does not say what it was reduced from")
    claim, route = _claim_about(reduced, result), [reduced.problem]
    while reduced.reduced_from is not None:
        claim = _one_step_back(reduced.reduced_from.instance, reduced, claim)
        reduced = reduced.reduced_from.instance
        route.append(reduced.problem)
    return claim.model_copy(update={"notes": [*claim.notes, f"lifted: {' → '.join(route)}"]})


def _claim_about(reduced: Instance, result: Result) -> Result:
    """The result as a checked claim about this instance; of another question, only its witness."""
    if mismatch := other_question(reduced, result):
        if result.solution is None:
            raise InputError(f"{mismatch}; solve the reduced instance as it is")
        result = result.model_copy(update={"status": "feasible", "objective": None, "bound": None})
    claim = consistent_claim(reduced, result)
    for found in against_all(reduced, [claim]):
        if found.methods[0] != KNOWN:
            raise InvalidSolutionError(found.message)
    return claim


def source_of(reduced: Instance) -> Instance:
    """The instance at the start of the chain."""
    return source_of(reduced.reduced_from.instance) if reduced.reduced_from else reduced


def _one_step_back(source: Instance, target: Instance, claim: Result) -> Result:
    """A result for one reduction's target, as a result for that reduction's source."""
    step, *_ = find_path(source.problem, target.problem)
    run = Run(source, Options())
    try:
        if claim.solution is not None:
            run.offer(step.lift(source, target, target.as_solution(claim.solution)))
        bound = None if claim.bound is None else step.lift_bound(source, target, claim.bound)
    except (LookupError, TypeError, ValueError):
        raise InvalidSolutionError(
            f"the solution stands for none of the {source.problem} instance; was a file edited?"
        ) from None
    if claim.status == "infeasible" and (bound := step.bound_from_no(source, target)) is None:
        run.prove_infeasible()
    if bound is not None:
        run.prove(bound)
    notes = claim.notes
    if claim.bound is not None and bound is None and source.target is None and not run.settled:
        notes = [*notes, f"the reduction from {source.problem} carries no bound back"]
    targets_own = find_problem(target.problem).derived_fields(target, None)
    return claim.model_copy(
        update={"problem": source.problem, "notes": notes, **targets_own, **run.findings()}
    )
