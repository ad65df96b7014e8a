"""The benchmark runner's own cost: `python -m seqopt.bench.targets.runner`."""

import tempfile
import time
from pathlib import Path

from seqopt.bench.runner import run_benchmark
from seqopt.bench.targets.measure import header, require, row

SUITE = """
methods = ["dp"]
[[instances]]
family = "random"
parameters = {{ length = 12 }}
instance_seeds = {seeds}
"""


def cost(runs: int, **where: object) -> str:
    """Wall time less solving, with planning, start-up and the report all counted."""
    with tempfile.TemporaryDirectory() as folder:
        (suite := Path(folder, "suite.toml")).write_text(SUITE.format(seeds=list(range(runs))))
        began = time.perf_counter()
        rows = run_benchmark(suite, Path(folder, "out"), **where).rows  # type: ignore[arg-type]
        seconds = time.perf_counter() - began - sum(row["seconds"] for row in rows)
    require([row["outcome"] for row in rows] == ["solved"] * runs, "a run is missing")
    return f"{seconds:.1f} s, {1000 * seconds / runs:.1f} ms a run"


if __name__ == "__main__":
    from distributed import LocalCluster

    header("Tiny runs", "One worker here", "One Dask worker")
    with LocalCluster(
        n_workers=1, threads_per_worker=1, dashboard_address=None, host="127.0.0.1"
    ) as cluster:
        for count in (500, 2000, 4000):
            row(
                f"{count:,}",
                cost(count, workers=1),
                cost(count, scheduler=cluster.scheduler_address),
            )
