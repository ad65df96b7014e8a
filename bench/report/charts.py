"""The charts of one series."""

import math
from collections.abc import Callable
from itertools import cycle
from pathlib import Path
from statistics import fmean
from typing import Any

from seqopt.bench.report.statistics import (
    Row,
    Series,
    gap,
    grouped,
    median_seconds,
    performance_ratios,
    primal_gap,
    relative,
    solved_seconds,
)
from seqopt.instances.files.pictures import drawing

DASHES = {"": "-", "cpsat": (0, (6, 1.5)), "highs": "--", "mip": "-.", "pulp": ":"}
MARKERS = "os^vD<>PX*phd"
COLUMN_INCHES = 3.4
PAPER_STYLE = {"font.size": 8, "legend.fontsize": 7, "pdf.fonttype": 42}
Styles = dict[str, dict[str, Any]]
Chart = Callable[[Series, Styles, Any], None]


def draw_series(series: Series, stream: Any = None) -> Any:
    """The figure with all charts; it is also written to `stream` as SVG."""
    styles = _styles(series)
    with drawing(None) as figure:
        figure.set_size_inches(12.5, 7.4 + 0.22 * math.ceil(len(styles) / 5))
        for chart, axes in zip(CHARTS.values(), figure.subplots(2, 3).flat, strict=True):
            _draw(chart, series, styles, axes)
        _legend(figure, styles, columns=5)
        if stream is not None:
            figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return figure


def draw_for_paper(series: Series, chart: Chart, path: Path) -> None:
    """One chart at the width of a column, without a title: the caption is the paper's."""
    styles = _styles(series)
    columns = 2 if max(map(len, styles)) <= 22 else 1
    with drawing(path, PAPER_STYLE) as figure:
        figure.set_size_inches(COLUMN_INCHES, 2.3 + 0.15 * math.ceil(len(styles) / columns))
        _draw(chart, series, styles, axes := figure.subplots())
        axes.set_title("")
        _legend(figure, styles, columns)


def _draw(chart: Chart, series: Series, styles: Styles, axes: Any) -> None:
    chart(series, styles, axes)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)


def _legend(figure: Any, styles: Styles, columns: int) -> None:
    from matplotlib.lines import Line2D

    handles = [Line2D([], [], **style) for style in styles.values()]
    figure.legend(
        handles,
        list(styles),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        handlelength=3,
    )


def _styles(series: Series) -> Styles:
    """A colour for each formulation and a dash for each back end. In grey, the markers differ."""
    stems = list(dict.fromkeys(method.partition("@")[0] for method in series.by_method))
    styles = {}
    for method, marker in zip(series.by_method, cycle(MARKERS)):
        stem, _, rest = method.partition("@")
        dash = DASHES.get(rest.partition(" ")[0], (0, (3, 1, 1, 1, 1, 1)))
        colour = f"C{stems.index(stem) % 10}"
        styles[method] = {"color": colour, "ls": dash, "marker": marker, "ms": 4.5, "lw": 1.2}
    return styles


def _by_size(rows: list[Row]) -> dict[float, list[Row]]:
    return dict(sorted(grouped(rows, "size").items()))


def _against_size(
    series: Series, styles: Styles, axes: Any, value: Callable[[list[Row]], float]
) -> None:
    for method, rows in series.by_method.items():
        by_size = _by_size(rows)
        axes.plot(list(by_size), list(map(value, by_size.values())), **styles[method])
    sizes = sorted(grouped(series.rows, "size"))
    axes.set_xlabel(series.size_name)
    if sizes[0] > 0 and sizes[-1] >= 8 * sizes[0]:
        axes.set_xscale("log")
        axes.xaxis.set_tick_params(which="minor", bottom=False, labelbottom=False)
    ticks = sizes[:: math.ceil(len(sizes) / 7)]
    axes.set_xticks(ticks, [f"{size:,g}" for size in ticks])


def _plain_log(axis: Any) -> None:
    """Label a logarithmic axis with plain decimals."""
    low, high = axis.get_view_interval()
    if high < 10 * low:  # only powers of ten are labelled
        axis.axes.set(**{f"{axis.axis_name}lim": (low, 10 * low)})
    axis.set_major_formatter(lambda value, _: f"{value:,.10f}".rstrip("0").rstrip("."))
    axis.set_minor_formatter(lambda value, _: "")


