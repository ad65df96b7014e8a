"""The machine: its description, the memory in use, and the reservation of its cores."""

import os
import platform
import re
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO

import psutil

from seqopt.runtime.budget import Budget
from seqopt.runtime.machine import most_memory, thread_count


@cache
def description() -> dict[str, str | int]:
    processor = platform.processor() or platform.machine()
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    return {
        "host": platform.node(),
        "processor": processor,
        "cores": thread_count(None),
        "memory": usable_memory(),
        "system": f"{platform.system()} {platform.release()}",
    }


def usable_memory() -> int:
    return int(min(psutil.virtual_memory().total, most_memory()))


def allow_many_open_files() -> None:
    """Raise the usual limit of 1,024, too low for a large machine's runners."""
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, min(hard, 65_536)), hard))


def reset_peak_memory(others: list[int]) -> None:
    for pid in [os.getpid(), *others]:
        with suppress(OSError):
            Path(f"/proc/{pid}/clear_refs").write_text("5")


def peak_memory(others: list[int]) -> int:
    """The peak bytes of this process and the others together. Outside Linux, the current ones."""
    total = 0
    for pid in [os.getpid(), *others]:
        try:
            status = Path(f"/proc/{pid}/status").read_text()
            total += 1024 * int(re.findall(r"VmHWM:\s*(\d+)", status)[0])
        except (OSError, IndexError):
            total += _resident(pid)
    return total


def tree_memory(pid: int) -> int:
    """Bytes now resident in a process and all its descendants."""
    try:
        children = psutil.Process(pid).children(recursive=True)
    except psutil.Error:
        return 0
    return _resident(pid) + sum(_resident(child.pid) for child in children)


def _resident(pid: int) -> int:
    try:
        return psutil.Process(pid).memory_info().rss
    except psutil.Error:
        return 0


@contextmanager
def cores(count: int, budget: Budget) -> Iterator[None]:
    """Hold this many of our cores, against every benchmark process of this user on the machine.

    Each core is a lock file, so several Dask workers on one node share them too, and a killed
    process gives its cores back.
    """
    folder = Path(tempfile.gettempdir(), f"seqopt-cores-{os.getuid()}-{platform.node()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    affinity = getattr(os, "sched_getaffinity", None)
    ours = (sorted(affinity(0)) if affinity else range(thread_count(None)))[: thread_count(None)]
    with ExitStack() as held:
        # One process at a time gathers cores, so that two wide runs cannot each hold half.
        with open(folder / f"queue-{ours[0]}", "a") as queue:
            while not try_lock(queue):
                _pause(budget)
            taken: set[int] = set()
            while True:
                for core in ours:
                    if len(taken) < count and core not in taken and _hold(folder / str(core), held):
                        taken.add(core)
                if len(taken) == count:
                    break
                _pause(budget)
        yield


def _hold(path: Path, held: ExitStack) -> bool:
    """Try to lock the file. If that works, it stays open and locked until `held` closes."""
    with ExitStack() as trial:
        if won := try_lock(trial.enter_context(open(path, "a"))):
            held.push(trial.pop_all())
    return won


def try_lock(file: IO[str]) -> bool:
    """Lock an open file until it is closed. False if another holds it."""
    import fcntl

    try:
        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _pause(budget: Budget) -> None:
    budget.checkpoint()
    time.sleep(0.002)
