"""The report as HTML."""

import io
from importlib import resources
from typing import Any

from seqopt.bench.report import statistics
from seqopt.bench.report.charts import draw_series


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
        trouble=benchmark.failed_rows,
        machines=sorted(machines),
        versions=sorted({part for row in rows for part in row["versions"].split(", ") if part}),
    )


def _svg(series: statistics.Series) -> str:
    draw_series(series, stream := io.StringIO())
    return "<svg" + stream.getvalue().partition("<svg")[2]
