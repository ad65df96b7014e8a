"""The options that bring in a user's own solver."""

import importlib
import os
import sys
from dataclasses import dataclass
from typing import Annotated, Any

from seqopt.cli.options import option
from seqopt.cli.plugins import Plugins
from seqopt.runtime.errors import InputError

PANEL = "Your own code"


@dataclass
class OwnSolvers:
    """The options --plugin, --function and --command, and the registration of what they name."""

    plugins: Plugins = None
    functions: Annotated[
        list[str] | None,
        option(
            "--function",
            help="A function from an instance to a best solution, or None; or MODULE:NAME.",
            metavar="FILE.py:NAME",
            panel=PANEL,
        ),
    ] = None
    commands: Annotated[
        list[str] | None,
        option(
            "--command",
            help="A program, such as 'cadical {cnf}'. It reads {cnf}, {wcnf}, {old-wcnf}, {opb}, "
            "{opb-2024}, {lp} or {mps}, and may write {solution} and {proof}; or {instance} and "
            "{result}.",
            metavar="TEXT",
            panel=PANEL,
        ),
    ] = None
    formulation: Annotated[
        str | None,
        option(help="The one that a command's model is written from.", metavar="NAME", panel=PANEL),
    ] = None

    @property
    def names(self) -> list[str]:
        """What the functions and commands are called as methods."""
        return [*_numbered("function", self.functions), *_numbered("command", self.commands)]

    def arguments_for(self, name: str) -> list[str]:
        """What to type to bring in this function or command; nothing for any other method."""
        for kind, values in [("function", self.functions), ("command", self.commands)]:
            if given := _numbered(kind, values).get(name):
                return [f"--{kind}", given]
        return []

    def register(self, problem: str) -> list[str]:
        """Register them all, and return the names of those that came from plugins."""
        from seqopt.solvers.own.outside import register_command
        from seqopt.solvers.own.register import register_solver

        plugged = _methods_from_plugins(problem) if self.plugins else []
        for name, given in _numbered("function", self.functions).items():
            place, _, attribute = given.rpartition(":")
            register_solver(problem, name, _function(place, attribute))
        for name, command in _numbered("command", self.commands).items():
            register_command(problem, name, command, formulation=self.formulation)
        if self.formulation and not self.commands:
            raise InputError("--formulation goes with --command; otherwise use -m NAME@BACKEND")
        return plugged

    def methods_to_run(self, problem: str, methods: list[str] | None) -> list[str] | None:
        """Register them, and return the methods to run: None for all.

        Naming only built-in methods chooses what to compare with, so the user's own still run.
        """
        plugged = self.register(problem)
        named = [name for names in methods or () for name in names.split(",")]
        if any(name.partition("@")[0] in plugged for name in named):
            plugged = []
        return [*named, *plugged, *self.names] if named else None


def _numbered(stem: str, values: list[str] | None) -> dict[str, str]:
    return {f"{stem}-{k}" if k > 1 else stem: value for k, value in enumerate(values or (), 1)}


def _methods_from_plugins(problem: str) -> list[str]:
    """The methods that plugin files add to a problem of someone else's.

    Plugins that add nothing of use here are an error, or a solver would pass untried.
    """
    from seqopt.instances.core.problem import PROBLEMS
    from seqopt.instances.core.registry import is_plugin_file, tables_with_plugin_entries
    from seqopt.solvers.engine.table import METHODS, entries

    authors = {e.name: METHODS.author((problem, e.name)) for e in entries(problem)}
    plugged = [name for name, author in authors.items() if is_plugin_file(author)]
    if not plugged and all(table is METHODS for table in tables_with_plugin_entries()):
        raise InputError(f"the plugin registers no method for {problem}; see also --function")
    return [name for name in plugged if authors[name] != PROBLEMS.author(problem)]


def _function(place: str, name: str) -> Any:
    from seqopt.instances.core.plugins import load_plugin, loading

    if not place:
        raise InputError("--function takes FILE.py:NAME or MODULE:NAME")
    if place.endswith(".py"):
        module = load_plugin(place)
    else:
        sys.path.append(os.getcwd())
        with loading(place):
            module = importlib.import_module(place)
    if not hasattr(module, name):
        raise InputError(f"{place} defines no {name!r}")
    return getattr(module, name)
