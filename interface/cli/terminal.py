"""Printing: answers to standard output, everything else to standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

import typer
from rich.console import Console
from rich.table import Table
from rich.text import Text

from seqopt.runtime.errors import Interrupted
from seqopt.runtime.progress import displayed_by

INTERRUPTED = 130  # the exit code after Ctrl-C


def console() -> Console:
    # Piped output is never wrapped to a guessed width.
    width = None if sys.stdout.isatty() else 160
    return Console(markup=False, highlight=False, emoji=False, width=width)


def table_of_numbers(*headings: str) -> Table:
    """A table without borders, whose columns after the first are aligned on the right."""
    table = Table(*headings, box=None, pad_edge=False)
    for column in table.columns[1:]:
        column.justify = "right"
    return table


def print_lines(lines: Iterable[Text]) -> None:
    out = console()
    for line in lines:
        line.rstrip()
        out.print(line, soft_wrap=True)


def print_json(text: str) -> None:
    """Print the text as UTF-8, whatever the locale."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.rstrip("\n").encode() + b"\n")
    sys.stdout.buffer.flush()


def remark(text: str) -> None:
    print(text, file=sys.stderr)


@contextmanager
def on_ctrl_c(deliver: Callable[[Any], object]) -> Iterator[None]:
    """If the block is interrupted, deliver its result so far, and exit."""
    try:
        yield
    except Interrupted as interruption:
        if interruption.result is not None:
            deliver(interruption.result)
        raise typer.Exit(INTERRUPTED) from None


@contextmanager
def showing_progress(counting: str = "") -> Iterator[None]:
    """Show what the block's budgets report, on a terminal only. Stray prints go to standard error.

    With `counting`, the bar follows the task of that name, and others are shown beside it.
    """
    with redirect_stdout(sys.stderr):
        if not sys.stderr.isatty():
            yield
            return
        from seqopt.cli.progress_line import ProgressLine

        with ProgressLine(counting) as line, displayed_by(line.hear):
            yield
