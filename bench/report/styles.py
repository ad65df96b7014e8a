"""How each method is drawn: in a way of its own, and the same in every chart of a benchmark."""

import colorsys
from collections.abc import Sequence
from typing import Any

Style = dict[str, Any]
# Dark enough for thin lines on white. Neighbours differ most, since most suites need only a few.
COLOURS = (
    *("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#7b3fbf"),
    *("#8c564b", "#9aa400", "#d1004b", "#7f7f7f", "#1b2a78", "#00605e", "#ff5fd2", "#4cd137"),
)
MARKERS = "os^vD<>PX*phd"
DASHES = ("--", (0, (6, 1.5)), "-.", ":", (0, (3, 1, 1, 1, 1, 1)), (0, (2, 2)), (0, (8, 1, 1, 1)))
GOLDEN_TURN = 0.381966  # hues this far apart never repeat


def styles_of(methods: Sequence[str]) -> dict[str, Style]:
    """A colour and a marker for each method. A back end has a dash, and algorithms are solid."""
    backends = list(dict.fromkeys(filter(None, map(_backend, methods))))
    dashes = {name: DASHES[place % len(DASHES)] for place, name in enumerate(backends)}
    return {
        method: {
            "color": _colour(place),
            "marker": MARKERS[place % len(MARKERS)],
            "ls": dashes.get(_backend(method), "-"),
            "ms": 4.5,
            "lw": 1.2,
        }
        for place, method in enumerate(methods)
    }


def _backend(method: str) -> str:
    return method.partition("@")[2].partition(" ")[0]


def _colour(place: int) -> str | tuple[float, float, float]:
    if place < len(COLOURS):
        return COLOURS[place]
    return colorsys.hsv_to_rgb(place * GOLDEN_TURN % 1, 0.7, (0.5, 0.7, 0.9)[place % 3])
