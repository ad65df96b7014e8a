"""The report as HTML."""

import io
from importlib import resources
from typing import TYPE_CHECKING

import jinja2

from seqopt.bench.report import statistics
from seqopt.bench.report.charts import draw_series

if TYPE_CHECKING:
    from seqopt.bench.results import Benchmark


def render(benchmark: "Benchmark", *, charts: bool) -> str:
    """A whole page with the charts; without them, a fragment for notebooks."""
    source = resources.files("seqopt.bench.report").joinpath("page.html").read_text("utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
        source
    )
    rows = benchmark.rows
    machines = {f"{r['processor']}, {r['cores']} cores, {r['system']}" for r in rows if r["cores"]}
    return template.render(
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
