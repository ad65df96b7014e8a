"""`auto` on large inputs: `python -m seqopt.bench.targets.scaling large|tenfold [NAME ...]`.

Each case runs in a process of its own. Times leave out compiling, and memory is the peak.
"""

import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from seqopt.bench.targets.measure import (
    header,
    in_fresh_process,
    require,
    row,
    total_seconds,
    wall_time,
)
from seqopt.hardness.generate import generate
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.loading import asked_as, read_instance
from seqopt.instances.problems.lcs import LCS
from seqopt.solvers.engine.solve import solve

SECONDS = 10


def versions(lines: int, edit_rate: float) -> LCS:
    """Three edited copies of a program, a third of whose lines are among a few common ones."""
    random = np.random.default_rng(0)

    def drawn(count: int) -> Any:
        is_common = random.random(count) < 1 / 3
        return np.where(is_common, random.zipf(1.5, count), random.integers(10**9, size=count))

    original, copies = drawn(lines), []
    for _ in range(3):
        kept = original[random.random(lines) > edit_rate]
        places = random.integers(len(kept), size=int(lines * edit_rate))
        copies.append([f"line {k}" for k in np.insert(kept, places, drawn(len(places)))])
    return LCS(copies)


def network(edges: int, folder: Path) -> Path:
    """An edge list whose degrees follow a power law."""
    random, size = np.random.default_rng(0), edges * 3 // 10
    weights = np.arange(1, size + 1) ** -0.7
    ends = random.permutation(size)[random.choice(size, (edges, 2), p=weights / weights.sum())]
    np.savetxt(path := folder / "network.txt", ends[ends[:, 0] != ends[:, 1]], "%d")
    return path


def sparse_graph(edges: int) -> Instance:
    with tempfile.TemporaryDirectory() as folder:
        return read_instance("clique", network(edges, Path(folder)))


def family(
    name: str, problem: str | None = None, k: int | None = None, **parameters: Any
) -> Instance:
    instance = generate(name, **parameters).as_optimisation()
    return asked_as(instance, problem, {"k": k} if k else {})


def letters(sequences: int) -> Instance:
    return family("small-fork", sequences=sequences, names=90, name_length=25, node_cost="10")


LARGE: dict[str, Callable[[], Instance]] = {
    "10,000 DNA reads of 100": partial(family, "random", strings=10_000, length=100),
    "3 versions of 20,000 lines, 1% edits": partial(versions, 20_000, 0.01),
    "3 versions of 20,000 lines, 20% edits": partial(versions, 20_000, 0.2),
    "2 random DNA strings of 10 million": partial(family, "random", length=10**7),
    "1,000 chain letters of 90 names": partial(letters, 1000),
    "A network of a million edges": partial(sparse_graph, 10**6),
}
# Each with its usual size.
TENFOLD: dict[str, tuple[Callable[[int], Instance], int]] = {
    "`lcs`, length of 2": (lambda n: family("random", length=n), 100_000),
    "`lcs`, length of 10": (lambda n: family("random", strings=10, length=n), 600),
    "`diverse-lcs`, K = 3, length": (
        lambda n: family("mutated", "diverse-lcs", 3, length=n),
        20_000,
    ),
    "`diverse-set`, K = 5, strings": (
        lambda n: family("random", "diverse-set", 5, strings=n, length=50),
        2000,
    ),
    "`clique`, vertices": (lambda n: family("clique-yes", n=n), 300),
    "`3dm`, elements": (lambda n: family("3dm-yes", n=n, density=2), 50),
    "`dsssp`, letters": (letters, 15),
    "`scs`, length of 20": (lambda n: family("random", "scs", strings=20, length=n), 200),
}


def _solved(name: str, factor: int) -> str:
    if name in LARGE:
        instance = LARGE[name]()
    else:
        make, size = TENFOLD[name]
        instance = make(size * factor)
    result = solve(instance, time_limit=SECONDS)
    require(result.solution is not None and result.bound is not None, name)
    bound = "optimal" if result.status == "optimal" else f"bound {result.bound:,}"
    return f"{result.objective:,}, {bound}, {total_seconds(result):.1f} s"


def measured(name: str, factor: int = 1) -> str:
    outcome, _, memory = in_fresh_process(_solved, name, factor)
    return f"{outcome}, {memory:,.0f} MB"


def _reading_seconds(path: Path) -> float:
    return wall_time(read_instance, "clique", path)[1]


if __name__ == "__main__":
    part, *words = sys.argv[1:]
    names = [n for n in (LARGE if part == "large" else TENFOLD) if all(w in n for w in words)]
    if part == "large":
        header("Input", "`auto`, 10 s")
        for name in names:
            row(name, measured(name))
        with tempfile.TemporaryDirectory() as scratch:
            seconds = in_fresh_process(_reading_seconds, network(10**6, Path(scratch)))[0]
        row("Reading that network", f"{seconds:.1f} s")
    else:
        header("Problem, and what grows", "Usual size", "At that size", "At ten times it")
        for name in names:
            row(name, f"{TENFOLD[name][1]:,}", measured(name), measured(name, 10))
