"""The charts of one series. Each draws on the axes that it is given."""

import math
import textwrap
from collections.abc import Callable
from statistics import fmean
from typing import Any

from seqopt.bench.report.endings import NO_ANSWER, ending
from seqopt.bench.report.statistics import (
    LEAST_SECONDS,
    Row,
    Series,
    gap,
    grouped,
    performance_ratios,
    size_text,
    solved_seconds,
)
from seqopt.bench.report.styles import Style

Styles = dict[str, Style]
Chart = Callable[[Series, Styles, Any], None]
GUIDE: Style = {"color": "#555555", "lw": 0.8, "zorder": 1}
HOLLOW: Style = {"mfc": "white"}
# Round choices, for the chart of times.
LANE_HEIGHT = 0.085  # as a share of the height that the times take
MARKER_STEP = 5.0  # points between markers that would hide each other
FARTHEST_FLOOR = 100  # a floor this many times below every time is only named


def _against_size(
    series: Series, styles: Styles, axes: Any, value: Callable[[list[Row]], float]
) -> None:
    """Plot a value of the runs that ended without trouble, for each method and size."""
    for method, points in series.points.items():
        answered = ([r for r in p.rows if ending(r) not in NO_ANSWER] for p in points.values())
        values = [value(rows) if rows else math.nan for rows in answered]
        axes.plot(list(points), values, **styles[method])
    _size_axis(series, axes)


def _size_axis(series: Series, axes: Any) -> None:
    sizes = series.sizes
    axes.set_xlabel(series.size_name)
    if sizes[0] > 0 and sizes[-1] >= 8 * sizes[0]:
        axes.set_xscale("log")
        axes.xaxis.set_tick_params(which="minor", bottom=False, labelbottom=False)
    scale = axes.xaxis.get_transform()
    places = scale.transform(sizes)
    span = (places[-1] - places[0]) or 1
    axes.set_xlim(scale.inverted().transform([places[0] - span / 10, places[-1] + span / 10]))
    # A size gets a tick if its label keeps clear of the one before.
    room = span * (len(size_text(sizes[-1])) + 1) / 36
    ticks: dict[float, float] = {}
    for size, place in zip(sizes, places, strict=True):
        if not ticks or place - max(ticks.values()) >= room:
            ticks[size] = place
    axes.set_xticks(list(ticks), list(map(size_text, ticks)))


def _plain_log(axis: Any) -> None:
    """Label a logarithmic axis with plain decimals."""
    low, high = axis.get_view_interval()
    if high < 10 * low:  # only powers of ten are labelled
        axis.axes.set(**{f"{axis.axis_name}lim": (low, 10 * low)})
    axis.set_major_formatter(lambda value, _: f"{value:,.10f}".rstrip("0").rstrip("."))
    axis.set_minor_formatter(lambda value, _: "")


def _time_against_size(series: Series, styles: Styles, axes: Any) -> None:
    """Median times with their ranges. Runs without a time are in lanes above the time limit."""
    for method in series.by_method:
        _times_of(method, series, styles[method], axes)
    _size_axis(series, axes)
    axes.set(yscale="log", title="Time to prove", ylabel="seconds (median and range)")
    limit = series.time_limit
    low = _lowest_time(series)
    lanes = _lanes(series)
    step = (limit / low) ** LANE_HEIGHT
    bottom = low / step**1.3
    axes.set_ylim(bottom, limit * step ** (len(lanes) + 1.1))
    axes.axhline(limit, **GUIDE)
    _label(axes, f"time limit, {limit:g} s", limit, rise=2)
    for place, (name, methods_by_size) in enumerate(lanes.items()):
        _draw_lane(axes, name, limit * step ** (place + 1.5), step, methods_by_size, styles)
    _draw_floor(series, axes)
    _plain_log(axes.yaxis)
    axes.set_yticks([y for y in axes.get_yticks() if bottom <= y <= limit])
    axes.set_yticks([], minor=True)
    if any(row["outcome"] == "unproved" for row in series.rows):
        axes.set_xlabel(f"{series.size_name} (hollow: ended without a proof)")


