"""Charts put together as figures, with a legend and the causes of failed runs."""

import math
import textwrap
from pathlib import Path
from typing import Any

from seqopt.bench.report.charts import CHARTS, Styles
from seqopt.bench.report.statistics import Series
from seqopt.bench.report.styles import styles_of
from seqopt.instances.files.pictures import drawing

COLUMN_INCHES = 3.4
PAPER_STYLE = {
    "font.size": 8,
    "axes.titlesize": 8,
    "legend.fontsize": 7,
    "legend.title_fontsize": 6.5,
    "pdf.fonttype": 42,
}
MOST_NOTES = 6


def draw_series(series: Series, stream: Any = None) -> Any:
    """The figure with all charts; it is also written to `stream` as SVG."""
    with drawing(None) as figure:
        for name, axes in zip(CHARTS, figure.subplots(2, 3).flat, strict=True):
            _draw(name, series, axes)
        _finish(figure, series, width=12.5, height=7.6, characters=150)
        if stream is not None:
            figure.savefig(stream, format="svg", metadata={"Date": None, "Creator": None})
    return figure


def draw_for_paper(series: Series, chart: str, path: Path) -> None:
    """One chart at the width of a column. Its title is left to the caption, if the axes say it."""
    with drawing(path, PAPER_STYLE) as figure:
        _draw(chart, series, axes := figure.subplots())
        if chart != "convergence":
            axes.set_title("")
        _finish(figure, series, width=COLUMN_INCHES, height=2.5, characters=60)


def _styles(series: Series) -> Styles:
    every = styles_of(series.all_methods or list(series.by_method))
    return {method: every[method] for method in series.by_method}


def _draw(chart: str, series: Series, axes: Any) -> None:
    CHARTS[chart](series, _styles(series), axes)
    axes.grid(alpha=0.25)
    axes.spines[["top", "right"]].set_visible(False)


def _finish(figure: Any, series: Series, *, width: float, height: float, characters: int) -> None:
    """Add the legend, in lines of so many characters, and make room for it below the charts."""
    from matplotlib.lines import Line2D

    styles = _styles(series)
    labels = [textwrap.fill(method, characters - 12) for method in styles]
    legend = figure.legend(
        [Line2D([], [], **style) for style in styles.values()],
        labels,
        title="\n".join(textwrap.fill(note, characters) for note in _notes(series)),
        loc="outside lower center",
        ncols=max(1, math.floor(characters / (max(map(len, labels)) + 9))),
        frameon=False,
        handlelength=3,
        columnspacing=1.2,
    )
    figure.set_size_inches(width, height + legend.get_window_extent().height / figure.dpi)


def _notes(series: Series) -> list[str]:
    notes = [trouble.sentence for trouble in series.troubles]
    if len(notes) > MOST_NOTES:
        notes[MOST_NOTES - 1 :] = ["The table has the other causes."]
    return notes
