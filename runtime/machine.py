"""The cores and memory that this process may use, within a container's or batch system's limits."""

import math
import os
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from seqopt.runtime.arguments import whole_number
from seqopt.runtime.limits import THREADS

CGROUPS, MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
NO_MEMORY_LIMIT = 2**62  # version 1 of cgroups writes a number near 2^63 or 2^64 for none


def thread_count(threads: int | None) -> int:
    """The number asked for, or else the number of cores this process may use."""
    if threads is None:
        affinity = getattr(os, "sched_getaffinity", None)
        return int(min(len(affinity(0)) if affinity else os.cpu_count() or 1, most_cores()))
    THREADS.enforce(count := whole_number("threads", threads, 1), "asked for")
    return count


@cache
def most_cores() -> float:
    """The quota of processor time, in whole cores; infinite without one."""
    quotas = [math.inf]
    for folder in _folders("cpu"):
        numbers = _numbers(folder, "cpu.max")
        numbers = numbers or _numbers(folder, "cpu.cfs_quota_us", "cpu.cfs_period_us")
        if len(numbers) == 2 and min(numbers) > 0:
            quotas.append(max(numbers[0] // numbers[1], 1))
    return min(quotas)


@cache
def most_memory() -> float:
    """Bytes; infinite without a limit."""
    names = ("memory.max", "memory.limit_in_bytes")
    limits = (n for f in _folders("memory") for name in names for n in _numbers(f, name))
    return min((n for n in limits if 0 < n < NO_MEMORY_LIMIT), default=math.inf)


def _folders(controller: str) -> Iterator[Path]:
    """This process's group and all above it, in either version of cgroups."""
    with suppress(OSError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, group = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                own = Path(group.lstrip("/"))
                for mount in _mounts(controller) if controllers else [CGROUPS]:
                    yield from (mount / level for level in [own, *own.parents])


def _mounts(controller: str) -> list[Path]:
    """A controller's folders in version 1. CentOS 7 mounts "cpuacct,cpu" as "cpu,cpuacct"."""
    return [folder for folder in CGROUPS.iterdir() if controller in folder.name.split(",")]


def _numbers(folder: Path, *names: str) -> list[int]:
    """None at all if a file is missing or says "max"."""
    try:
        return [int(word) for name in names for word in (folder / name).read_text().split()]
    except (OSError, ValueError):
        return []
