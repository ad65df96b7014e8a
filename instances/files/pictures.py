"""Making and saving matplotlib figures, without pyplot's global state or a display."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seqopt.instances.values.output import require_writable, whole_file
from seqopt.runtime.errors import InputError, SeqoptWarning

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")
# Users' text stays text: no $...$ mathematics, and real text elements in SVG.
STYLE: Any = {"text.parse_math": False, "svg.fonttype": "none", "savefig.dpi": 130}


@contextmanager
def drawing(path: str | PathLike[str] | None, style: Mapping[str, Any] = {}) -> Iterator["Figure"]:
    """A new figure in our style, saved to `path` when the block ends."""
    import matplotlib

    from seqopt.instances.files.shown_figure import ShownFigure

    kind = None if path is None else picture_format(path)
    with matplotlib.rc_context(STYLE | style), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        figure = ShownFigure(layout="constrained")
        yield figure
        if path is not None:
            with whole_file(path) as stream:
                figure.savefig(stream, format=kind)
    if kind != "svg" and any("missing from" in str(warning.message) for warning in caught):
        advice = "the plot's font lacks some symbols; an .svg file uses the viewer's fonts"
        warnings.warn(advice, SeqoptWarning, stacklevel=3)


def picture_format(path: str | PathLike[str]) -> str:
    """The format that a picture file's name asks for, if it can be written."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: the name of a picture must end in .png, .svg or .pdf")
    require_writable(path)
    return kind