def _time_against_size(series: Series, styles: Styles, axes: Any) -> None:
    """Median times with their ranges. A size that was mostly unsolved is hollow, at the limit."""
    limit = series.time_limit
    _against_size(series, styles, axes, lambda rows: min(median_seconds(rows), limit))
    for method, rows in series.by_method.items():
        style = styles[method]
        for size, runs in _by_size(rows).items():
            times = [min(solved_seconds(run), limit) for run in runs]
            axes.vlines(size, min(times), max(times), color=style["color"], lw=0.8, alpha=0.7)
            if median_seconds(runs) == math.inf:
                axes.plot([size], [limit], **{**style, "ls": "", "mfc": "white", "zorder": 3})
    axes.axhline(limit, color="#555555", lw=0.8, zorder=1)
    label = f"time limit, {limit:g} s (hollow: not proved)"
    where = {"xycoords": axes.get_yaxis_transform(), "textcoords": "offset points"}
    axes.annotate(label, (0.01, limit), (0, 4), fontsize="small", **where)
    axes.set(yscale="log", title="Time to prove", ylabel="seconds (median and range)")
    low = axes.get_ylim()[0]
    axes.set_ylim(low, limit * (limit / low) ** 0.1)
    _plain_log(axes.yaxis)


def _cumulative(axes: Any, values: list[float], end: float, style: dict[str, Any]) -> None:
    """Draw the percentage of the values that are at most x, for x up to `end`."""
    if reached := [value for value in values if value < math.inf]:
        heights = [100 / len(values) * count for count in range(len(reached) + 1)]
        x, y = [reached[0], *reached, end], [*heights, heights[-1]]
        marked = list(range(1, len(x) - 1, math.ceil(len(reached) / 6)))
        axes.step(x, y, where="post", markevery=marked, **style)


def _solved_over_time(series: Series, styles: Styles, axes: Any) -> None:
    for method, rows in series.by_method.items():
        times = sorted(map(solved_seconds, rows))
        _cumulative(axes, times, series.time_limit, styles[method])
    axes.set(
        xscale="log", title="Solved over time", xlabel="seconds", ylabel="% of runs", ylim=(0, 104)
    )
    _plain_log(axes.xaxis)


def _profile(series: Series, styles: Styles, axes: Any) -> None:
    ratios = performance_ratios(series)
    end = 2 * max((r for values in ratios.values() for r in values if r < math.inf), default=5)
    for method, values in ratios.items():
        _cumulative(axes, values, max(end, 10), styles[method])
    axes.set(xscale="log", title="Performance profile", ylabel="% of instances", ylim=(0, 104))
    axes.set_xlabel("within this factor of the fastest")
    _plain_log(axes.xaxis)


def _gaps(series: Series, styles: Styles, axes: Any) -> None:
    _against_size(series, styles, axes, lambda rows: 100 * fmean(map(gap, rows)))
    axes.set(title="Gap between solution and bound", ylabel="mean gap, %", ylim=(-4, 104))


def _convergence(series: Series, styles: Styles, axes: Any) -> None:
    """Incumbents (below 0) and bounds (above) over time, on the instance with most traces."""
    traced = grouped([row for row in series.rows if series.traces.get(row["key"])], "digest")
    methods = {digest: len(grouped(rows, "method")) for digest, rows in traced.items()}
    largest = max(series.rows, key=lambda row: (methods.get(row["digest"], 0), row["size"]))
    best = series.best[largest["digest"]]
    for method, rows in series.by_method.items():
        row = next((row for row in rows if row["digest"] == largest["digest"]), None)
        if row is None:
            continue
        trace = series.traces.get(row["key"], [])
        solutions = [(t, -100 * primal_gap(v, best)) for t, v, _ in trace if v is not None]
        bounds = [(t, 100 * relative(b, best)) for t, _, b in trace if None not in (b, best)]
        for points, fill in [(solutions, {}), (bounds, {"mfc": "white"})]:
            if points:
                x, y = zip(*points, strict=True)
                times = [max(t, 1e-4) for t in [*x, max(row["seconds"], x[-1])]]
                style = styles[method] | fill
                axes.step(times, [*y, y[-1]], where="post", markevery=[0, -1], **style)
    axes.axhline(0, color="#555555", lw=0.8, zorder=1)
    axes.set(xscale="log", xlabel=f"seconds, at {series.size_name} {largest['size']:,g}")
    axes.set(title="Convergence", ylabel="% from best; hollow: bound")
    _plain_log(axes.xaxis)


def _model_sizes(series: Series, styles: Styles, axes: Any) -> None:
    def nonzeros(rows: list[Row]) -> float:
        return fmean([row["nonzeros"] for row in rows if row["nonzeros"]] or [math.nan])

    _against_size(series, styles, axes, nonzeros)
    axes.set(title="Model size", ylabel="nonzeros")
    if any(row["nonzeros"] for row in series.rows):
        axes.set_yscale("log")
        _plain_log(axes.yaxis)
    else:
        axes.set(yticks=[], title="Model size: no formulation was run")


CHARTS: dict[str, Chart] = {
    "time": _time_against_size,
    "solved": _solved_over_time,
    "profile": _profile,
    "gaps": _gaps,
    "convergence": _convergence,
    "sizes": _model_sizes,
}
