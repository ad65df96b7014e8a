"""Running someone else's program. No shell is involved."""

import contextlib
import os
import shlex
import shutil
import signal
import subprocess
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError, SolverError
from seqopt.runtime.system import require_posix

# Anytime solvers print their best solution on SIGTERM. They get this long before they are killed.
SECONDS_TO_END = 1.0
SECONDS_AFTER_CTRL_C = 0.1
# What `timeout` exits with, and the signal of a limit on processor time.
STOPPED_FROM_OUTSIDE = (124, -getattr(signal, "SIGXCPU", 24))
# Some solvers exit with these at a limit of their own, and others when they fail.
MAY_BE_A_LIMIT = (1, 11, 15, 33)


class ProgramExit(NamedTuple):
    """How a program ended, and what it printed. `code` is None if it had to be stopped."""

    code: int | None
    printed: str
    errors: str
    seconds: float

    @property
    def log(self) -> str:
        return f"{self.printed}\n{self.errors}"

    def failure(self) -> SolverError:
        last = (self.errors.strip() or self.printed.strip()).rpartition("\n")[2]
        return SolverError(f"the command ended with exit code {self.code}: {last}")


def split_command(command: str | Sequence[str]) -> list[str]:
    try:
        return shlex.split(command) if isinstance(command, str) else list(map(str, command))
    except ValueError as error:
        raise InputError(f"cannot split the command into words: {error}") from None


def command_words(command: str | Sequence[str]) -> list[str]:
    """The words of a command whose program is there."""
    require_posix("running another program as a solver")
    words = split_command(command)
    if not words or not shutil.which(words[0]):
        raise InputError(f"cannot find the program {''.join(words[:1])!r}, or it is not executable")
    return words


def filled_in(words: list[str], values: Mapping[str, object]) -> list[str]:
    """The words with each {name} replaced."""
    for name, value in values.items():
        words = [word.replace(f"{{{name}}}", str(value)) for word in words]
    return words


def run_program(words: list[str], given: Path, budget: Budget) -> ProgramExit:
    """Run a command with a file on standard input, until it or the budget ends."""
    printed, errors = given.with_name("printed"), given.with_name("errors")
    began = time.monotonic()
    # Appending keeps a log from overwriting an answer that goes to /dev/stdout by that name.
    with given.open() as stdin, printed.open("a") as stdout, errors.open("a") as stderr:
        try:
            process = subprocess.Popen(
                words, stdin=stdin, stdout=stdout, stderr=stderr, start_new_session=True
            )
        except OSError as error:
            raise SolverError(f"cannot start {words[0]}: {error.strerror}") from None
        try:
            code = _wait_for(process, budget)
        finally:
            _signal(process, signal.SIGKILL)
            process.wait()
    return ProgramExit(
        None if code in STOPPED_FROM_OUTSIDE else code,
        printed.read_text(errors="replace"),
        errors.read_text(errors="replace"),
        time.monotonic() - began,
    )


def _wait_for(process: subprocess.Popen[bytes], budget: Budget) -> int | None:
    while not budget.stopped:
        with contextlib.suppress(subprocess.TimeoutExpired):
            return process.wait(0.01)
    _signal(process, signal.SIGTERM)
    with contextlib.suppress(subprocess.TimeoutExpired):
        process.wait(SECONDS_TO_END if budget.remaining <= 0 else SECONDS_AFTER_CTRL_C)
    return None


def _signal(process: subprocess.Popen[bytes], number: int) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, number)
