"""The report as HTML."""

import io
from importlib import resources
from typing import Any

from seqopt.bench.report import statistics
from seqopt.bench.report.endings import troubles
from seqopt.bench.report.figures import draw_series
from seqopt.bench.report.tables import Table, times_table

PAGE_WIDTH = 130  # in digits, in a window 1,280 pixels wide


def render(benchmark: Any, *, charts: bool) -> str:
    """A `Benchmark` as a page with charts, or as a notebook's fragment."""
    import jinja2

    source = resources.files("seqopt.bench.report").joinpath("page.html").read_text("utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    rows = benchmark.rows
    machines = {f"{r['processor']}, {r['cores']} cores, {r['system']}" for r in rows if r["cores"]}
    return environment.from_string(source).render(
        benchmark=benchmark,
        whole=charts,
        statistics=statistics,
        chart=_svg,
        times=_times,
        troubles=troubles(rows),
        machines=sorted(machines),
        versions=sorted({part for row in rows for part in row["versions"].split(", ") if part}),
    )


def _times(series: statistics.Series) -> list[Table]:
    return list(times_table(series).parts(PAGE_WIDTH, most_rows=len(series.sizes)))


def _svg(series: statistics.Series) -> str:
    draw_series(series, stream := io.StringIO())
    return "<svg" + stream.getvalue().partition("<svg")[2]
