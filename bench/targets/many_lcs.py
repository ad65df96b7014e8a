"""Many strings: `python -m seqopt.bench.targets.many_lcs DATA_FOLDER [SECONDS [FILE ...]]`.

With SECONDS it runs `auto` on one thread on the Rat files, or on those named.
"""

import sys
from pathlib import Path
from statistics import fmean
from typing import Any

from seqopt.bench.report.statistics import duration
from seqopt.bench.targets.measure import data_folder, header, in_fresh_process, require, row
from seqopt.hardness.generate import generate
from seqopt.instances.core.loading import read_instance
from seqopt.runtime.errors import UnsupportedError
from seqopt.solvers.engine.solve import solve

SIMILAR = [
    ("globins45.fa", "1-5", 113),
    ("ls_orchid.fasta", "1-3", 579),
    ("opuntia.fasta", None, 875),
]
APPROXIMATIONS = ["triangle", "below-two", "peel", "windows"]


def _auto(source: Any, seconds: float, threads: int | None = None) -> Any:
    """The result on a file, or on random strings with these parameters."""
    is_file = isinstance(source, Path)
    instance = read_instance("lcs", source) if is_file else generate("random", **source)
    return solve(instance, time_limit=seconds, threads=threads)


def rat(data: Path, seconds: float, only: list[str]) -> None:
    rows = map(str.split, (data / "mlcs" / "best_known.tsv").read_text().splitlines()[1:])
    published = {name: int(best) for name, best in rows if name in only or not only}
    header("File", "Published", f"`auto`, {seconds:g} s", "Bound", "Memory")
    lengths, bounds, records = [], [], []
    for name, best in published.items():
        result, _, megabytes = in_fresh_process(_auto, data / "mlcs" / name, seconds, 1)
        row(f"`{name}`", best, result.objective, result.bound, f"{megabytes:.0f} MB")
        lengths.append(result.objective)
        bounds.append(result.bound)
        if result.objective > best:
            records.append(f"{name} {result.solution.subsequence}")
    means = [f"{fmean(column):.2f}" for column in (published.values(), lengths, bounds)]
    row("Mean", *means, "")
    print("", *records, sep="\n")


def others(data: Path) -> None:
    header("`auto`", "Length", "Status", "Time")
    for name, records, known in SIMILAR:
        result = solve(read_instance("lcs", data / "fasta" / name, records=records))
        require(result.objective == known, name)
        row(f"`{name}` {records or ''}", known, result.status, duration(result.timings.solve))
    header("`auto`, 30 s", "Length", "Bound", "Memory")
    for name, source in [
        ("`20123_5000_10_100` (published: 145)", data / "mlcs" / "20123_5000_10_100"),
        ("200 random DNA strings of 5,000", {"strings": 200, "length": 5000}),
    ]:
        result, _, megabytes = in_fresh_process(_auto, source, 30)
        row(name, result.objective, result.bound, f"{megabytes:.0f} MB")


def _length_and_time(instance: Any, method: str) -> str:
    try:
        result = solve(instance, method, time_limit=0.2 if method == "beam" else 3)
    except UnsupportedError:
        return "refused"
    return f"{result.objective}, {duration(result.timings.solve)}" if result.objective else "–"


def approximations() -> None:
    names = [f"`{method}`" for method in APPROXIMATIONS]
    header("Length and time, 3 s limit", "`a-star`", "`beam`, 0.2 s", *names)
    for family, strings, length in [
        ("random", 4, 60),
        ("random", 6, 100),
        ("mutated", 4, 300),
        ("mutated", 8, 600),
    ]:
        instance = generate(family, strings=strings, length=length, alphabet="dna", seed=1)
        cells = [_length_and_time(instance, m) for m in ["a-star", "beam", *APPROXIMATIONS]]
        row(f"{strings} {family} DNA strings of {length}", *cells)


if __name__ == "__main__":
    if sys.argv[2:]:
        rat(data_folder(), float(sys.argv[2]), sys.argv[3:])
    else:
        others(data_folder())
        approximations()
