"""Making and saving matplotlib figures, without pyplot's global state or a display."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seqopt.instances.base import Instance
from seqopt.instances.errors import InputError
from seqopt.instances.files.output import require_writable, whole_file
from seqopt.instances.result import Result
from seqopt.views.table import VIEWS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("png", "svg", "pdf")
# Users' text stays text: no $...$ mathematics, and real text elements in SVG.
STYLE: Any = {"text.parse_math": False, "svg.fonttype": "none", "savefig.dpi": 130}


def plot(instance: Instance, result: Result, path: str | PathLike[str] | None = None) -> "Figure":
    """Draw a result's solution, and save the picture if `path` (.png, .svg, .pdf) is given."""
    if instance.problem not in VIEWS:
        raise InputError(f"{instance.problem} has no plot")
    if result.solution is None:
        raise InputError(f"the result is {result.status}, so there is no solution to draw")
    objective = instance.evaluate(instance.as_solution(result.solution))
    with drawing(path) as figure:
        VIEWS[instance.problem].draw(instance, result.solution, figure)
        figure.suptitle(f"{instance.problem}: {objective} ({result.status}, {result.method})")
    return figure


@contextmanager
def drawing(path: str | PathLike[str] | None) -> Iterator["Figure"]:
    """A new figure in our style, saved to `path` when the block ends."""
    import matplotlib
    from matplotlib.figure import Figure

    kind = None if path is None else picture_format(path)
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure = Figure(layout="constrained")
        yield figure
        if path is not None:
            with whole_file(path) as stream:
                figure.savefig(stream, format=kind)


def picture_format(path: str | PathLike[str]) -> str:
    """The format that a picture file's name asks for, if it can be written."""
    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in FORMATS:
        raise InputError(f"{path}: the name of a picture must end in .png, .svg or .pdf")
    require_writable(path)
    return kind
