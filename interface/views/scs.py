"""A common supersequence, with each input lined up under it."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from rich.cells import cell_len
from rich.text import Text

from seqopt.instances.problems.lcs import leftmost_positions
from seqopt.instances.problems.scs import SCS, SCSSolution
from seqopt.views.symbols import clipped, printable, row_name, spelled

# What stays legible in one picture.
MOST_LETTERED = 80
MOST_NAMED = 40
LETTER_STYLE = {"ha": "center", "va": "center", "family": "monospace"}
WHOLE, WITH_LETTERS, WITHOUT = (0.95, 0.69, 0.2), (0.81, 0.89, 0.95), (0.04, 0.38, 0.64)


def lines(instance: SCS, solution: SCSSolution, width: int) -> Iterator[Text]:
    whole = solution.supersequence
    yield Text(f"sequence     {spelled(whole)}")
    if isinstance(whole, str) and 0 < cell_len(printable(whole)) == len(whole) <= width - 13:
        for name, places in zip(instance.labels, _places(instance, solution), strict=True):
            row = "".join(symbol if i in places else "-" for i, symbol in enumerate(whole))
            yield Text(f"{clipped(name, 12):<13}{row}", "dim")


def draw(instance: SCS, solution: SCSSolution, figure: Any) -> None:
    whole = solution.supersequence
    rows = [list(range(len(whole))), *_places(instance, solution)]
    figure.set_size_inches(min(max(6.5, 2 + 0.22 * len(whole)), 14), min(1.6 + 0.4 * len(rows), 11))
    axes, picture = figure.subplots(), np.ones((len(rows), max(len(whole), 1), 3))
    is_lettered = len(whole) <= MOST_LETTERED and len(rows) <= MOST_NAMED
    colour = WITH_LETTERS if is_lettered else WITHOUT
    for row, places in enumerate(rows):
        picture[row, places] = colour if row else WHOLE
        if is_lettered:
            for i in places:
                axes.text(i, row, clipped(whole[i], 6), **LETTER_STYLE)
    axes.imshow(picture, aspect="auto", interpolation="nearest" if len(whole) < 1500 else None)
    names, step = ["supersequence", *instance.labels], -(-len(rows) // MOST_NAMED)
    axes.set_yticks(range(0, len(rows), step), [row_name(name) for name in names[::step]])
    axes.set_xlabel("position in the supersequence; a row is coloured where its sequence uses it")
    axes.xaxis.get_major_locator().set_params(integer=True, min_n_ticks=1)
    axes.spines[["top", "right", "left"]].set_visible(False)


def _places(instance: SCS, solution: SCSSolution) -> list[list[int]]:
    return [leftmost_positions(string, solution.supersequence, 0) for string in instance.strings]
