"""The tables that problems, methods, back ends, families and reductions are registered in.

The built-in ones and those of installed plugins are registered when a table is first used.
"""

import itertools
import re
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from contextvars import ContextVar
from functools import cache
from io import StringIO
from traceback import walk_stack
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from seqopt.runtime.errors import InputError, SeqoptWarning

if TYPE_CHECKING:
    from importlib.metadata import EntryPoint

K = TypeVar("K")
V = TypeVar("V")

ENTRY_POINT_GROUP = "seqopt.plugins"
# Who made an entry: one of these, or else a plugin file, by its module's name.
BUILT_IN, INSTALLED, RUNNING_PROGRAM = "seqopt", "an installed plugin", "the running program"

_author: ContextVar[str | None] = ContextVar("author", default=None)
_tables: list["Registry[Any, Any]"] = []
_numbers = itertools.count()
_filling = threading.RLock()
_fill_has_begun = _is_filled = False
_built_in_registrations: list[Callable[[], None]] = []


class _Entry(NamedTuple):
    value: Any
    author: str
    number: int


class Registry(Mapping[K, V], Generic[K, V]):
    """Entries in the order of their registration. An added one hides a built-in one."""

    def __init__(self) -> None:
        self._built_in: dict[K, _Entry] = {}
        self._added: dict[K, _Entry] = {}
        _tables.append(self)

    def add(self, key: K, value: V) -> None:
        """Adding a key again replaces its entry, since notebook cells get rerun."""
        _fill()
        author = _author.get() or (INSTALLED if _called_by_installed() else RUNNING_PROGRAM)
        entries = self._built_in if author == BUILT_IN else self._added
        entries[key] = _Entry(value, author, next(_numbers))

    def remove(self, key: K) -> bool:
        """Whether there was an added entry to remove."""
        _fill()
        return self._added.pop(key, None) is not None

    def snapshot(self) -> tuple[int, ...]:
        """Equal only while the entries are the same, so that what follows from them can be kept."""
        _fill()
        return (len(self._built_in), *(entry.number for entry in self._added.values()))

    def author(self, key: K) -> str:
        return self._entry(key).author

    def has_built_in(self, key: K) -> bool:
        _fill()
        return key in self._built_in

    def __getitem__(self, key: K) -> V:
        return self._entry(key).value

    def __iter__(self) -> Iterator[K]:
        _fill()
        return iter(self._built_in | self._added)

    def __len__(self) -> int:
        return len(list(iter(self)))

    def _entry(self, key: K) -> _Entry:
        _fill()
        return self._added.get(key) or self._built_in[key]


def on_first_use(register: Callable[[], None]) -> None:
    """Have this called before any table is used. What it registers counts as built in."""
    _built_in_registrations.append(register)


def require_new_name(table: Registry[str, Any], kind: str, name: object) -> None:
    require_name(kind, name)
    if table.has_built_in(str(name)):
        raise InputError(f"seqopt already has a {kind} named {name}")


def require_name(kind: str, name: object) -> None:
    if not (isinstance(name, str) and re.fullmatch(r"\w[\w.-]*", name)):
        raise InputError(f"{name!r}: a {kind}'s name holds letters, digits, '-', '_' and '.'")


def is_plugin_file(author: str) -> bool:
    return author not in (BUILT_IN, INSTALLED, RUNNING_PROGRAM)


def tables_with_plugin_entries() -> list[Registry[Any, Any]]:
    return [table for table in _tables if any(is_plugin_file(table.author(key)) for key in table)]


@contextmanager
def registering_as(author: str) -> Iterator[None]:
    """Credit the block's entries to this author. If the block fails, none of them stays."""
    _fill()
    before = [(table, dict(table._added)) for table in _tables]
    token = _author.set(author)
    try:
        yield
    except BaseException:
        for table, added in before:
            table._added = added
        raise
    finally:
        _author.reset(token)


def forget_added() -> None:
    """Leave only what is built in or installed."""
    for table in _tables:
        table._added = {k: entry for k, entry in table._added.items() if entry.author == INSTALLED}


def _fill() -> None:
    global _fill_has_begun, _is_filled
    if _is_filled:
        return
    with _filling:
        if _fill_has_begun:  # the registrations below use the tables themselves
            return
        _fill_has_begun = True
        try:
            with registering_as(BUILT_IN):
                for register in _built_in_registrations:
                    register()
            for plugin in _installed_plugins():
                _load_installed(plugin)
            _is_filled = True
        finally:
            _fill_has_begun = _is_filled  # after Ctrl-C, the next use starts again


def _load_installed(plugin: "EntryPoint") -> None:
    """The entry point names a module that registers on import, or a function that does."""
    try:
        # What a plugin prints must not end up in a command's JSON.
        with registering_as(INSTALLED), redirect_stdout(StringIO()):
            if callable(loaded := plugin.load()):
                loaded()
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}"
        message = f"the plugin {plugin.name} ({plugin.value}) is broken and left out: {cause}"
        warnings.warn(message, SeqoptWarning, stacklevel=1)


@cache
def _installed_plugins() -> list["EntryPoint"]:
    from importlib.metadata import entry_points  # slow, and `import seqopt` loads this file

    return list(entry_points(group=ENTRY_POINT_GROUP))


def _called_by_installed() -> bool:
    """A program may import an installed plugin before seqopt gets to it."""
    modules = {plugin.module for plugin in _installed_plugins()}
    return any(frame.f_globals.get("__name__") in modules for frame, _ in walk_stack(None))
