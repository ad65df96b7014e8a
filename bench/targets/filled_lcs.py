"""The tutorial's plugin on the public instances of the longest filled common subsequence.

Run it as `python -m seqopt.bench.targets.filled_lcs DATA_FOLDER docs/examples/filled_lcs.py`.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

from seqopt.bench.report.statistics import duration
from seqopt.bench.targets.measure import data_folder, header, require, row, total_seconds
from seqopt.instances.core.loading import read_instance
from seqopt.instances.core.plugins import load_plugin
from seqopt.solvers.engine.solve import solve

SECONDS = 10


def published_by_length(folder: Path) -> dict[int, dict[str, int]]:
    """For each length of A, with which a file's name starts, the files' published values."""
    values: dict[int, dict[str, int]] = defaultdict(dict)
    for entry in csv.DictReader((folder / "values.tsv").read_text().splitlines(), delimiter="\t"):
        length = int(entry["file"].partition("_")[0])
        values[length][entry["file"]] = int(entry["published"])
    return values


def measure(folder: Path, length: int, published: dict[str, int]) -> None:
    proved, margins, seconds = 0, [], []
    for name, value in published.items():
        instance = read_instance("filled-lcs", folder / name)
        result: Any = solve(instance, time_limit=SECONDS, threads=1)
        require(result.bound is None or result.bound >= value, name)
        proved += result.status == "optimal"
        margins.append((result.objective or 0) - value)
        seconds.append(total_seconds(result))
    above, below = sum(margin > 0 for margin in margins), sum(margin < 0 for margin in margins)
    row(f"{length:,}", f"{proved} of {len(published)}", above, below, duration(max(seconds)))


if __name__ == "__main__":
    files = data_folder() / "filled-lcs"
    if len(sys.argv) < 3 or not Path(sys.argv[2]).is_file():
        sys.exit("give the path of docs/examples/filled_lcs.py as the second argument")
    load_plugin(sys.argv[2])
    header("Length of A", "Proved", "Above the published value", "Below it", "Slowest")
    for length, published in sorted(published_by_length(files).items()):
        measure(files, length, published)
