"""Whole genomes: the time to a proved witness beside RapidFuzz, and what 5 seconds give.

With `peers` after the folder of real inputs, it times edlib and WFA2-lib instead, which takes up
to half an hour and needs `pip install edlib pywfa`.
"""

import multiprocessing
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from rapidfuzz.distance import LCSseq

from seqopt.bench.machine import peak_memory, tree_memory
from seqopt.bench.report.statistics import duration
from seqopt.bench.targets.measure import (
    data_folder,
    header,
    in_fresh_process,
    require,
    row,
    side_by_side,
    total_seconds,
    wall_time,
)
from seqopt.exact.lcs.length import lcs_length
from seqopt.hardness.generate import generate
from seqopt.instances.core.loading import read_instance
from seqopt.solvers.engine.solve import solve

GENOMES = {
    "*S. aureus* COL and USA300": ("COL", "USA300_FPR3757"),
    "MHC haplotypes PGF and COX": ("MHC-PGF", "MHC-COX"),
}
SAMPLE_LENGTH = 100_000
TIME_LIMIT = 5
PEER_SECONDS, PEER_BYTES = 300, 3e9

Make = Callable[[], Any]


def pairs(data: Path) -> dict[str, Make]:
    """For each pair a function that makes it, so that only the measured process holds it."""
    found: dict[str, Make] = {}
    for name, stems in GENOMES.items():
        files = [data / "genomes" / f"{stem}.fasta.gz" for stem in stems]
        found[name] = partial(read_instance, "lcs", *files)
    simulated = partial(generate, "mutated", length=2_000_000, edit_rate=0.1, seed=1)
    return found | {"Simulated DNA, n = 2,000,000, 10% edits": simulated}


def _solved(make: Make, threads: int, time_limit: float | None) -> tuple[str, Any, Any, float]:
    solve(generate("mutated", length=500_000, edit_rate=0.1))  # loads every kernel
    result = solve(make(), threads=threads, time_limit=time_limit)
    return result.status, result.objective, result.bound, total_seconds(result)


def _rapidfuzz_cells_per_second() -> float:
    sample: Any = generate("random", length=SAMPLE_LENGTH, seed=1)
    (seconds,) = side_by_side(partial(LCSseq.similarity, *sample.strings))
    return SAMPLE_LENGTH**2 / seconds


def proofs(data: Path) -> dict[str, int]:
    """Print the table of proofs, and return each pair's optimum."""
    speed, optima = _rapidfuzz_cells_per_second(), {}
    ours = ["Witness", "Speed-up", "Memory", "Two threads", "`lcs_length`", "Two threads"]
    header("Pair", "LCS", "RapidFuzz, extrapolated", *ours)
    for name, make in pairs(data).items():
        (status, optimum, _, one), _, megabytes = in_fresh_process(_solved, make, 1, None)
        (*again, two), _, _ = in_fresh_process(_solved, make, 2, None)
        require(status == "optimal" and again == [status, optimum, optimum], name)
        a, b = make().strings
        lcs_length(a[:500_000], b[:500_000])
        lengths, seconds = zip(
            *(wall_time(lcs_length, a, b, threads=k) for k in (1, 2)), strict=True
        )
        require(lengths == (optimum, optimum), name)
        theirs, optima[name] = len(a) * len(b) / speed, optimum
        witness = [duration(one), f"{theirs / one:.0f}", f"{megabytes:.0f} MB", duration(two)]
        row(name, f"{optimum:,}", duration(theirs), *witness, *map(duration, seconds))
    return optima


def time_limited(data: Path, optima: dict[str, int]) -> None:
    header(
        f"With {TIME_LIMIT} s on one thread", "Solution", "Of optimum", "Bound", "Time", "Memory"
    )
    for name, make in pairs(data).items():
        (_, found, bound, seconds), _, megabytes = in_fresh_process(_solved, make, 1, TIME_LIMIT)
        require(found <= optima[name] <= bound, name)
        share = f"{found / optima[name]:.3%}"
        row(name, f"{found:,}", share, f"{bound:,}", duration(seconds), f"{megabytes:.0f} MB")


def _edit_distance_by_edlib(a: str, b: str) -> int:
    return import_module("edlib").align(a, b, task="path")["editDistance"]


def _lcs_by_wfa(a: str, b: str) -> int:
    settings = {"distance": "indel", "span": "end-to-end", "memory_mode": "biwfa"}
    aligner = import_module("pywfa").WavefrontAligner(a, **settings)
    return (len(a) + len(b) - abs(aligner.wavefront_align(b))) // 2


def _run_peer(peer: Callable[[str, str], int], make: Make, answers: Any) -> None:
    value, seconds = wall_time(peer, *make().strings)
    answers.put(f"{value:,} in {duration(seconds)}, {peak_memory([]) / 1e6:.0f} MB")


def _within_limits(peer: Callable[[str, str], int], make: Make) -> str:
    """The peer's answer, from a process that is ended if it takes too much time or memory."""
    context = multiprocessing.get_context("spawn")
    answers = context.SimpleQueue()
    process: Any = context.Process(target=_run_peer, args=(peer, make, answers))
    process.start()
    deadline = time.monotonic() + PEER_SECONDS
    try:
        while process.is_alive():
            if time.monotonic() > deadline:
                return f"over {PEER_SECONDS} s"
            if tree_memory(process.pid) > PEER_BYTES:
                return f"over {PEER_BYTES / 1e9:.0f} GB"
            process.join(0.2)
        return "failed" if answers.empty() else answers.get()
    finally:
        process.kill()


def peers(data: Path) -> None:
    """Both find an alignment. edlib's distance also allows substitutions, so it is not ours."""
    header("Pair", "edlib: edit distance", "WFA2-lib (BiWFA): LCS")
    functions = {"edlib": _edit_distance_by_edlib, "pywfa": _lcs_by_wfa}
    for name, make in pairs(data).items():
        cells = [
            _within_limits(peer, make) if find_spec(package) else "not installed"
            for package, peer in functions.items()
        ]
        row(name, *cells)


if __name__ == "__main__":
    if sys.argv[2:] == ["peers"]:
        peers(data_folder())
    else:
        time_limited(data_folder(), proofs(data_folder()))
