"""What a fault is, and how it is put into the running program."""

import pkgutil
import sys
from types import ModuleType
from typing import Any, NamedTuple

from tracing import names_in_kernels


class Case(NamedTuple):
    """An instance, its optimum, and a method that shares nothing with those that are misled.

    `detours` are changes that keep every method right. They weaken a heuristic or lower a
    threshold, so that a small instance reaches the part and its answer depends on it.
    """

    instance: Any
    optimum: int
    referee: str = "brute-force"
    detours: dict[str, Any] | None = None

    def with_detours(self, detours):
        return self._replace(detours=(self.detours or {}) | detours)


class Fault(NamedTuple):
    """A fault in a part, and the methods that it leads to prove one and the same wrong answer.

    `changes` is for `plant`, or else the source that each solver process runs as it starts.
    """

    part: str
    case: Case
    misled: str
    changes: dict[str, Any] | str

    def __str__(self):
        return f"{self.case.instance.problem}: {self.part}"


def plant(monkeypatch, changes):
    """Replace each "module:name" by a constant, or by a function that is first given the original.

    Only Python code sees the change. A module whose kernels use the name keeps the original, or
    else a kernel that is compiled meanwhile could carry the fault into the cache.
    """
    for path, change in changes.items():
        module, _, qualified = path.partition(":")
        inside, _, name = qualified.rpartition(".")
        owner = pkgutil.resolve_name(f"seqopt.{module}:{inside}")
        original = getattr(owner, name)
        is_function = callable(change) and isinstance(owner, ModuleType)
        holders = _modules_with(name, original) if is_function else [owner]
        holders = [each for each in holders if (each.__name__, name) not in names_in_kernels()]
        assert holders, f"only kernels use {path}"
        replacement = _given_first(original, change) if callable(change) else change
        for holder in holders:
            monkeypatch.setattr(holder, name, replacement)


def _modules_with(name, function):
    """The module that defines the function, and those that have imported it."""
    ours = [module for key, module in list(sys.modules.items()) if key.startswith("seqopt.")]
    return [module for module in ours if vars(module).get(name) is function]


def _given_first(original, change):
    # Unlike a `partial`, a function becomes a method when it is put into a class.
    return lambda *args, **named: change(original, *args, **named)


def returns(value):
    """The change that skips the original."""
    return lambda *args, **named: value


def result_becomes(spoil):
    """The change that passes the original's result through `spoil`."""
    return lambda original, *args, **named: spoil(original(*args, **named))
