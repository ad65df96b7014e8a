"""A digest of all that a user's function is compiled from, so that a cache notices any edit.

numba freezes the globals, closure variables and defaults that a function uses, and compiles the
functions that it calls. So the digest follows all of those.
"""

import hashlib
import sys
import uuid
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

LIBRARIES = {"numpy", "numba", "scipy", *sys.stdlib_module_names}  # numba has its own code for them
PLAIN_VALUES = (bool, int, float, complex, str, bytes, np.generic, np.dtype, Enum, type(None))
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
    return package not in LIBRARIES


def names_in(code: CodeType) -> set[str]:
    """The global names and attributes that some code mentions, in its inner functions too."""
    inner = (names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def closure_of(function: FunctionType) -> list[Any]:
    """The values of a function's closure variables, with None for one that is not set."""
    values: list[Any] = [None] * len(function.__closure__ or ())
    for place, cell in enumerate(function.__closure__ or ()):
        with suppress(ValueError):
            values[place] = cell.cell_contents
    return values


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
    elif isinstance(value, np.ufunc) or (callable(value) and not is_users(value)):
        yield getattr(value, "__module__", ""), getattr(value, "__name__", None) or UNKNOWN
    else:
        yield UNKNOWN


def _function_words(function: FunctionType, seen: list[Any]) -> Iterator[Any]:
    if function in seen:
        yield "again", seen.index(function)
        return
    seen.append(function)
    names, scope = names_in(function.__code__), function.__globals__
    used = tuple((name, scope[name]) for name in sorted(names & scope.keys()))
    frozen = used, tuple(closure_of(function)), function.__defaults__
    yield from _words((function.__code__, frozen), names, seen)
