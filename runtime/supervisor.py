"""Running work so that its time limit and Ctrl-C hold, even while it is inside a kernel."""

import math
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from seqopt.runtime.budget import Budget, Stopped
from seqopt.runtime.shutdown import stopped_at_exit
from seqopt.runtime.threads import in_this_context

THREAD_NAME = "seqopt-method"
TICK_SECONDS = 0.05
# Longer than a solver's own grace, and short enough to return within 3 s of the limit.
PATIENCE_SECONDS = 2.6
PATIENCE_AFTER_CTRL_C = 1.0
T = TypeVar("T")


class Ending(NamedTuple):
    timed_out: bool
    interrupted: bool


def supervise(
    work: Callable[[], object],
    budget: Budget,
    tick: Callable[[], object] = lambda: None,
    *,
    may_abandon: bool = True,
) -> Ending:
    """Do the work on another thread, and stop its budget at the deadline or on Ctrl-C.

    Meanwhile this thread calls `tick` again and again. Work that ignores the stop for too long is
    left behind on its daemon thread, if `may_abandon` allows that.
    """
    failures: list[BaseException] = []
    finished = threading.Event()

    def guarded() -> None:
        try:
            with stopped_at_exit(budget.stop):
                work()
        except Stopped:
            pass
        except BaseException as failure:
            failures.append(failure)
        finally:
            finished.set()

    patience = PATIENCE_SECONDS if may_abandon else math.inf
    interrupted = False
    try:
        threading.Thread(target=in_this_context(guarded), name=THREAD_NAME, daemon=True).start()
        while not finished.wait(TICK_SECONDS) and budget.remaining > -patience:
            budget.watch()
            tick()
        if not finished.is_set():
            budget.stop()
    except BaseException as error:
        budget.stop()
        finished.wait(PATIENCE_AFTER_CTRL_C if may_abandon else None)
        if not isinstance(error, KeyboardInterrupt):
            raise
        interrupted = True
    if failures and not isinstance(failures[0], KeyboardInterrupt):
        raise failures[0]
    return Ending(budget.remaining <= TICK_SECONDS, interrupted or bool(failures))


def interruptibly(task: Callable[[], T], budget: Budget) -> T:
    """The result of a supervised task. Ctrl-C stops the task, and is then raised here."""
    results: list[Any] = []
    if supervise(lambda: results.append(task()), budget, may_abandon=False).interrupted:
        raise KeyboardInterrupt
    if not results:
        raise Stopped
    return results[0]


def has_abandoned_work() -> bool:
    """Whether work that `supervise` left behind is still running."""
    deadline = time.monotonic() + TICK_SECONDS
    threads = [thread for thread in threading.enumerate() if thread.name == THREAD_NAME]
    for thread in threads:
        thread.join(max(deadline - time.monotonic(), 0))
    return any(thread.is_alive() for thread in threads)
