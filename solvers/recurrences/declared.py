"""Calling a user's `build` and `decode`, so that what goes wrong names its place."""

import math
from collections.abc import Callable
from typing import Any

from seqopt.exact.recurrence.incumbent import Incumbent, Path
from seqopt.formulations.core.recurrence import Recurrence
from seqopt.instances.core.instance import Instance
from seqopt.runtime.errors import (
    InvalidSolutionError,
    SeqoptError,
    SolverError,
    UnsupportedError,
    solver_failure,
)
from seqopt.runtime.reporter import Relay
from seqopt.runtime.users_code import place_of_error
from seqopt.solvers.engine.run import Run

Build = Callable[[Any], Recurrence]


def built(build: Build, instance: Instance) -> Recurrence:
    try:
        # A copy, so that the function cannot change what it is checked against.
        recurrence = build(instance.model_copy(deep=True))
    except UnsupportedError:
        raise
    except Exception as error:
        raise solver_failure(error, f" ({place_of_error(error)})") from error
    if not isinstance(recurrence, Recurrence):
        kind = type(recurrence).__name__
        raise SolverError(f"a recurrence's function must return a Recurrence, not a {kind}")
    return recurrence


def solution_of(path: Path, decode: Callable[[list[int]], Any], instance: Instance) -> Any:
    """The checked solution that a path stands for. It must be worth at least what the path is."""
    which = f"the choices {path.choices!s:.200}"
    try:
        answer = decode(path.choices)
    except Exception as error:
        raise solver_failure(error, f" ({place_of_error(error)}), in decoding {which}") from error
    try:
        solution, value = instance.checked(answer)
    except InvalidSolutionError as error:
        raise InvalidSolutionError(
            f"the checker rejects {answer!r:.200}, which `decode` made of {which}: {error}"
        ) from None
    except SeqoptError:
        raise
    except Exception as error:
        where = f" ({place_of_error(error)}), in checking {answer!r:.200}, which `decode` made"
        raise solver_failure(error, where) from error
    if instance.better(path.value, value):
        raise InvalidSolutionError(
            f"the path of {which} is worth {path.value}, but the solution that `decode` made of it "
            f"is worth only {value}"
        )
    return solution


def least_wanted(instance: Instance) -> int | None:
    """For a yes-or-no question, the least gain that makes it a yes. A cost is a negative gain."""
    if instance.target is None:
        return None
    return math.ceil(instance.target if instance.maximize else -instance.target)


def incumbent_for(recurrence: Recurrence, run: Run) -> Incumbent:
    """An incumbent that reports to the run.

    A solution that the run already has is no cutoff. If the recurrence misses it, that must show as
    a contradiction, and not as a proof.
    """
    instance, sign = run.instance, 1 if run.instance.maximize else -1
    relay = Relay(
        run,
        offer=lambda path: run.offer(solution_of(path, recurrence.decode, instance)),
        prove=run.prove,
        prove_infeasible=run.prove_infeasible,
    )
    least = least_wanted(instance)
    return Incumbent(relay, sign, None if least is None else sign * (least - 1))
