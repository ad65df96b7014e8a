"""Printing: answers to standard output, everything else to standard error."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout

from rich.console import Console
from rich.text import Text

from seqopt.runtime.progress import displayed_by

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
