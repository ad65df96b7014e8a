"""How far a computation has come, and who is told."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple


class Progress(NamedTuple):
    """The state of one task: its incumbent's objective, its bound, and its steps done of a total.

    `step` is the task's own record of its latest step, if it keeps one.
    """

    task: str = ""
    objective: Any = None
    bound: Any = None
    done: int | None = None
    total: int | None = None
    step: Any = None


Listener = Callable[[Progress], object]

display: ContextVar[Listener | None] = ContextVar("display", default=None)


@contextmanager
def displayed_by(listener: Listener) -> Iterator[None]:
    """Send this listener the progress of every budget that is made inside the block."""
    token = display.set(listener)
    try:
        yield
    finally:
        display.reset(token)


def as_counts(callback: Callable[[int, int], object] | None) -> Listener | None:
    """A listener for a caller's `progress(done, total)`."""
    return callback and (lambda progress: callback(progress.done or 0, progress.total or 0))


def as_steps(callback: Callable[[Any], object] | None) -> Listener | None:
    """A listener for a caller's `progress(step)`."""
    return callback and (lambda progress: callback(progress.step))
