"""The options that bring in a user's own solver."""

import contextlib
import importlib
import runpy
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from seqopt.cli.options import option
from seqopt.instances.errors import InputError

PANEL = "Your own solver"
Plugins = Annotated[
    list[Path] | None,
    option(
        "--plugin", help="A Python file that registers methods.", metavar="FILE.py", panel=PANEL
    ),
]


@dataclass
class OwnSolvers:
    plugins: Plugins = None
    function: Annotated[
        str | None,
        option(
            help="A function from an instance to its optimum.", metavar="FILE.py:NAME", panel=PANEL
        ),
    ] = None
    command: Annotated[
        str | None,
        option(
            help="A program, such as './mine {instance} {result}'.", metavar="TEXT", panel=PANEL
        ),
    ] = None

    def register(self, problem: str, methods: list[str] | None) -> list[str] | None:
        """Register them, and return the methods to run: None for all."""
        from seqopt import api

        load_plugins(self.plugins)
        own = []
        if self.function:
            place, _, name = self.function.rpartition(":")
            api.register_solver(problem, "function", _function(place, name))
            own.append("function")
        if self.command:
            api.register_command(problem, "command", self.command)
            own.append("command")
        return [name for names in methods for name in names.split(",")] + own if methods else None


def load_plugins(paths: list[Path] | None) -> None:
    for path in paths or ():
        _run_file(path)


def _function(place: str, name: str) -> Any:
    if not place:
        raise InputError("--function takes FILE.py:NAME or MODULE:NAME")
    if place.endswith(".py"):
        names = _run_file(Path(place))
    else:
        with _loading(place, Path.cwd()):
            names = vars(importlib.import_module(place))
    if name not in names:
        raise InputError(f"{place} defines no {name!r}")
    return names[name]


def _run_file(path: Path) -> dict[str, Any]:
    with _loading(path, path.resolve().parent):
        return runpy.run_path(str(path), run_name="seqopt_plugin")


@contextlib.contextmanager
def _loading(what: object, folder: Path) -> Iterator[None]:
    sys.path.append(str(folder))
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    except Exception as error:
        raise InputError(f"plugin {what}: {type(error).__name__}: {error}") from error
