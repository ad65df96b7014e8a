"""Filling the cache of kernels ahead of use, by running each method on a few small instances."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from seqopt.built_in.large_workloads import WORKLOADS
from seqopt.hardness.generate import FAMILIES, generate
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.problem import PROBLEMS, find_problem
from seqopt.instances.values.stream import Stream
from seqopt.runtime import kernel_cache
from seqopt.runtime.arguments import listed_names
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import SeqoptError
from seqopt.runtime.progress import as_steps
from seqopt.runtime.uncompiled import only_compiled
from seqopt.solvers.engine.choosing import SOLVER
from seqopt.solvers.engine.solve import solve
from seqopt.solvers.engine.table import methods

SIZES = (5, 7, 9, 12, 14, 16)
SECONDS = 0.05  # for each solve, compiling aside: it only has to reach its kernels
OTHER_WORK = ("recurrences", "gamma")


def compile_kernels(
    problems: Iterable[str] = (), *, progress: Callable[[str], object] | None = None
) -> Path:
    """Compile what these problems need, by default all, and return the folder of the cache.

    "recurrences" stands for the searches of any declared recurrence, and "gamma" for the work on
    random strings. The cache is for this version of seqopt and this kind of processor.
    """
    names = listed_names(problems) or [*PROBLEMS, *OTHER_WORK]
    for name in set(names) - set(OTHER_WORK):
        find_problem(name)
    folder = kernel_cache.writable_folder()
    budget = Budget(task="problems", listener=as_steps(progress))
    with only_compiled(), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for done, name in enumerate(names):
            for method in _algorithms(name):
                budget.report(done=done, total=len(names), step=f"{name}: {method}")
                for instance in _instances(name):
                    with suppress(SeqoptError):
                        solve(instance, method, time_limit=SECONDS)
            budget.report(done=done, total=len(names), step=name)
            if name in WORKLOADS:
                WORKLOADS[name]()
    return folder


def _algorithms(problem: str) -> list[str]:
    if problem in OTHER_WORK:
        return []
    return [m["name"] for m in methods(problem) if not m["backend"] and m["name"] != SOLVER]


def _instances(problem: str) -> Iterator[Instance]:
    stream = Stream(0)
    for size in SIZES:
        with suppress(SeqoptError):
            yield find_problem(problem).instance_type.random(stream, size)
    for name, family in FAMILIES.items():
        if family.problem == problem:
            with suppress(SeqoptError):
                yield generate(name)
