"""A figure that notebooks show without pyplot having been set up."""

import io

import matplotlib
from matplotlib.figure import Figure


class ShownFigure(Figure):
    def _repr_png_(self) -> bytes:
        with matplotlib.rc_context({"text.parse_math": False}):
            self.savefig(stream := io.BytesIO(), format="png", dpi=75)
        return stream.getvalue()