def _times_of(method: str, series: Series, style: Style, axes: Any) -> None:
    points = series.points[method]
    times = [point.seconds or math.nan for point in points.values()]
    axes.plot(list(points), times, **style)
    for size, point in points.items():
        solved = [solved_seconds(row) for row in point.rows if row["outcome"] == "solved"]
        stopped = [row["time_limit"] for row in point.rows if row["outcome"] == "time-out"]
        if solved:
            axes.vlines(size, min(solved), max(solved + stopped), color=style["color"], lw=0.8)
        if point.ending == "unproved":
            axes.plot([size], [point.seconds], **style | HOLLOW, zorder=3)
        elif solved and point.seconds is None:
            axes.plot([size] * len(solved), solved, **style | {"ls": "", "ms": 2.5})


def _lowest_time(series: Series) -> float:
    """The least time that the chart has to show."""
    ended = [row["seconds"] for row in series.rows if ending(row) in ("solved", "unproved")]
    least = max(min([*ended, series.time_limit / 10]), LEAST_SECONDS)
    floor = min(series.floors.values(), default=least)
    return min(floor, least) if floor * FARTHEST_FLOOR > least else least


def _lanes(series: Series) -> dict[str, dict[float, list[str]]]:
    """For each ending that has no time, and each size, the methods with a run that ended so."""
    lanes: dict[str, dict[float, list[str]]] = {}
    for name in ("time-out", *reversed(NO_ANSWER)):
        ended = [row for row in series.rows if ending(row) == name]
        for size, rows in grouped(ended, "size").items():
            lanes.setdefault(name, {})[size] = list(grouped(rows, "method"))
    return lanes


def _draw_lane(
    axes: Any, name: str, y: float, step: float, methods: dict[float, list[str]], styles: Styles
) -> None:
    """A named band around the height y, with the methods of each size side by side."""
    from matplotlib.transforms import offset_copy

    is_grave = name in ("failed", "wrong")
    axes.axhspan(y / step**0.45, y * step**0.45, color="#fde3e3" if is_grave else "#eef0f2", lw=0)
    where = {"xycoords": axes.get_yaxis_transform(), "textcoords": "offset points"}
    look = {"color": "#b02020" if is_grave else "black", "fontsize": "small"}
    axes.annotate(name, (0, y), (-4, 0), ha="right", va="center", **where, **look)
    for size, here in methods.items():
        apart = MARKER_STEP * min(1, 7 / len(here))
        for place, method in enumerate(here):
            shift = apart * (place - (len(here) - 1) / 2)
            moved = offset_copy(axes.transData, axes.figure, x=shift, units="points")
            axes.plot([size], [y], **styles[method], transform=moved, clip_on=False)


def _draw_floor(series: Series, axes: Any) -> None:
    """Shade what lies below the timing floor, which grows with the instances."""
    if not series.floors:
        return
    (left, right), bottom = axes.get_xlim(), axes.get_ylim()[0]
    floors = list(series.floors.values())
    x, y = [left, *series.floors, right], [floors[0], *floors, floors[-1]]
    axes.fill_between(x, bottom, y, color="#e4e7ea", lw=0, zorder=0)
    axes.plot(x, y, **GUIDE, ls=":")
    below = "" if max(floors) > bottom else " (below the axis)"
    _label(axes, f"timing floor, {series.floor_text}{below}", bottom, rise=3)


def _label(axes: Any, text: str, y: float, rise: float) -> None:
    """Write at the left, so many points above the height y."""
    where = {"xycoords": axes.get_yaxis_transform(), "textcoords": "offset points"}
    axes.annotate(text, (0.01, y), (0, rise), fontsize="small", **where)


