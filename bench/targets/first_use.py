"""Small commands with an empty cache, and again: `python -m seqopt.bench.targets.first_use`."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from statistics import median

from seqopt.bench.report.statistics import duration
from seqopt.bench.targets.measure import header, row, wall_time
from seqopt.runtime.uncompiled import ALWAYS_COMPILE

LINES = [
    "--help",
    "solve lcs -s ABAC -s BACA",
    "check lcs -s ABAC -s BACA",
    "check lcs -s GATTACAGGCT -s TAGACCATGT",
    "solve diverse-lcs -s ABABCDDEE -s ABCBAEEDD --k 3",
    "all-lcs -s ABABCDDEE -s ABCBAEEDD",
    "solve scs -s ABC -s BCA",
    "solve rflcs -s ABACD -s BACAD",
    "solve dsssp -s Ann -s Anne --node-cost 2",
    "generate clique-no --n 60 --k 12 --seed 1 -o hard.cnf",
]
ROUNDS = 3


def _seconds(line: str, folder: str) -> float:
    settings = {name: value for name, value in os.environ.items() if name != ALWAYS_COMPILE}
    settings["SEQOPT_CACHE_DIR"] = folder
    command = [sys.executable, "-m", "seqopt", *line.split()]
    run = partial(subprocess.run, check=True, capture_output=True, env=settings, cwd=folder)
    return wall_time(run, command)[1]


if __name__ == "__main__":
    header("`seqopt`", "First run", "Later runs", "Ratio")
    for line in LINES:
        firsts, laters = [], []
        for _ in range(ROUNDS):
            with tempfile.TemporaryDirectory() as folder:
                firsts.append(_seconds(line, folder))
                laters.append(_seconds(line, folder))
        first, later = median(firsts), median(laters)
        row(f"`{line}`", duration(first), duration(later), f"{first / later:.2f}")
