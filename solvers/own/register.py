"""Adding users' own solvers and formulations to the method table."""

import traceback
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from seqopt.formulations.core.formulation import Formulation
from seqopt.formulations.core.model import Formulated
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.parts import Part
from seqopt.instances.core.result import Result
from seqopt.instances.values.option import REQUIRED, Option, option_of_parameter, parameters_of
from seqopt.runtime.arguments import listed_names
from seqopt.runtime.errors import (
    InputError,
    InvalidSolutionError,
    UnsupportedError,
    solver_failure,
)
from seqopt.runtime.references import is_installed
from seqopt.runtime.users_kernels import release_gil_in, running_users_solver
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.engine.foreign import OWN_CLAIM, report_result
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.run import Run
from seqopt.solvers.engine.solve import solve
from seqopt.solvers.engine.table import METHODS, register_method
from seqopt.solvers.own.context import SolverContext
from seqopt.solvers.own.declared_parts import declared_parts


def register_solver(
    problem: str,
    name: str,
    function: Callable[..., Any],
    *,
    exact: bool = True,
    rests_on: Iterable[str] = (),
) -> None:
    """Make `function(instance)` a method of `solve` and `check`, checked like our own.

    It returns a solution (for lcs, the bare subsequence will do), None if it found none, or a
    `Result` with its own status and bound. With `exact`, a solution claims to be optimal and None
    claims that there is none. To pass on an instance, raise `UnsupportedError`.

    A function of two arguments also gets a `SolverContext`, which has its deadline, seed and
    threads, and takes solutions and bounds as it goes. It claims only what it reports there.
    A parameter such as `width: Annotated[int, "The help text."] = 10` becomes an option.

    Its proofs count as independent of all others, unless `rests_on` names parts that it shares
    with them; see `methods`. A part implies those that it is built on.
    """
    if not callable(function):
        raise InputError(f"{name}: a solver is a function, not {type(function).__name__}")
    options = _options_of(function)
    perform = partial(_perform, function, cache(partial(release_gil_in, function)), exact, options)
    method = own_method(name, _summary(function), perform, exact, declared_parts(problem, rests_on))
    register_method(problem, replace(method, options=options))


def own_method(
    name: str,
    summary: str,
    perform: Callable[[Any, Run], None],
    exact: bool = True,
    rests_on: Iterable[Part] = (),
) -> Method:
    """A user's method. It rests on its own code, and on what the user says."""
    own_code = Part(f"{name}'s own code", tuple(rests_on))
    return Method(name, summary, perform, exact=exact, registered=True, rests_on=(own_code,))


def register_formulation(
    problem: str,
    name: str,
    build: Callable[[Any], Formulated],
    *,
    needs: Iterable[str] = (),
    rests_on: Iterable[str] = (),
) -> None:
    """Make `build(instance) -> Formulated` the methods NAME@BACKEND.

    `needs` may hold "native" (CP constraints) or "continuous" (fractional numbers or variables).
    `build` runs in the worker process, so it must be something that cloudpickle can send.
    `rests_on` names what the model takes from other methods; see `methods`.
    """
    needs = frozenset(listed_names(needs))
    if not any(needs <= backend.features for backend in BACKENDS.values()):
        raise InputError(f"{name}: no back end offers {' and '.join(sorted(needs))}")
    shared = declared_parts(problem, rests_on)
    register_method(
        problem,
        Formulation(name, _summary(build), build, needs=needs, registered=True, rests_on=shared),
    )


def unregister(problem: str, name: str) -> None:
    """Remove a registered solver or formulation."""
    if not METHODS.remove((problem, name)):
        raise InputError(f"nothing named {name!r} is registered for {problem}")


def _summary(function: Callable[..., Any]) -> str:
    return (function.__doc__ or "yours; a docstring would show here").strip().partition("\n")[0]


def _perform(
    function: Callable[..., Any],
    prepare_once: Callable[[], None],
    exact: bool,
    options: tuple[Option, ...],
    instance: Instance,
    run: Run,
) -> None:
    context = [SolverContext(run)] if _takes_context(function) else []
    settings = {option.name: run.setting(option) for option in options}
    try:
        prepare_once()
        with running_users_solver():
            # A copy, so that the function cannot change what it is checked against.
            answer = function(instance.model_copy(deep=True), *context, **settings)
    except (UnsupportedError, InvalidSolutionError):
        raise
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)[1:]
        own = [frame for frame in frames if not is_installed(frame.filename)]
        place = (own or traceback.extract_tb(error.__traceback__))[-1]
        where = f" ({Path(place.filename).name}, line {place.lineno})"
        if context and parameters_of(function)[1].name != "context":
            where += "; its arguments are the whole instance and a SolverContext"
        raise solver_failure(error, where) from error
    # One that watches the clock may have stopped early, so its return claims nothing.
    claims_optimality = exact and not context
    if isinstance(answer, Result):
        report_result(answer, run)
    elif claims_optimality:
        run.note(OWN_CLAIM)
        if answer is None:
            run.prove_infeasible()
        else:
            run.offer_optimum(answer)
    elif answer is not None:
        run.offer(answer)


def _takes_context(function: Callable[..., Any]) -> bool:
    """Whether its second parameter is for a `SolverContext`: it has no default, or that name."""
    return any(
        p.kind is not p.KEYWORD_ONLY and (p.default is p.empty or p.name == "context")
        for p in parameters_of(function)[1:2]
    )


def _options_of(function: Callable[..., Any]) -> tuple[Option, ...]:
    """Its parameters that have a default and a help text."""
    declared = map(option_of_parameter, parameters_of(function)[1:])
    options = tuple(option for option in declared if option.help and option.default is not REQUIRED)
    # `solve` leaves the keyword `certificate` to a solver that has an option of that name.
    reserved = {p.name for p in parameters_of(solve)} - {"certificate"}
    if taken := {o.name for o in options} & reserved:
        name = min(taken)
        raise InputError(f"a solver cannot have an option {name!r}: `solve` has one of its own")
    return options
