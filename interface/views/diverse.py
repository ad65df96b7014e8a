"""Diverse strings lined up in the terminal, and as paths and distances in a plot."""

from collections.abc import Iterator
from itertools import groupby, islice
from typing import Any

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from seqopt.instances.problems.diverse.of_set import DiverseSet
from seqopt.instances.problems.diverse.question import Diverse, DiverseSolution
from seqopt.instances.values.codes import Array, encode
from seqopt.runtime.budget import Budget
from seqopt.solvers.algorithms.diverse.path_search import on_graph
from seqopt.views.graph import MOST_LAYERS, draw_graph
from seqopt.views.symbols import WHOLE_ELSEWHERE, clipped

# What fits on a screen: strings, wrapped blocks of them, and symbols beside a folded run.
MOST_ROWS = 12
MOST_BLOCKS = 6
CONTEXT = 3


def lines(instance: Diverse, solution: DiverseSolution, width: int) -> Iterator[Text]:
    letters = _letters(solution)
    differs = (letters != letters[0]).any(axis=0)
    matrix = _distances(letters)
    yield Text(
        f"strings      {instance.k} of length {len(differs):,}, {differs.sum():,} columns differ"
    )
    if instance.k > 1:
        pairs = matrix[np.triu_indices(instance.k, 1)]
        yield Text(f"distances    least {pairs.min()}, greatest {pairs.max()}, sum {pairs.sum()}")
    if isinstance(instance, DiverseSet) and instance.strings and instance.names:
        first = dict(zip(map(tuple, instance.strings[::-1]), instance.names[::-1], strict=True))
        chosen = (clipped(first[tuple(string)], 30) for string in solution.strings[:MOST_ROWS])
        yield Text(f"chosen       {', '.join(chosen)}")
    blocks = list(islice(_blocks(solution, differs, width), MOST_BLOCKS + 1))
    for block in blocks[:MOST_BLOCKS]:
        yield Text()
        yield from block
    if len(blocks) > MOST_BLOCKS or instance.k > MOST_ROWS:
        yield Text(f"… (cut off here; {WHOLE_ELSEWHERE})")


def _blocks(solution: DiverseSolution, differs: Array, width: int) -> Iterator[list[Text]]:
    strings = solution.strings[:MOST_ROWS]
    padding = 0 if isinstance(strings[0], str) else 1
    block: list[Text] = []
    for cells, marked in _columns(strings, differs, fold=len(differs) > 2 * width):
        size = max(1, *map(cell_len, cells)) + padding
        if block and block[0].cell_len + size > width:
            yield block
            block = []
        block = block or [*(Text(f"{k + 1:>2}  ") for k in range(len(strings))), Text("    ")]
        for row, cell in zip(block, [*cells, "^" if marked else ""], strict=True):
            row.append(cell + " " * (size - cell_len(cell)), "bold cyan" if marked else "dim")
    if block:
        yield block


def _columns(strings: list[Any], differs: Array, *, fold: bool) -> Iterator[tuple[list[str], bool]]:
    """Each column's cells, and whether they differ. `fold` shortens long runs that agree."""
    for marked, run in groupby(range(len(differs)), differs.__getitem__):
        positions: list[int | None] = list(run)
        hidden = len(positions) - 2 * CONTEXT
        if fold and not marked and hidden > 8:
            positions[CONTEXT:-CONTEXT] = [None]
        for i in positions:
            yield [f"‹{hidden}›" if i is None else clipped(s[i], 30) for s in strings], marked


def draw(instance: Diverse, solution: DiverseSolution, figure: Any) -> None:
    condensed = on_graph(instance, Budget()).condensed
    assert condensed is not None
    graph, letters = condensed.graph, _letters(solution)
    height = min(2 + 0.4 * graph.width, 8)
    figure.set_size_inches(13 if graph.length > 20 else 9, height + 3.6)
    panels = figure.subplot_mosaic(
        [["paths", "paths"], ["strings", "matrix"]],
        height_ratios=[height, 3.2],
        width_ratios=[2.4, 1],
    )
    shown = solution.strings[:10]
    first, last = draw_graph(graph, panels["paths"], [graph.path_of(s) for s in shown])
    if len(shown) < instance.k:
        panels["paths"].set_title(f"the first {len(shown)} strings", fontsize=9, loc="left")
    _draw_differences(letters, panels["strings"])
    if graph.length > MOST_LAYERS:
        panels["strings"].axvspan(first, last, color="#f2b134", alpha=0.4, lw=0)
    _draw_matrix(_distances(letters), panels["matrix"])


def _draw_differences(letters: Array, axes: Any) -> None:
    """Draw a tick wherever a string departs from the commonest symbol."""
    k, length = letters.shape
    commonest = np.array([np.bincount(column).argmax() for column in letters.T])
    colours = [f"C{i % 10}" for i in range(k)]
    ticks = [np.flatnonzero(row != commonest) + 0.5 for row in letters]
    axes.hlines(range(1, k + 1), 0, length, colors=colours, lw=0.6)
    style = {"linelengths": 0.7, "linewidths": 3 if length <= 100 else 0.6}
    axes.eventplot(ticks, colors=colours, lineoffsets=np.arange(1, k + 1), **style)
    axes.set(xlabel="position", ylabel="string", ylim=(k + 0.6, 0.4))
    axes.set_title("where each string departs from the commonest symbol", fontsize=10)
    _whole_ticks(axes)
    axes.spines[["top", "right"]].set_visible(False)


def _draw_matrix(matrix: Array, axes: Any) -> None:
    k = len(matrix)
    shown = np.ma.masked_array(matrix, np.eye(k, dtype=bool))
    image = axes.imshow(shown, cmap="viridis", extent=(0.5, k + 0.5, k + 0.5, 0.5))
    axes.set_title("Hamming distances", fontsize=10)
    _whole_ticks(axes)
    if k > 8:
        axes.figure.colorbar(image, ax=axes, shrink=0.8)
        return
    for i, j in zip(*np.nonzero(~np.eye(k, dtype=bool)), strict=True):
        colour = "black" if image.norm(matrix[i, j]) > 0.6 else "white"
        axes.text(j + 1, i + 1, matrix[i, j], ha="center", va="center", color=colour, fontsize=8)


def _whole_ticks(axes: Any) -> None:
    for axis in (axes.xaxis, axes.yaxis):
        axis.get_major_locator().set_params(integer=True, min_n_ticks=1)


def _letters(solution: DiverseSolution) -> Array:
    return np.array(encode(solution.strings).codes)


def _distances(letters: Array) -> Array:
    varying = letters[:, (letters != letters[0]).any(axis=0)]
    return np.array([(varying != row).sum(axis=1) for row in varying])
