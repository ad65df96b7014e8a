"""The table of the problems that have certificates, and running their checkers inside seqopt."""

import math
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from os import PathLike, fspath
from pathlib import Path
from typing import Any, NamedTuple

from seqopt.checker import values
from seqopt.checker.check import Proved, check, read_problem
from seqopt.checker.problem import Problem
from seqopt.checker.reading import ADVICE, Certificate, parse, read_bytes
from seqopt.checker.values import Refused, Unreadable
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.problem import find_problem
from seqopt.instances.core.registry import Registry
from seqopt.instances.values.numbers import Number
from seqopt.runtime.budget import Stopped
from seqopt.runtime.errors import InputError, InvalidSolutionError, SeqoptError
from seqopt.runtime.limits import CERTIFICATE_BYTES
from seqopt.solvers.engine.run import Run


class Proof(NamedTuple):
    """A certificate's argument: its kind, the bound that it proves, and its lines as JSON values.

    A bound of None says that there is no solution. The lines may come from a generator.
    """

    kind: str
    bound: Number | None
    lines: Iterable[Any] = ()


class CertificateChecker(Problem):
    """The base class of a checker for your own problem's certificates.

    Define `__init__(self, instance)`, which gets the instance's JSON fields; `value(self, solution,
    certificate)`; and `arguments(self)`, a dict from each kind to a function `(claimed bound,
    certificate)`. That reads lines from the certificate and returns the bound that they prove, or
    None if they prove that there is no solution. Set `maximize` and `target` as on the instance.

    `require(condition, cause)` refuses a certificate. `whole`, `wholes`, `number`, `listed` and
    `field` return a value from the file only if it has that form.
    """

    require = staticmethod(values.require)
    whole = staticmethod(values.whole)
    wholes = staticmethod(values.wholes)
    number = staticmethod(values.number)
    listed = staticmethod(values.listed)
    field = staticmethod(values.field)


# Given an instance, the bound that is wanted and a run, it yields proofs of ever better bounds.
Finder = Callable[[Any, Number | None, Run], Iterable[Proof]]


class Certifier(NamedTuple):
    checker: type[Problem]
    find: Finder | None
    is_a_solver: bool


CERTIFIERS: Registry[str, Certifier] = Registry()


def register_certificates(
    problem: str, checker: type[Problem], find: Finder | None = None, *, is_a_solver: bool = False
) -> None:
    """Give a problem certificates, for `verify` to check and, with `find`, for `solve` to write.

    checker: a subclass of `CertificateChecker`. It is made from the instance's JSON fields.
    find: `find(instance, goal, run)` yields `Proof`s of ever better bounds, up to `goal`, which is
        None for "no solution". Each is checked at once, and the best that is accepted is written.
        `run.solution` is the best solution, and `run.checkpoint()` ends the search when time is up.
    is_a_solver: whether `find` may prove more than the methods do. Where a result has a gap, `goal`
        is then its solution's value, and not its bound.
    """
    find_problem(problem)
    if CERTIFIERS.has_built_in(problem):
        raise InputError(f"{problem} already has certificates")
    if not (isinstance(checker, type) and issubclass(checker, Problem)):
        raise InputError(f"a checker is a subclass of seqopt.CertificateChecker, not {checker!r}")
    if not (find is None or callable(find)):
        raise InputError(f"what finds certificates is a function, not {type(find).__name__}")
    CERTIFIERS.add(problem, Certifier(checker, find, is_a_solver))


def checker_scale() -> int:
    """The factor on the checker's limits, which grow with the size that a certificate may have."""
    return max(math.ceil(CERTIFICATE_BYTES.most / CERTIFICATE_BYTES.default), 1)


def read_certificate(path: str | PathLike[str]) -> bytes:
    try:
        return read_bytes(fspath(path), checker_scale())
    except Unreadable as error:
        raise InputError(f"{path}: {_with_our_advice(error)}") from None


def check_certificate(
    instance: Instance, data: bytes, poll: Callable[[], object] = lambda: None
) -> Proved:
    """What a certificate proves. InvalidSolutionError if it is wrong, InputError if unreadable."""
    name = instance.problem
    if name not in CERTIFIERS:
        raise InputError(f"{name} has no checker of certificates; see register_certificates")
    text = instance.bare().model_dump_json().encode()
    with blaming_users_code(name, "checker"), opened(data, poll) as certificate:
        try:
            problem = read_problem(parse(text, checker_scale()), {name: CERTIFIERS[name].checker})
        except Unreadable as error:
            cause = _with_our_advice(error)
            raise InputError(f"the checker cannot read the instance: {cause}") from None
        if not CERTIFIERS.has_built_in(name):
            _require_same_question(problem, instance)
        return check(name, problem, certificate)


@contextmanager
def opened(data: bytes, poll: Callable[[], object] = lambda: None) -> Iterator[Certificate]:
    """The certificate's lines. The checker's errors in the block become seqopt's, with the line."""
    certificate = Certificate(data, checker_scale(), poll)
    try:
        yield certificate
    except (Refused, Unreadable) as error:
        kind = InvalidSolutionError if isinstance(error, Refused) else InputError
        cause = _with_our_advice(error)
        raise kind(f"line {certificate.line} of the certificate: {cause}") from None


@contextmanager
def blaming_users_code(problem: str, role: str) -> Iterator[None]:
    """Turn a crash of a user's checker or finder into an InputError that says where it was."""
    try:
        yield
    except (SeqoptError, Stopped, MemoryError):
        raise
    except Exception as error:
        if CERTIFIERS.has_built_in(problem):
            raise
        place = traceback.extract_tb(error.__traceback__)[-1]
        raise InputError(
            f"the {role} of {problem}'s certificates failed: {type(error).__name__}: {error} "
            f"({Path(place.filename).name}, line {place.lineno})"
        ) from error


def _require_same_question(problem: Problem, instance: Instance) -> None:
    for name in ("maximize", "target"):
        if (its := getattr(problem, name)) != (ours := getattr(instance, name)):
            raise InputError(f"the checker has {name} = {its}, but the instance has {ours}")


def _with_our_advice(error: Exception) -> str:
    """The checker's message. Inside seqopt, a variable takes the place of its flag --scale."""
    advice = f"the checker's limits grow with the environment variable {CERTIFICATE_BYTES.variable}"
    return str(error).replace(ADVICE, advice)
