"""The clock that time limits and timings are measured on. It stands still while numba compiles.

A first run therefore gives the same answer, and the same solve time, as later ones.
"""

import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any


class Clock:
    """Seconds since some fixed moment, less those spent compiling. Tests replace it."""

    def now(self) -> float:
        return time.monotonic() - compile_time.seconds()

    def monotonic_in(self, seconds: float) -> float:
        """What `time.monotonic` will say in so many seconds: a deadline for another process."""
        return time.monotonic() + seconds

    def attach(self, budget: Any) -> None:
        """Called with each new budget, for a clock that measures work instead of time."""


_REAL_CLOCK = Clock()
default_clock: ContextVar[Clock] = ContextVar("default_clock", default=_REAL_CLOCK)


class CompileTime:
    """A stopwatch that runs while any thread compiles a kernel or loads one from the cache."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._compiling = 0
        self._since = 0.0
        self._total = 0.0
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._forget_other_threads)

    def seconds(self) -> float:
        """The total so far, a compilation in progress included."""
        return self.count(0)

    def count(self, change: int) -> float:
        """Record that a compilation begins (+1) or ends (-1), and return the total so far."""
        with self._lock:
            now = time.monotonic()
            if self._compiling:
                self._total += now - self._since
            self._since = now
            self._compiling += change
            return self._total

    @contextmanager
    def running(self) -> Iterator[None]:
        """Count the block as compiling."""
        self.count(+1)
        try:
            yield
        finally:
            self.count(-1)

    def _forget_other_threads(self) -> None:
        self._lock, self._compiling = threading.Lock(), 0


compile_time = CompileTime()
