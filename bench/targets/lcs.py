"""Two-string LCS: the kernel beside RapidFuzz, witness memory, and the staircase.

With the argument `kernel`, only the first.
"""

import sys
from functools import partial
from typing import Any

from rapidfuzz import process
from rapidfuzz.distance import LCSseq

from seqopt.bench.report.statistics import duration
from seqopt.bench.targets.measure import header, in_fresh_process, require, row, side_by_side
from seqopt.exact.lcs.length import lcs_length
from seqopt.exact.lcs.matrix import lcs_matrix
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.formulations.lcs import match_pair
from seqopt.hardness.generate import generate
from seqopt.solvers.engine.solve import solve

PAIRS: list[tuple[str, str, dict[str, Any], int]] = [
    ("Random DNA, n = 100,000", "random", {"length": 100_000}, 1),
    ("Random protein, n = 100,000", "random", {"length": 100_000, "alphabet": "protein"}, 1),
    ("DNA, n = 200,000, 1% edits", "mutated", {"length": 200_000, "edit_rate": 0.01}, 1),
    ("Random DNA, n = 1,000", "random", {"length": 1000}, 1000),
    ("Random DNA, n = 30", "random", {"length": 30}, 1000),
]


def _made(family: str, seed: int = 1, **parameters: Any) -> Any:
    return generate(family, seed=seed, **parameters)


def kernel_speed() -> None:
    header("Work, from `str`", "RapidFuzz", "One thread", "Speed-up", "Two threads", "Speed-up")
    for name, family, parameters, calls in PAIRS:
        a, b = _made(family, **parameters).strings
        require(lcs_length(a, b) == LCSseq.similarity(a, b), name)
        options: Any = [{"threads": 1}, {"threads": 2}] if calls == 1 else [{}, {}]
        ours: list[Any] = [partial(lcs_length, a, b, **given) for given in options]
        _compare(name, side_by_side(partial(LCSseq.similarity, a, b), *ours, calls=calls))
    for count, length in [(2000, 30), (1000, 200)]:
        strings = _made("random", length=length, strings=count).strings
        theirs = partial(process.cdist, strings, strings, scorer=LCSseq.similarity)
        require((lcs_matrix(strings) == theirs()).all(), "matrix")
        ours = [partial(lcs_matrix, strings, threads=threads) for threads in (1, 2)]
        _compare(f"All pairs of {count:,} DNA strings of {length}", side_by_side(theirs, *ours))


def _compare(name: str, seconds: list[float]) -> None:
    theirs, *ours = seconds
    row(name, duration(theirs), *(c for s in ours for c in (duration(s), f"{theirs / s:.2f}")))


def _witness(length: int) -> int | None:
    return solve(_made("random", length=length)).objective


def other_figures() -> None:
    header("Work", "Measured")
    _witness(10_000)
    length, seconds, megabytes = in_fresh_process(_witness, 1_000_000)
    row(
        f"Checked witness ({length:,}), random DNA, n = 1,000,000",
        f"{seconds:.1f} s, {megabytes:.0f} MB",
    )
    instance = _made("random", length=60)
    (seconds,) = side_by_side(lambda: StandardForm(match_pair.build(instance).model))
    rows = StandardForm(match_pair.build(instance).model).size.constraints
    row(f"Building `match-pair` with {rows:,} rows", duration(seconds))


def staircase() -> None:
    seeds = (1, 2, 3)
    header("`staircase`, random DNA, n = 200", *(f"Seed {seed}" for seed in seeds))
    for backend in ("highs", "mip", "pulp"):
        cells = []
        for seed in seeds:
            instance = _made("random", seed, length=200)
            result = solve(instance, f"staircase@{backend}", time_limit=60)
            proved = result.status == "optimal"
            require(not proved or result.objective == lcs_length(*instance.strings), backend)
            cells.append(f"{result.status}, {result.timings.total:.1f} s")
        row(f"`{backend}`", *cells)


if __name__ == "__main__":
    kernel_speed()
    if sys.argv[1:] != ["kernel"]:
        other_figures()
        staircase()
