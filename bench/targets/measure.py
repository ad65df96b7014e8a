"""Timing, peak memory, inputs and tables for the scripts in this folder."""

import multiprocessing
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from seqopt.bench.machine import peak_memory
from seqopt.bench.report.statistics import duration
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.loading import read_instance
from seqopt.instances.core.result import Result


def side_by_side(*tasks: Callable[[], Any], rounds: int = 7, calls: int = 1) -> list[float]:
    """Each task's best seconds per call. They take turns, after one warm-up call each."""
    best = [float("inf")] * len(tasks)
    for task in tasks:
        task()
    for _ in range(rounds):
        for k, task in enumerate(tasks):
            began = time.perf_counter()
            for _ in range(calls):
                task()
            best[k] = min(best[k], (time.perf_counter() - began) / calls)
    return best


def in_fresh_process(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float, float]:
    """The function's value, its seconds, and the peak memory of its whole process in MB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, function, *arguments).result()


def _measured(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float, float]:
    return *wall_time(function, *arguments), peak_memory([]) / 1e6


def wall_time(function: Callable[..., Any], *arguments: Any, **options: Any) -> tuple[Any, float]:
    """The function's value, and its seconds."""
    began = time.perf_counter()
    value = function(*arguments, **options)
    return value, time.perf_counter() - began


def total_seconds(result: Result) -> float:
    """The time of a solve, without compiling."""
    return result.timings.total - result.timings.compile


def found_after(result: Result) -> str:
    """When the final objective was first reached."""
    return duration(next(when for when, value, _ in result.trace if value == result.objective))


def chain_letters(data: Path, rows: slice, names: int | None, labels: str) -> Instance:
    """A `dsssp` instance: the first `names` signatures of some copies (`rows`) of a letter."""
    letters: Any = read_instance("dsssp", data / "petitions/letters_15_1.txt", node_cost=10)
    sequences = [sequence[:names] for sequence in letters.sequences[rows]]
    return letters.replace(sequences=sequences, labels=labels)


def data_folder() -> Path:
    """The folder of real inputs, from the command line."""
    if len(sys.argv) < 2 or not Path(sys.argv[1]).is_dir():
        sys.exit("give the folder of real inputs as the first argument; see docs/benchmarks.md")
    return Path(sys.argv[1])


def header(*names: object) -> None:
    print()
    row(*names)
    row(*["---"] * len(names))


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def require(condition: object, what: str) -> None:
    """Stop unless the condition holds, so that a wrong answer never becomes a figure."""
    if not condition:
        sys.exit(f"wrong answer: {what}")
