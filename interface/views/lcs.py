"""An LCS as an alignment in the terminal, and as a matching in a plot."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from seqopt.instances.problems.lcs import CommonSubsequence, LCSSolution
from seqopt.views.alignment import draw_alignment
from seqopt.views.symbols import clipped, printable, row_name, spelled

MOST_ALIGNED = 2000  # symbols; more would flood a terminal
MOST_LETTERED = 80  # letters that are legible across a picture
MATCHED, UNMATCHED = "#0b62a4", "#8a8a8a"


def lines(instance: CommonSubsequence, solution: LCSSolution, width: int) -> Iterator[Text]:
    yield Text(f"subsequence  {spelled(solution.subsequence)}")
    sizes = [len(string) for string in instance.strings]
    if isinstance(solution.subsequence, str) and 0 < sum(sizes) <= MOST_ALIGNED:
        yield from _alignment(instance, solution, width)


def _alignment(instance: CommonSubsequence, solution: LCSSolution, width: int) -> Iterator[Text]:
    names = [clipped(name, 20) for name in instance.labels]
    margin = max(map(cell_len, names)) + 2
    blocks: list[list[Text]] = []
    for cells, matched in _columns(instance, solution):
        size = max(1, *map(cell_len, cells))
        if not blocks or blocks[-1][0].cell_len + size > max(width, margin + 10):
            blocks.append([Text(name + " " * (margin - cell_len(name))) for name in [*names, ""]])
        for row, cell in zip(blocks[-1], [*cells, "*" if matched else " "], strict=True):
            row.append(cell + " " * (size - cell_len(cell)), "bold cyan" if matched else "dim")
    for block in blocks:
        yield Text()
        yield from block


def _columns(
    instance: CommonSubsequence, solution: LCSSolution
) -> Iterator[tuple[list[str], bool]]:
    """Each column's cells, and whether it is a match. An unmatched symbol stands alone."""
    strings = instance.strings
    read = [0] * len(strings)
    for rank in range(len(solution.subsequence) + 1):
        last = rank == len(solution.subsequence)
        for k, string in enumerate(strings):
            stop = len(string) if last else solution.positions[k][rank]
            for symbol in string[read[k] : stop]:
                yield [printable(symbol) if row == k else "-" for row in range(len(strings))], False
            read[k] = stop + 1
        if not last:
            yield [printable(solution.subsequence[rank])] * len(strings), True


def draw(instance: CommonSubsequence, solution: LCSSolution, figure: Any) -> None:
    if len(instance.strings) > 2:
        draw_alignment(instance, solution, figure)
    elif instance.extent <= MOST_LETTERED:
        figure.set_size_inches(max(6.5, 2 + 0.2 * instance.extent), 2.6)
        _draw_matching(instance, solution, figure.subplots(), lettered=True)
    else:
        figure.set_size_inches(10, 5.5)
        top, bottom = figure.subplots(2, height_ratios=[2, 3], sharex=True)
        _draw_matching(instance, solution, top, lettered=False)
        _draw_drift(instance, solution, bottom)


def _draw_matching(
    instance: CommonSubsequence, solution: LCSSolution, axes: Any, *, lettered: bool
) -> None:
    positions = np.array(solution.positions).reshape(2, -1)
    stride = max(1, positions.shape[1] // 250)
    gap = 0.16 if lettered else 0
    axes.plot(positions[:, ::stride], [gap, 1 - gap], color=MATCHED, lw=1.2 if lettered else 0.4)
    for k, string in enumerate(instance.strings):
        if lettered:
            _letter(axes, string, k, set(solution.positions[k]))
        else:
            axes.plot([0, len(string)], [k, k], color="#333333", lw=2)
    axes.set_yticks([0, 1], [row_name(name) for name in instance.labels])
    axes.set_ylim(1.5, -0.5)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.tick_params(left=False)
    if lettered:
        axes.set_xlim(-0.7, max(1, instance.extent) - 0.3)
        axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
        axes.set_xlabel("position")
    elif stride > 1:
        axes.set_title(f"one match in {stride} is drawn", fontsize=9, loc="right")


def _letter(axes: Any, string: Any, row: int, matched: set[int]) -> None:
    words = not isinstance(string, str)
    for i, symbol in enumerate(string):
        style = {"color": MATCHED, "weight": "bold"} if i in matched else {"color": UNMATCHED}
        turned = {"rotation": 60, "fontsize": 8} if words else {"family": "monospace"}
        axes.text(i, row, clipped(symbol, 10), ha="center", va="center", **style, **turned)


def _draw_drift(instance: CommonSubsequence, solution: LCSSolution, axes: Any) -> None:
    first, second = np.array(solution.positions).reshape(2, -1)
    axes.plot(first, second - first, lw=1, color=MATCHED)
    axes.set_xlabel(f"position in {clipped(instance.labels[0], 24)}")
    axes.set_ylabel("offset of the matched position")
    axes.spines[["top", "right"]].set_visible(False)