def _cumulative(axes: Any, values: list[float], end: float, style: Style) -> None:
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
    axes.set(xlim=(0.9, max(end, 10)), xlabel="solved within this factor of the fastest time")
    _plain_log(axes.xaxis)


def _gaps(series: Series, styles: Styles, axes: Any) -> None:
    _against_size(series, styles, axes, lambda rows: 100 * fmean(map(gap, rows)))
    axes.set(title="Gap between solution and bound", ylabel="mean gap, %", ylim=(-4, 104))


def _convergence(series: Series, styles: Styles, axes: Any) -> None:
    """Each method's best solution and proved bound over time, in one run on one instance."""
    runs = _runs_to_trace(series)
    axes.set(xlabel="seconds since the start of the run", ylabel="objective value")
    if not runs:
        axes.set(title="Convergence: no solution was traced", xticks=[], yticks=[])
        return
    for row in runs:
        trace, style = series.traces[row["key"]], styles[row["method"]]
        _steps(axes, [(t, bound) for t, _, bound in trace], row, style | HOLLOW | {"ms": 6.5})
        _steps(axes, [(t, value) for t, value, _ in trace], row, style | {"zorder": 3})
    name = textwrap.shorten(runs[0]["instance"], 32, placeholder=" ...")
    axes.set(
        xscale="log", title=f"Convergence on {name}\nfilled: best solution; hollow: proved bound"
    )
    best = float(series.best[runs[0]["digest"]] or 0)
    axes.axhline(best, **GUIDE)
    _label(axes, f"best found: {best:,.7g}", best, rise=5)
    # A first bound can be so weak that nothing else would be seen beside it.
    reach = 2 * max(abs(best), 1)
    low, high = max(axes.dataLim.y0, best - reach), min(axes.dataLim.y1, best + reach)
    margin = 0.15 * (high - low) or 1
    axes.set_ylim(low - margin, high + margin)
    axes.yaxis.get_major_locator().set_params(integer=True)
    _plain_log(axes.xaxis)


def _runs_to_trace(series: Series) -> list[Row]:
    """A run of each method, on the instance where solutions and bounds improved for longest."""

    def interest(rows: list[Row]) -> tuple[float, float]:
        traces = (series.traces[row["key"]] for row in rows)
        return sum(trace[-1][0] - trace[0][0] for trace in traces), rows[0]["size"]

    traced = [
        row
        for row in series.rows
        if series.traces.get(row["key"])
        and series.best[row["digest"]] is not None
        and ending(row) not in NO_ANSWER
    ]
    chosen = max(grouped(traced, "digest").values(), key=interest, default=[])
    return [runs[0] for runs in grouped(chosen, "method").values()]


def _steps(axes: Any, changes: list[tuple[float, Any]], row: Row, style: Style) -> None:
    """A value that holds from each change until the next, or until the end of the run."""
    if known := [(max(t, LEAST_SECONDS), value) for t, value in changes if value is not None]:
        x, y = zip(*known, strict=True)
        end = max(row["seconds"], x[-1])
        axes.step([*x, end], [*y, y[-1]], where="post", markevery=[0, -1], **style)


def _model_sizes(series: Series, styles: Styles, axes: Any) -> None:
    def nonzeros(rows: list[Row]) -> float:
        return fmean([row["nonzeros"] for row in rows if row["nonzeros"]] or [math.nan])

    _against_size(series, styles, axes, nonzeros)
    axes.set(title="Model size", ylabel="nonzeros")
    if any(row["nonzeros"] for row in series.rows if ending(row) not in NO_ANSWER):
        axes.set_yscale("log")
        _plain_log(axes.yaxis)
    else:
        axes.set(yticks=[], title="Model size: no formulation gave an answer")


CHARTS: dict[str, Chart] = {
    "time": _time_against_size,
    "solved": _solved_over_time,
    "profile": _profile,
    "gaps": _gaps,
    "convergence": _convergence,
    "sizes": _model_sizes,
}
