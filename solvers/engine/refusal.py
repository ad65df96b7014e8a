"""Whether a method takes an instance, and what to advise where it does not."""

from collections.abc import Iterable

from seqopt.instances.core.instance import Instance
from seqopt.runtime.errors import FixedLimitError, TooLargeError, UnsupportedError
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.table import methods_of


def misfit(method: Method, instance: Instance, max_size: float | None) -> UnsupportedError | None:
    """Why the method will not take the instance, if it will not."""
    try:
        method.limit.enforce(instance, max_size)
    except UnsupportedError as error:
        return error
    return None


def require_fit(method: Method, instance: Instance, max_size: float | None) -> None:
    """Refuse an instance that the method cannot take, and name a method that can."""
    if error := misfit(method, instance, max_size):
        raise refusal(method, instance, error)


def refusal(method: Method, instance: Instance, error: UnsupportedError) -> UnsupportedError:
    """The method's error, with advice that names the first other method that fits."""
    # What `auto` refuses only once it has started, the other methods cannot take either.
    others = [] if method.name == "auto" else methods_of(instance.problem)
    return with_advice(method.name, instance, error, others)


def with_advice(
    name: str, instance: Instance, error: UnsupportedError, alternatives: Iterable[Method] = ()
) -> UnsupportedError:
    """The error with the name of what refused the instance, and what the user can do instead."""
    fitting = [m.name for m in alternatives if m.name != name and not misfit(m, instance, None)]
    advice = [f"use {fitting[0]}"] if fitting else []
    if not fitting and len(getattr(instance, "strings", None) or ()) > 2:
        advice.append("choose fewer sequences with --records")
    if isinstance(error, TooLargeError) and not isinstance(error, FixedLimitError):
        advice.append("raise the limit with --max-size")
    message = f"{name} {error} ({instance.summary()})"
    return type(error)(f"{message}; {', or '.join(advice)}" if advice else message)
