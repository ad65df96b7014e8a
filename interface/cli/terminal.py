"""Printing: answers to standard output, everything else to standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

from rich.console import Console
from rich.text import Text

INTERRUPTED = 130


def console() -> Console:
    # Piped output is never wrapped to a guessed width.
    width = None if sys.stdout.isatty() else 160
    return Console(markup=False, highlight=False, emoji=False, width=width)


def print_lines(lines: Iterable[Text]) -> None:
    out = console()
    for line in lines:
        line.rstrip()
        out.print(line, soft_wrap=True)


def print_json(text: str) -> None:
    """UTF-8, whatever the locale."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.rstrip("\n").encode() + b"\n")
    sys.stdout.buffer.flush()


def remark(text: str) -> None:
    print(text, file=sys.stderr)


@contextmanager
def working() -> Iterator[Callable[..., None] | None]:
    """A progress callback on a terminal, else None. Stray prints go to standard error meanwhile."""
    with redirect_stdout(sys.stderr):
        if not sys.stderr.isatty():
            yield None
            return
        with Console(stderr=True).status("") as status:

            def show(method: str, objective: Any = None, bound: Any = None) -> None:
                known = [("best", objective), ("bound", bound)]
                parts = [f"{name} {value}" for name, value in known if value is not None]
                status.update(Text("  ".join([method, *parts])))

            yield show


@contextmanager
def counting(what: str) -> Iterator[Callable[[int, int], None]]:
    """A progress bar, on a terminal only."""
    from rich.progress import MofNCompleteColumn, Progress

    columns = [*Progress.get_default_columns(), MofNCompleteColumn()]
    bar = Progress(
        *columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
    )
    with redirect_stdout(sys.stderr), bar:
        task = bar.add_task(what, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
