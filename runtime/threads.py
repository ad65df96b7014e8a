"""Running kernels side by side."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from functools import partial
from itertools import pairwise
from typing import TypeVar

from seqopt.runtime.budget import Budget, Stopped

T = TypeVar("T")


def in_this_context(task: Callable[[], T]) -> Callable[[], T]:
    """For another thread, which must use this one's clock, display and way of running kernels."""
    return partial(copy_context().run, task)


def run_all(tasks: Sequence[Callable[[], T]], budget: Budget, threads: int) -> list[T]:
    """The tasks' results, in order. An error or Ctrl-C stops the kernels still running."""
    if threads == 1 or len(tasks) == 1:
        return [task() for task in tasks]
    with ThreadPoolExecutor(threads) as pool:
        try:
            return list(pool.map(lambda task: task(), list(map(in_this_context, tasks))))
        except Stopped:
            raise
        except BaseException:
            budget.stop()
            raise


def run_in_parts(
    task: Callable[[int, int], object], first: int, last: int, budget: Budget, threads: int
) -> None:
    """Cut first..last into one even range for each thread, and run task(start, stop) on each."""
    cuts = [first + (last - first) * k // threads for k in range(threads + 1)]
    run_all([partial(task, start, stop) for start, stop in pairwise(cuts)], budget, threads)
