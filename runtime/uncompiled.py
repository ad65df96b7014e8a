"""Running kernels as plain Python, where that is done sooner than numba could be.

A task on a small input is first *attempted* with uncompiled kernels. If one of them takes longer
than compiling or loading it would, or does arithmetic that numba would do otherwise, the attempt is
thrown away and the task starts again with that kernel compiled.
"""

import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from seqopt.runtime import kernel_cache

ALWAYS_COMPILE = "SEQOPT_ALWAYS_COMPILE"
# About what importing numba and loading a kernel takes, and what compiling one does. They decide
# only how long plain Python is tried, and never an answer.
SECONDS_TO_LOAD, SECONDS_TO_COMPILE = 0.25, 3.0
T = TypeVar("T")


class GivenUp(BaseException):
    """Unwinds an attempt. Nothing that it has computed is used."""


@dataclass
class Attempt:
    seconds_left: float
    is_used: bool = False
    is_given_up: bool = False


class Interpreted:
    """One kernel as plain Python, with an account of the time that it has taken so."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.function, self.seconds, self.is_spent = function, 0.0, False

    def is_wanted(self) -> bool:
        return not self.is_spent and _attempt.get() is not None

    def __call__(self, *arguments: Any) -> Any:
        if is_running():
            return self.function(*arguments)
        attempt: Any = _attempt.get()
        attempt.is_used, began = True, time.monotonic()
        _thread.running = self, began
        try:
            # numpy's small integers overflow where numba would have widened them.
            with np.errstate(all="ignore", over="raise"):
                return _as_python(self.function(*arguments))
        except (GivenUp, ArithmeticError, LookupError, TypeError, ValueError) as error:
            self.is_spent = attempt.is_given_up = True
            raise GivenUp from error
        finally:
            _thread.running, seconds = None, time.monotonic() - began
            self.seconds, attempt.seconds_left = (
                self.seconds + seconds,
                attempt.seconds_left - seconds,
            )
            self.is_spent |= self.is_overdue(0)

    def is_overdue(self, running: float) -> bool:
        seconds, attempt = self.seconds + running, _attempt.get()
        if attempt and running > attempt.seconds_left:
            return True
        return seconds > SECONDS_TO_LOAD and (
            seconds > SECONDS_TO_COMPILE or kernel_cache.has(self.function)
        )


_attempt: ContextVar[Attempt | None] = ContextVar("attempt", default=None)
_is_barred: ContextVar[bool] = ContextVar("is_barred", default=False)
_thread = threading.local()


def is_running() -> bool:
    """Whether this thread is inside an uncompiled kernel."""
    return getattr(_thread, "running", None) is not None


def give_up_if_overdue() -> None:
    """End an attempt that has taken too long. Kernels call this through `is_raised`."""
    if is_running():
        kernel, began = _thread.running
        if kernel.is_overdue(time.monotonic() - began):
            raise GivenUp


def was_used() -> bool:
    """Whether the task in hand has run a kernel uncompiled."""
    return bool((attempt := _attempt.get()) and attempt.is_used)


def sooner(task: Callable[[], T], is_small: bool, most_seconds: float = math.inf) -> T:
    """Run a task, uncompiled first if it is small. It may run twice, each with a new budget."""
    if is_small and not (_is_barred.get() or os.environ.get(ALWAYS_COMPILE)):
        with _set(_attempt, attempt := Attempt(most_seconds)):
            try:
                result = task()
                if not attempt.is_given_up:
                    return result
            except (GivenUp, Exception):
                if not attempt.is_given_up:
                    raise
    with _set(_attempt, None):
        return task()


def only_compiled() -> Any:
    """Forbid uncompiled runs in a block or a function, because it is timed or fills the cache."""
    return _set(_is_barred, True)


@contextmanager
def _set(variable: ContextVar[Any], value: Any) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


def _as_python(value: Any) -> Any:
    """numpy's numbers as Python's, which is how a compiled kernel returns them."""
    if type(value) is tuple:
        return tuple(map(_as_python, value))
    return value.item() if isinstance(value, np.generic) else value
