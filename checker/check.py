"""Checking one certificate against one instance.

A certificate's first line claims that no solution is better than `bound`, or with a bound of null
that there is no solution at all. It may also hold a `solution`. The other lines are an argument of
the named `kind`. Nothing in them is taken on trust: all that counts is computed from the instance.
"""

from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

from .problem import Problem
from .reading import Certificate
from .values import Number, Refused, Unreadable, brief, field, number, require, require_only

FORMAT = 1
COMMON_FIELDS = ("format", "problem", "origin", "known", "reduced_from")  # no part of the question
DUALS = "duals"
DUALS_NEED_SEQOPT = (
    "exact duals speak of a model that seqopt builds, and this checker reads only instances; check "
    "them with `seqopt verify --certificate`, or solve by the method auto for another kind"
)
Status = Literal["optimal", "feasible", "infeasible", "unknown"]


class Proved(NamedTuple):
    """What a certificate has been found to prove."""

    problem: str
    status: Status
    objective: Number | None
    bound: Number | None
    kind: str


def read_problem(instance: Any, problems: Mapping[str, type[Problem]]) -> Problem:
    name = field(instance, "problem")
    if type(name) is not str or name not in problems:
        known = f"this checker knows {', '.join(problems)}, and not {brief(name)}"
        raise Unreadable(f"{known}; for a plugin's problem, use `seqopt verify --certificate`")
    _require_format(instance.get("format", FORMAT))
    try:
        if (fields := problems[name].fields) is not None:
            require_only(instance, *COMMON_FIELDS, *fields)
        return problems[name](instance)
    except Refused as error:  # a faulty instance is not the certificate's fault
        raise Unreadable(str(error)) from None


def check(name: str, problem: Problem, certificate: Certificate) -> Proved:
    """What the certificate proves about an instance of the named problem, or else Refused."""
    if (head := certificate.next_line()) is None:
        raise Unreadable("it is empty")
    _require_format(field(head, "format"))
    require(field(head, "problem") == name, f"it is not for the instance's problem, {name}")
    kind, arguments = field(head, "kind"), problem.arguments()
    if type(kind) is not str or kind not in arguments:
        kinds = f"the kinds for {name} are {', '.join(arguments)}, not {brief(kind)}"
        raise Unreadable(DUALS_NEED_SEQOPT if kind == DUALS else kinds)
    bound = None if field(head, "bound") is None else number(head["bound"])
    objective = None
    if field(head, "solution") is not None:
        objective = problem.value(head["solution"], certificate)
        require(not _falls_short(problem, objective), "the solution does not reach the target")
        if bound is None or problem.is_better(objective, bound):
            raise Refused("its own solution is better than it claims any to be")

    proved = arguments[kind](bound, certificate)
    for _ in certificate:  # lines that the argument does not need must still be readable
        pass
    certificate.line = 1
    if proved is None:
        require(objective is None, "it has a solution, and an argument that there is none")
    else:
        is_enough = bound is not None and not problem.is_better(proved, bound)
        require(is_enough, f"it proves only the bound {proved}, which is less than it claims")
    return Proved(name, _status(problem, objective, bound), objective, bound, kind)


def _require_format(version: Any) -> None:
    if type(version) is not int or version != FORMAT:
        raise Unreadable(f"this checker reads format {FORMAT}, not {brief(version)}")


def _falls_short(problem: Problem, value: Number) -> bool:
    return problem.target is not None and problem.is_better(problem.target, value)


def _status(problem: Problem, objective: Number | None, bound: Number | None) -> Status:
    if bound is None or _falls_short(problem, bound):
        return "infeasible"
    if objective is None:
        return "unknown"
    return "optimal" if objective == bound else "feasible"
