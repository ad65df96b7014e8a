"""A three-dimensional matching in the terminal, and among all triples in a plot."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from rich.text import Text

from seqopt.instances.problems.three_dm.instance import ThreeDM, ThreeDMSolution
from seqopt.views.symbols import WHOLE_ELSEWHERE, clipped, spelled

MOST_ROWS = 50  # about a screen
MOST_AS_LINES = 30  # elements in a set; at 0.3 inches each, the picture fills a page


def lines(instance: ThreeDM, solution: ThreeDMSolution, width: int) -> Iterator[Text]:
    for number, triple in enumerate(solution.triples[:MOST_ROWS]):
        yield Text(f"{'' if number else 'triples':<13}{spelled(triple)}")
    if len(solution.triples) > MOST_ROWS:
        yield Text(f"… (cut off here; {WHOLE_ELSEWHERE})")


def draw(instance: ThreeDM, solution: ThreeDMSolution, figure: Any) -> None:
    members = set(solution.triples)
    rows = instance.numbered_triples() - instance.size * np.arange(3)
    chosen = np.array([triple in members for triple in instance.triples], np.bool_)
    if instance.size <= MOST_AS_LINES:
        _draw_lines(instance, rows, chosen, figure)
    else:
        _draw_dots(rows, chosen, figure)


def _draw_dots(rows: Any, chosen: Any, figure: Any) -> None:
    """Each triple is a dot in both panels, and the matching has one in each row and column."""
    figure.set_size_inches(11, 6.2)
    size = min(30, 3000 / chosen.sum())
    for side, axes in enumerate(figure.subplots(1, 2, sharey=True), 1):
        x, y = rows[:, side], rows[:, 0]
        axes.scatter(x[~chosen], y[~chosen], s=size, c="#c3c9d0", lw=0, label="other triples")
        axes.scatter(x[chosen], y[chosen], s=size, c="C3", lw=0, label="the matching")
        axes.set(xlabel=f"element of set {side + 1}", aspect="equal")
    figure.axes[0].set_ylabel("element of set 1")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)


def _draw_lines(instance: ThreeDM, rows: Any, chosen: Any, figure: Any) -> None:
    """Each set is a column, and each triple a line through all three."""
    n = instance.size
    figure.set_size_inches(7, 2 + 0.3 * n)
    axes = figure.subplots()
    axes.plot(range(3), rows[~chosen].T, color="#c3c9d0", lw=0.6)
    axes.plot(range(3), rows[chosen].T, lw=2)
    box = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": "#555555"}
    for side, names in enumerate(instance.sets):
        for row, name in enumerate(names):
            axes.text(side, row, clipped(name, 14), ha="center", va="center", fontsize=8, bbox=box)
    axes.set(xlim=(-0.3, 2.3), ylim=(max(n, 1) - 0.5, -0.5))
    axes.axis("off")
