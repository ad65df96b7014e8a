"""The line on standard error that shows how far a command has come."""

from fractions import Fraction
from typing import Any

from rich.console import Console, RenderableType
from rich.live import Live
from rich.progress_bar import ProgressBar
from rich.spinner import Spinner
from rich.table import Table
from rich.text import Text

from seqopt.runtime.progress import Progress

BAR_WIDTH = 30


class ProgressLine(Live):
    """A listener that shows the latest progress. A thread redraws it, so reports are cheap."""

    def __init__(self, counting: str) -> None:
        self._counting, self._spinner = counting, Spinner("dots")
        self._counted, self._latest = Progress(counting), Progress()
        super().__init__(console=Console(stderr=True), transient=True, refresh_per_second=10)

    def hear(self, progress: Progress) -> None:
        if progress.task == self._counting:
            self._counted = progress
        else:
            self._latest = progress

    def get_renderable(self) -> RenderableType:
        counted = self._counted if self._counting else self._latest
        cells: list[RenderableType] = [self._spinner]
        if counted.total:
            bar = ProgressBar(counted.total, counted.done or 0, BAR_WIDTH)
            cells += [bar, Text(f"{counted.done}/{counted.total} {self._counting}".rstrip())]
        cells.append(Text(self._latest.task))
        for name, value in [("best", self._latest.objective), ("bound", self._latest.bound)]:
            if value is not None:
                cells.append(Text(f"{name} {_short(value)}"))
        row = Table.grid(padding=(0, 2))
        row.add_row(*cells)
        return row


def _short(value: Any) -> str:
    return f"{float(value):.8g}" if isinstance(value, Fraction | float) else str(value)
