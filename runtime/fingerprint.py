"""A digest of all that a user's function is compiled from, so that a cache notices any edit.

numba freezes the globals, closure variables and defaults that a function uses, and compiles the
functions that it calls. So the digest follows all of those.
"""

import dis
import hashlib
import os
import sys
import uuid
from collections.abc import Iterator
from enum import Enum
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from seqopt.runtime.references import closure_of, names_in

LIBRARIES = {"numpy", "numba", "scipy"}  # numba has its own code for them, as for Python's
PLAIN_VALUES = (bool, int, float, complex, str, bytes, np.generic, np.dtype, Enum, type(None))
STANDARD_FOLDER = os.path.dirname(os.__file__)
UNKNOWN = "unknown-"


def fingerprint(*values: Any) -> str:
    """The digest. With a value of an unknown kind it starts with UNKNOWN, and never repeats."""
    words = list(_words(values, set(), []))
    if UNKNOWN in words:
        return UNKNOWN + uuid.uuid4().hex
    return hashlib.sha256(repr(words).encode()).hexdigest()[:32]


def users_function(value: Any) -> FunctionType | None:
    """The plain function, if the value is one of a user's own, with or without `@njit`."""
    function = getattr(value, "py_func", value) if callable(value) else None
    return function if isinstance(function, FunctionType) and is_users(function) else None


def is_users(value: Any) -> bool:
    """Whether a module or function is neither a library's nor one of seqopt's steps."""
    name = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
    package, _, rest = (name or "").partition(".")
    if package == "seqopt":
        return rest.startswith("bench.")  # the benchmarks' recurrences stand for a user's
    return package not in LIBRARIES and not _is_standard(package)


def _is_standard(package: str) -> bool:
    """A user's file may have the name of a standard module, such as `sched`."""
    file = getattr(sys.modules.get(package), "__file__", None)
    is_elsewhere = file and file.endswith(".py") and not file.startswith(STANDARD_FOLDER)
    return package in sys.stdlib_module_names and not is_elsewhere


def globals_of(function: FunctionType) -> dict[str, Any]:
    """The globals that a function reads. An attribute with the name of one is not among them."""
    scope = function.__globals__
    return {name: scope[name] for name in sorted(_globals_in(function.__code__) & scope.keys())}


@lru_cache(maxsize=1024)
def _globals_in(code: CodeType) -> set[str]:
    own = {step.argval for step in dis.get_instructions(code) if step.opname == "LOAD_GLOBAL"}
    return own.union(*(_globals_in(c) for c in code.co_consts if isinstance(c, CodeType)))


def _words(value: Any, names: set[str], seen: list[Any]) -> Iterator[Any]:
    """What tells this value from others. `names` are the attributes that may be asked of it."""
    if function := users_function(value):
        yield from _function_words(function, seen)
    elif isinstance(value, PLAIN_VALUES):
        yield type(value).__name__, repr(value)
    elif isinstance(value, np.ndarray):
        yield value.dtype.descr, value.shape, hashlib.sha256(value.tobytes()).digest()
    elif isinstance(value, tuple):
        yield len(value), getattr(value, "_fields", ())
        for item in value:
            yield from _words(item, names, seen)
    elif isinstance(value, frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names, value.co_varnames, value.co_argcount
        yield from _words(value.co_consts, names, seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
        if is_users(value):
            asked = {name: vars(value)[name] for name in sorted(names & vars(value).keys())}
            inner = names - {name for name, item in asked.items() if isinstance(item, ModuleType)}
            yield from _words(tuple(asked.items()), inner, seen)
    elif isinstance(value, type) and issubclass(value, tuple | Enum):
        yield getattr(value, "_fields", ()), repr(getattr(value, "_field_defaults", ()))
        yield repr(getattr(value, "__members__", ()))
    else:
        yield _name_in_a_library(value) or UNKNOWN


def _name_in_a_library(value: Any) -> str | None:
    """The full name of a library's function or class, if that name leads to this very value."""
    module = "numpy" if isinstance(value, np.ufunc) else getattr(value, "__module__", None)
    name, library = getattr(value, "__name__", ""), sys.modules.get(module or "")
    is_found = library and not is_users(library) and getattr(library, name, None) is value
    return f"{module}.{name}" if is_found else None


def _function_words(function: FunctionType, seen: list[Any]) -> Iterator[Any]:
    if function in seen:
        yield "again", seen.index(function)
        return
    seen.append(function)
    frozen = tuple(globals_of(function).items()), tuple(closure_of(function)), function.__defaults__
    yield from _words((function.__code__, frozen), names_in(function.__code__), seen)
