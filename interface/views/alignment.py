"""The common subsequence of many sequences as a picture, with a row for each sequence."""

from typing import Any

import numpy as np

from seqopt.instances.problems.lcs import CommonSubsequence, LCSSolution
from seqopt.instances.values.codes import Array
from seqopt.views.symbols import clipped, row_name

# What stays legible in one picture.
MOST_COLUMNS = 90
MOST_NAMED_ROWS = 60
MOST_LETTERED_ROWS = 50
MOST_ROWS, MOST_CELLS_ACROSS = 500, 1100  # about the picture's pixels
MATCHED, UNMATCHED, NOTHING = (0.04, 0.38, 0.64), (0.9, 0.9, 0.9), (1.0, 1.0, 1.0)


def draw_alignment(instance: CommonSubsequence, solution: LCSSolution, figure: Any) -> None:
    """The alignment with its letters. If that is too large, its start below a map of the whole."""
    rows = len(instance.strings)
    positions = np.array(solution.positions, np.int64).reshape(rows, -1)
    lettered = min(rows, MOST_LETTERED_ROWS)
    ends = np.array([len(string) for string in instance.strings[:lettered]])
    bounded = np.column_stack([np.full(lettered, -1), positions[:lettered], ends])
    # A row of `bounded` is its matched positions between -1 and its length.
    # Stretch r has what lies before match r, and then the match, in the same columns for all rows.
    starts = np.cumsum([0, *np.diff(bounded).max(axis=0)])
    height, columns = 0.7 + 0.17 * lettered, min(max(starts[-1] - 1, 1), MOST_COLUMNS)
    if starts[-1] - 1 <= MOST_COLUMNS and rows == lettered:
        figure.set_size_inches(max(6.5, 2 + 0.16 * columns), 1.3 + height + 0.1 * min(rows, 8))
        _draw_letters(instance, bounded, starts, columns, figure.subplots())
        return
    map_height = 0.9 + 0.13 * min(rows, MOST_NAMED_ROWS)
    figure.set_size_inches(12, 1.3 + map_height + height)
    whole, start = figure.subplots(2, height_ratios=[map_height, height])
    _draw_map(instance, positions, whole)
    _draw_letters(instance, bounded, starts, columns, start)
    some = f", for {lettered} sequences" if lettered < rows else ""
    start.set_title(f"The alignment: the first {columns} columns{some}", fontsize=10, loc="left")


def _draw_letters(
    instance: CommonSubsequence, bounded: Array, starts: Array, columns: int, axes: Any
) -> None:
    picture = np.full((len(bounded), columns, 3), NOTHING)
    is_roomy = columns <= 25 and len(bounded) <= 6
    for row, bounds in enumerate(bounded):
        for i, symbol in enumerate(instance.strings[row][:columns]):
            stretch = np.searchsorted(bounds, i) - 1
            is_matched = i == bounds[stretch + 1]
            offset = i - bounds[stretch] - 1
            column = starts[stretch + 1] - 1 if is_matched else starts[stretch] + offset
            if column < columns:
                picture[row, column] = MATCHED if is_matched else UNMATCHED
                _write(axes, column, row, clipped(symbol, 8), is_matched, is_roomy)
    axes.imshow(picture, aspect="auto", interpolation="nearest")
    axes.set_xticks([])
    axes.set_xlabel("Blue columns are the common subsequence. Grey symbols are not matched.")
    _name_rows(instance, np.arange(len(bounded)), axes)


def _write(axes: Any, column: int, row: int, text: str, is_matched: bool, is_roomy: bool) -> None:
    points = 13 if is_roomy else 8
    size = {"fontsize": points} if len(text) == 1 else {"fontsize": 0.6 * points, "rotation": 45}
    style = {"ha": "center", "va": "center", "family": "monospace", "in_layout": False}
    colour = "white" if is_matched else "#444444"
    axes.text(column, row, text, color=colour, **style, **size)


def _draw_map(instance: CommonSubsequence, positions: Array, axes: Any) -> None:
    """Where each sequence has the subsequence's symbols. One colour is one part of it."""
    from matplotlib import cm, colors

    shown = np.arange(0, len(positions), -(-len(positions) // MOST_ROWS))
    per_cell = max(-(-instance.extent // MOST_CELLS_ACROSS), 1)
    cells, length = max(-(-instance.extent // per_cell), 1), positions.shape[1]
    scale = cm.ScalarMappable(colors.Normalize(1, max(length, 2)), "viridis")
    tints = scale.to_rgba(np.arange(1, length + 1))[:, :3] - UNMATCHED
    picture = np.full((len(shown), cells, 3), NOTHING)
    for row, k in zip(picture, shown, strict=True):
        row[: -(-len(instance.strings[k]) // per_cell)] = UNMATCHED
        np.add.at(row, positions[k] // per_cell, tints / per_cell)
    edges = (0, cells * per_cell, len(shown) - 0.5, -0.5)
    axes.imshow(picture.clip(0, 1), aspect="auto", interpolation="nearest", extent=edges)
    some = f", in one sequence of {shown[1]}" if len(shown) < len(positions) else ""
    axes.set_title(f"Where the subsequence lies{some}; grey is unmatched", fontsize=10, loc="left")
    axes.set_xlabel("position in the sequence")
    axes.figure.colorbar(scale, ax=axes, label="place in the subsequence", pad=0.01, aspect=30)
    _name_rows(instance, shown, axes)


def _name_rows(instance: CommonSubsequence, shown: Array, axes: Any) -> None:
    named, labels = range(0, len(shown), -(-len(shown) // MOST_NAMED_ROWS)), instance.labels
    axes.set_yticks(named, [row_name(labels[shown[row]]) for row in named], fontsize=8)
    axes.tick_params(left=False)
    axes.spines[:].set_visible(False)
