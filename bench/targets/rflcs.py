"""The public benchmark: `python -m seqopt.bench.targets.rflcs DATA_FOLDER [auto|solver]`."""

import csv
import sys
from typing import Any

from seqopt.bench.report.statistics import duration
from seqopt.bench.targets.measure import data_folder, found_after, header, require, row
from seqopt.bench.timing import seconds_of
from seqopt.instances.core.loading import read_instance
from seqopt.solvers.engine.solve import solve

SECONDS = 60
LONGEST_FOR_SOLVER = 256

if __name__ == "__main__":
    folder, method = data_folder() / "rflcs", (sys.argv[2:] or ["auto"])[0]
    header("File", "Published", f"`{method}`", "Found after", "Time")
    lines = (folder / "published.tsv").read_text().splitlines()
    for entry in csv.DictReader(lines, delimiter="\t"):
        instance, length = read_instance("rflcs", folder / entry["file"]), int(entry["length"])
        is_hard = instance.extent > LONGEST_FOR_SOLVER or float(entry["seconds"]) > 1
        if method == "solver" and is_hard:
            continue
        result: Any = solve(instance, method, time_limit=SECONDS, threads=1)
        is_proved = entry["proved"] == "yes"
        require(length <= (result.bound or length), entry["file"])
        require(not is_proved or result.objective <= length, entry["file"])
        published = f"{length}, " + (f"proved in {entry['seconds']} s" if is_proved else "open")
        proof = "proved" if result.status == "optimal" else f"at most {result.bound}"
        times = found_after(result), duration(seconds_of(result))
        row(f"`{entry['file']}`", published, f"{result.objective}, {proof}", *times)
