"""The benchmark runner's own cost: `python -m seqopt.bench.targets.runner`."""

import tempfile
from pathlib import Path
from statistics import median

from seqopt.bench.report.statistics import duration
from seqopt.bench.runner import run_benchmark
from seqopt.bench.targets.measure import header, require, row, wall_time

SUITE = """
methods = ["dp"]
[[instances]]
family = "random"
parameters = {{ length = 12 }}
instance_seeds = {seeds}
"""
REPEATED = """
plugins = ["plugin.py"]
methods = ["dp", "chain@highs", "staircase@cpsat"]
repeats = 10
warm_up = {}
[[instances]]
family = "random"
parameters = {{ length = 8 }}
"""
PLUGIN = """
import numpy as np
import seqopt

def chain(instance):
    a, b = instance.strings
    i, j = np.nonzero(np.equal.outer(*(np.array(list(s), object) for s in (a, b))))
    p, q = np.nonzero(np.triu((i[:, None] >= i) | (j[:, None] >= j), 1))
    model = seqopt.Model()
    x = model.binaries("x", len(i))
    model.require("in_order", x[p] + x[q] <= 1)
    model.maximize(x.sum())
    return seqopt.Formulated(model, lambda values: [a[k] for k in i[x.value(values) > 0.5]])

seqopt.register_formulation("lcs", "chain", chain)
"""


def cost(runs: int, **where: object) -> str:
    """Wall time less solving, with planning, start-up and the report all counted."""
    with tempfile.TemporaryDirectory() as folder:
        (suite := Path(folder, "suite.toml")).write_text(SUITE.format(seeds=list(range(runs))))
        benchmark, seconds = wall_time(run_benchmark, suite, Path(folder, "out"), **where)
    rows = benchmark.rows
    seconds -= sum(run["seconds"] * run["samples"] for run in rows)
    require([row["outcome"] for row in rows] == ["solved"] * runs, "a run is missing")
    return f"{seconds:.1f} s, {1000 * seconds / runs:.1f} ms a run"


def spread(warm_up: bool) -> dict[str, str]:
    """For each method, the median of ten repeats of a tiny case, and its extremes beside that."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "plugin.py").write_text(PLUGIN)
        (suite := Path(folder, "suite.toml")).write_text(REPEATED.format(str(warm_up).lower()))
        (series,) = run_benchmark(suite, Path(folder, "out"), workers=1).series
    cells = {}
    for method, rows in series.by_method.items():
        middle = median(times := [run["seconds"] for run in rows])
        extremes = f"{min(times) / middle:.2f} to {max(times) / middle:.2f}"
        cells[method] = f"{duration(middle)}, {extremes}"
    return cells


if __name__ == "__main__":
    from distributed import LocalCluster

    header("Ten repeats: median, and range over it", "As by default", "`warm_up = false`")
    warm, cold = spread(True), spread(False)
    for method in warm:
        row(f"`{method}`", warm[method], cold[method])

    header("Tiny runs", "One worker here", "One Dask worker")
    with LocalCluster(
        n_workers=1, threads_per_worker=1, dashboard_address=None, host="127.0.0.1"
    ) as cluster:
        for count in (500, 2000):
            row(
                f"{count:,}",
                cost(count, workers=1),
                cost(count, scheduler=cluster.scheduler_address),
            )
