"""Getting every thread out of the kernels before the interpreter exits.

A thread that is inside compiled code, or inside the compiler, when the interpreter is torn down can
abort the process. So at exit all budgets are stopped, no other thread may enter a kernel any more,
and those that are in one are waited for. Threads in plain Python are not, as they may never end.
"""

import atexit
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import CodeType
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

is_exiting = False
# True for the exiting thread and the work that it starts, since later exit handlers may solve.
_is_exempt = ContextVar("is_exempt", default=False)
_stops: list[Callable[[], None]] = []
_entrances: set[CodeType] = set()


@contextmanager
def stopped_at_exit(stop: Callable[[], None]) -> Iterator[None]:
    """Have `stop` called if the interpreter exits during the block."""
    _stops.append(stop)
    try:
        yield
    finally:
        _stops.remove(stop)


def awaited_at_exit(function: F) -> F:
    """Make the exit wait for threads inside this function, which must begin with `turn_away`."""
    _entrances.add(function.__code__)
    return function


@awaited_at_exit
def call_native(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Call a library's compiled function that releases the GIL, and so is a kernel too."""
    turn_away()
    return function(*arguments, **options)


def turn_away() -> None:
    """End the calling thread if the interpreter is exiting."""
    if is_exiting and not _is_exempt.get():
        raise SystemExit


def threads_in_kernels() -> int:
    """How many other threads are inside a function that is awaited at exit."""
    return sum(
        any(frame.f_code in _entrances for frame, _ in traceback.walk_stack(innermost))
        for thread, innermost in sys._current_frames().items()
        if thread != threading.get_ident()
    )


@atexit.register
def _leave_kernels() -> None:
    global is_exiting
    _is_exempt.set(True)
    is_exiting = True
    for stop in list(_stops):
        stop()
    while threads_in_kernels():
        time.sleep(0.005)
