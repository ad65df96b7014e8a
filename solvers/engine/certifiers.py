"""The table of the problems that have certificates, and running their checkers inside seqopt."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from seqopt.checker.check import Proved, check, read_problem
from seqopt.checker.problem import Problem
from seqopt.checker.reading import Certificate, parse
from seqopt.checker.values import Refused, Unreadable
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.problem import find_problem
from seqopt.instances.core.registry import Registry
from seqopt.instances.values.numbers import Number
from seqopt.runtime.errors import InputError, InvalidSolutionError
from seqopt.solvers.engine.run import Run


class Proof(NamedTuple):
    """A certificate's argument: its kind, the bound that it proves, and its lines as JSON values.

    A bound of None says that there is no solution. The lines may come from a generator.
    """

    kind: str
    bound: Number | None
    lines: Iterable[Any] = ()


# Given an instance, the bound that is wanted and a run, it yields proofs of ever better bounds.
Finder = Callable[[Any, Number | None, Run], Iterable[Proof]]


class Certifier(NamedTuple):
    checker: type[Problem]
    find: Finder | None


CERTIFIERS: Registry[str, Certifier] = Registry()


def register_certificates(problem: str, checker: type[Problem], find: Finder | None = None) -> None:
    """Give a problem certificates, for `verify` to check and, with `find`, for `solve` to write.

    checker: a subclass of `CertificateChecker`. It is made from the instance's JSON fields.
    find: `find(instance, goal, run)` yields `Proof`s of ever better bounds, up to `goal`. Each is
        checked at once, and the last one that is accepted is written.
    """
    find_problem(problem)
    if CERTIFIERS.has_built_in(problem):
        raise InputError(f"{problem} already has certificates")
    if not (isinstance(checker, type) and issubclass(checker, Problem)):
        raise InputError(f"a checker is a subclass of seqopt.CertificateChecker, not {checker!r}")
    CERTIFIERS.add(problem, Certifier(checker, find))


def check_certificate(
    instance: Instance, data: bytes, poll: Callable[[], object] = lambda: None
) -> Proved:
    """What a certificate proves. InvalidSolutionError if it is wrong, InputError if unreadable."""
    if instance.problem not in CERTIFIERS:
        raise InputError(f"{instance.problem} has no certificates; see register_certificates")
    problems = {instance.problem: CERTIFIERS[instance.problem].checker}
    certificate = Certificate(data, poll=poll)
    try:
        problem = read_problem(parse(instance.bare().model_dump_json().encode()), problems)
        return check(instance.problem, problem, certificate)
    except (Refused, Unreadable) as error:
        kind = InvalidSolutionError if isinstance(error, Refused) else InputError
        raise kind(f"line {certificate.line} of the certificate: {error}") from None
