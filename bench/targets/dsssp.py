"""Summary trees: `python -m seqopt.bench.targets.dsssp DATA_FOLDER [PART ...]`.

The part `growth` takes five to six minutes, and runs only if it is named.
"""

import sys
from pathlib import Path
from typing import Any

from seqopt.bench.targets.measure import (
    chain_letters,
    data_folder,
    header,
    in_fresh_process,
    row,
    total_seconds,
)
from seqopt.hardness.generate import generate
from seqopt.instances.core.loading import read_instance
from seqopt.solvers.engine.solve import solve

# The error of the paper's authors' BuildTree program at node cost 10.
PUBLISHED = {"letters_15_1": 11621, "letters_15_2": 9086, "letters_15_3": 17986}


def _petition(data: Path, name: str, method: str, time_limit: float) -> Any:
    instance = read_instance("dsssp", data / "petitions" / f"{name}.txt", node_cost=10)
    return solve(instance, method, time_limit=time_limit)


def heuristics(data: Path) -> None:
    methods = ["build-tree", "local-search", "auto"]
    header("File", "The authors' BuildTree", *(f"`{m}`" for m in methods), "Bound", "Gap")
    for name, theirs in PUBLISHED.items():
        results = [_petition(data, name, method, 60) for method in methods]
        cells = [f"{result.objective}, {total_seconds(result):.2f} s" for result in results]
        row(f"`{name}`", theirs, *cells, results[-1].bound, _gap(results[-1]))


def hundred(data: Path) -> None:
    header("File", "The true tree, well labelled", "`auto`, 120 s", "Bound", "Gap", "Memory")
    best, _, megabytes = in_fresh_process(_petition, data, "letters_100_1", "auto", 120)
    row("`letters_100_1`", 332027, best.objective, best.bound, _gap(best), f"{megabytes:.0f} MB")


def _simulated(sequences: int, time_limit: float) -> tuple[int, Any]:
    instance = generate("chain-letter", sequences=sequences, seed=1)
    return instance.extent, solve(instance, time_limit=time_limit, threads=1)


def growth() -> None:
    header("Letters", "Names", "Limit", "Trie", "First tree", "`auto`", "Bound", "Memory")
    for sequences, time_limit in [(300, 30), (300, 120), (600, 50), (1000, 100)]:
        (names, best), _, megabytes = in_fresh_process(_simulated, sequences, time_limit)
        errors = {error: when for when, error, _ in reversed(best.trace) if error is not None}
        trie, *trees = sorted(map(int, errors), reverse=True)
        first = f"{trees[0]}, {errors[trees[0]]:.1f} s" if trees else "none"
        last = f"{best.objective}, {total_seconds(best):.1f} s"
        row(
            sequences,
            names,
            f"{time_limit} s",
            trie,
            first,
            last,
            best.bound,
            f"{megabytes:.0f} MB",
        )


def _gap(result: Any) -> str:
    return f"{1 - result.bound / result.objective:.1%}"


def proofs(data: Path) -> None:
    header("Rows of `letters_15_1`", "Labels", "`auto`")
    for first, last, names, labels in [
        (2, 4, None, "any"),
        (2, 5, None, "input"),
        (2, 5, None, "any"),
        (2, 6, 20, "any"),
        (11, 15, 20, "any"),
    ]:
        result = solve(chain_letters(data, slice(first - 1, last), names, labels), time_limit=60)
        rows = f"{first} to {last}, " + (f"{names} names" if names else "whole")
        row(rows, labels, f"{result.objective}, {result.status}, {total_seconds(result):.2f} s")


if __name__ == "__main__":
    for part in (proofs, heuristics, hundred):
        if part.__name__ in sys.argv[2:] or not sys.argv[2:]:
            part(data_folder())
    if "growth" in sys.argv[2:]:
        growth()
