"""The charts of one series."""

import math
from collections.abc import Callable
from statistics import fmean
from typing import Any

from seqopt.bench.report.statistics import (
    Row,
    Series,
    gap,
    grouped,
    median_seconds,
    performance_ratios,
)
from seqopt.instances.files.pictures import drawing

BACKEND_STYLES = {
    "": ("-", "o"),
    "cpsat": ("-", "s"),
    "highs": ("--", "^"),
    "mip": ("-.", "v"),
    "pulp": (":", "D"),
}
Styles = dict[str, dict[str, Any]]


def draw_series(series: Series, stream: Any = None) -> Any:
    """The figure; it is also written to `stream` as SVG."""
    styles = _styles(series)
    with drawing(None) as figure:
        figure.set_size_inches(12.5, 7.2)
        panels = figure.subplots(2, 3).flat
        _time_against_size(series, styles, panels[0])
        _solved_over_time(series, styles, panels[1])
        _profile(series, styles, panels[2])
        _against_size(series, styles, panels[3], lambda rows: 100 * fmean(map(gap, rows)))
        panels[3].set(title="Gap between solution and bound", ylabel="mean gap, %", ylim=(-4, 104))
        _model_sizes(series, styles, panels[4])
        for axes in panels[:5]:
            axes.grid(alpha=0.25)
            axes.spines[["top", "right"]].set_visible(False)
        handles = [panels[5].plot([], [], **style)[0] for style in styles.values()]
        panels[5].legend(
            handles, list(styles), loc="center", frameon=False, handlelength=3.5, fontsize=9
        )
        panels[5].axis("off")
        if stream is not None:
            figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return figure


def _styles(series: Series) -> Styles:
    """A colour for each algorithm or formulation; a dash and marker for each back end."""
    stems = list(dict.fromkeys(method.partition("@")[0] for method in series.by_method))
    styles = {}
    for method in series.by_method:
        stem, _, rest = method.partition("@")
        dash, marker = BACKEND_STYLES.get(rest.partition(" ")[0], ("-", "x"))
        colour = f"C{stems.index(stem) % 10}"
        styles[method] = {"color": colour, "ls": dash, "marker": marker, "ms": 4, "lw": 1.3}
    return styles


def _against_size(
    series: Series, styles: Styles, axes: Any, value: Callable[[list[Row]], float]
) -> None:
    for method, rows in series.by_method.items():
        by_size = dict(sorted(grouped(rows, "size").items()))
        axes.plot(list(by_size), list(map(value, by_size.values())), **styles[method])
    sizes = sorted(grouped(series.rows, "size"))
    axes.set_xlabel(series.size_name)
    if sizes[0] > 0 and sizes[-1] >= 8 * sizes[0]:
        axes.set_xscale("log")
        axes.xaxis.set_tick_params(which="minor", bottom=False, labelbottom=False)
    ticks = sizes[:: math.ceil(len(sizes) / 7)]
    axes.set_xticks(ticks, [f"{size:,g}" for size in ticks])


def _plain_log(axis: Any) -> None:
    """Without mathematical text, which our style turns off."""
    axis.set_major_formatter(lambda value, _: f"{value:,.10g}")
    axis.set_minor_formatter(lambda value, _: "")


def _time_against_size(series: Series, styles: Styles, axes: Any) -> None:
    limit = max(row["time_limit"] for row in series.rows)
    _against_size(series, styles, axes, median_seconds)
    axes.axhline(limit, color="#777777", lw=0.8)
    for place, (method, rows) in enumerate(series.by_method.items()):
        missed = [
            size for size, runs in grouped(rows, "size").items() if median_seconds(runs) == math.inf
        ]
        height = limit * 1.2 ** (place + 1)
        axes.plot(missed, [height] * len(missed), **{**styles[method], "ls": "", "mfc": "white"})
    axes.set(yscale="log", title="Time to prove (hollow: not proved)", ylabel="median seconds")
    _plain_log(axes.yaxis)


def _steps(axes: Any, values: list[float], share: float, end: float, style: dict[str, Any]) -> None:
    if reached := [value for value in values if value < math.inf]:
        heights = [share * count for count in range(len(reached) + 1)]
        x, y = [reached[0], *reached, end], [*heights, heights[-1]]
        axes.step(x, y, where="post", markevery=[len(x) - 1], **style)


def _solved_over_time(series: Series, styles: Styles, axes: Any) -> None:
    limit = max(row["time_limit"] for row in series.rows)
    for method, rows in series.by_method.items():
        times = sorted(median_seconds([row]) for row in rows)
        _steps(axes, times, 100 / len(rows), limit, styles[method])
    axes.set(
        xscale="log", title="Solved over time", xlabel="seconds", ylabel="% of runs", ylim=(0, 104)
    )
    _plain_log(axes.xaxis)


def _profile(series: Series, styles: Styles, axes: Any) -> None:
    ratios = performance_ratios(series)
    end = 2 * max((r for values in ratios.values() for r in values if r < math.inf), default=5)
    for method, values in ratios.items():
        _steps(axes, values, 100 / len(values), max(end, 10), styles[method])
    axes.set(xscale="log", title="Performance profile", ylabel="% of instances", ylim=(0, 104))
    axes.set_xlabel("within this factor of the fastest")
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
