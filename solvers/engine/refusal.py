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


def require_fit(
    method: Method,
    instance: Instance,
    max_size: float | None,
    rivals: Iterable[Method] | None = None,
) -> None:
    """Refuse an instance that the method cannot take, and name methods that can."""
    if error := misfit(method, instance, max_size):
        raise refusal(method, instance, error, rivals)


def refusal(
    method: Method,
    instance: Instance,
    error: UnsupportedError,
    rivals: Iterable[Method] | None = None,
) -> UnsupportedError:
    """The error, naming the first of the rivals (by default, all methods) that fits."""
    if rivals is None:
        # What `auto` refuses only once it has started, the other methods cannot take either.
        rivals = [] if method.name == "auto" else methods_of(instance.problem)
    others = [m.name for m in rivals if m.name != method.name and not misfit(m, instance, None)]
    advice = [f"use {others[0]}"] if others else []
    if not others and len(getattr(instance, "strings", None) or ()) > 2:
        advice.append("choose fewer sequences with --records")
    if isinstance(error, TooLargeError) and not isinstance(error, FixedLimitError):
        advice.append("raise the limit with --max-size")
    message = f"{method.name} {error} ({instance.summary()})"
    return type(error)("; ".join(filter(None, [message, ", or ".join(advice)])))
