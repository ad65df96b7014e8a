"""What a computation may spend, how it is stopped, and where it reports its progress."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from seqopt.runtime.clock import Clock, default_clock
from seqopt.runtime.flag import CANCELLED, COUNTING, EXHAUSTED, STATE, STEPS_LEFT, new_flag
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.limits import Limit, refuse_past
from seqopt.runtime.machine import thread_count
from seqopt.runtime.progress import Listener, Progress, display


class Stopped(Exception):
    """Unwinds a computation whose budget has ended. What it has already reported stands."""


class Budget:
    """The time, work, memory, threads and seed of one computation, and its stop flag.

    `supervise` raises the flag at the deadline and on Ctrl-C. Python loops call `checkpoint`.
    Kernels take `flag`, ask `is_raised(flag)` and return early, so their callers must call
    `checkpoint` before they trust the output.

    work: how many such looks at the flag may pass before it rises by itself.
    memory: the bytes that the computation may use, for those that can plan or be watched.
    max_size: the user's replacement for a method's size limit.
    task, listener: the name under which progress is reported, and who else is told of it.
    """

    def __init__(
        self,
        seconds: float | None = None,
        threads: int | None = None,
        seed: int = 0,
        *,
        work: int | None = None,
        memory: float | None = None,
        max_size: float | None = None,
        task: str = "",
        listener: Listener | None = None,
        clock: Clock | None = None,
    ) -> None:
        self.seconds = math.inf if seconds is None else seconds
        self.threads = thread_count(threads)
        self.seed = seed
        self.memory = math.inf if memory is None else memory
        self.max_size = max_size
        self.flag = new_flag()
        self._parts: list[Budget] = []
        self.progress = Progress(task)
        self._listeners = [hearer for hearer in (listener, display.get()) if hearer]
        self.clock = clock or default_clock.get()
        self._began = self.clock.now()
        if work is not None:
            self.limit_work(work)
        self.clock.attach(self)

    @property
    def elapsed(self) -> float:
        """Seconds since the budget was made, without those spent compiling."""
        return self.clock.now() - self._began

    @property
    def remaining(self) -> float:
        """Seconds until the deadline; negative once it has passed."""
        return self.seconds - self.elapsed

    @property
    def deadline(self) -> float:
        """The end of the time by `time.monotonic`, which the processes of a machine share."""
        return self.clock.monotonic_in(self.remaining)

    @property
    def stopped(self) -> bool:
        return bool(self.flag[STATE] > 0)

    def checkpoint(self) -> None:
        """Raise Stopped if the flag is raised."""
        if self.flag[STATE] and is_raised(self.flag):
            raise Stopped

    def stop(self) -> None:
        """Raise the flag at once, as after Ctrl-C or an error."""
        self.flag[STATE] = CANCELLED
        for part in list(self._parts):
            part.stop()

    def watch(self) -> None:
        """Raise the flag if the time is up. `supervise` calls this many times a second."""
        if not self.stopped and self.remaining <= 0:
            self.flag[STATE] = EXHAUSTED
        for part in list(self._parts):
            part.watch()

    def is_past_grace(self, seconds: float) -> bool:
        """Whether to stop waiting for a solver, which gets these seconds after the deadline."""
        if self.flag[STATE] == CANCELLED:
            return True
        return self.remaining <= -seconds or (self.stopped and self.remaining > 0)

    def limit_work(self, steps: int) -> None:
        self.flag[STEPS_LEFT], self.flag[STATE] = steps, COUNTING

    def most(self, limit: Limit) -> float:
        """The size that is allowed: the user's, or else the limit's own."""
        return self.max_size or limit.most

    def require_within(self, limit: Limit, size: float) -> None:
        """Enforce a limit whose size could not be estimated beforehand."""
        refuse_past(size, self.most(limit), limit.unit)

    def with_threads(self, threads: int) -> "Budget":
        """The same budget on fewer threads, for tasks that already run side by side."""
        share = Budget.__new__(Budget)
        share._share(self)
        share.threads = threads
        return share

    @contextmanager
    def within(self, seconds: float) -> Iterator["Budget"]:
        """A budget for one step, which ends after these seconds or when this one does.

        If only its own time runs out, the block ends early and the computation goes on.
        """
        part = Budget(min(seconds, self.remaining), self.threads, self.seed, clock=self.clock)
        self._parts.append(part)
        try:
            self.checkpoint()
            yield part
        except Stopped:
            self.watch()
            self.checkpoint()
        finally:
            self._parts.remove(part)

    def report(self, **changes: Any) -> None:
        """Tell the listeners of new values for some fields of `Progress`."""
        self.progress = self.progress._replace(**changes)
        for listener in self._listeners:
            listener(self.progress)

    def _share(self, other: "Budget") -> None:
        """Take on the other's limits, clock and flag, so that the two stop together."""
        vars(self).update(vars(other))
