"""Telling a user's own code from libraries, and finding what a function refers to."""

import sys
import sysconfig
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any


def names_in(code: CodeType) -> set[str]:
    """The globals, attributes and imports that this code and the functions inside it name."""
    inner = (names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def closure_of(function: FunctionType) -> list[Any]:
    """The values of a function's closure variables, with None for one that is not set."""
    values: list[Any] = [None] * len(function.__closure__ or ())
    for place, cell in enumerate(function.__closure__ or ()):
        with suppress(ValueError):
            values[place] = cell.cell_contents
    return values


def is_installed(path: str) -> bool:
    """Whether a file or folder belongs to Python or to an installed library."""
    place = Path(path)
    is_library = bool({"site-packages", "dist-packages"} & set(place.parts))
    return is_library or place.is_relative_to(sysconfig.get_path("stdlib"))


def reached_from(solver: Any) -> list[Any]:
    """All that the solver refers to, through the user's own functions, classes and objects."""
    package = str(getattr(solver, "__module__", "")).partition(".")[0]
    reached, waiting = {}, [solver]
    while waiting:
        if id(value := waiting.pop()) not in reached:
            reached[id(value)] = value
            waiting += _referred_to(value, package)
    return list(reached.values())


def _referred_to(value: Any, package: str) -> list[Any]:
    if isinstance(value, partial):
        return [value.func, *value.args, *value.keywords.values()]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, staticmethod | classmethod):
        return [value.__func__]
    if isinstance(value, dict | list | tuple):
        return list(filter(callable, value.values() if isinstance(value, dict) else value))
    if isinstance(value, FunctionType):
        return _named_by(value) if _is_users(value.__module__, package) else []
    if isinstance(value, type):
        is_users = _is_users(value.__module__, package)
        return [*vars(value).values(), *value.__bases__] if is_users else []
    if _is_users(type(value).__module__, package):
        return [type(value), *getattr(value, "__dict__", {}).values()]
    return []


def _named_by(function: FunctionType) -> list[Any]:
    names = names_in(function.__code__)
    found = [function.__globals__.get(name, sys.modules.get(name)) for name in names]
    found += closure_of(function)
    for value in found:  # the list grows, for names such as package.module.kernel
        if isinstance(value, ModuleType):
            known = set(map(id, found))
            found += [v for k, v in vars(value).items() if k in names and id(v) not in known]
    return [*found, function.__defaults__, function.__kwdefaults__]


def _is_users(module: str | None, solvers_package: str) -> bool:
    package = str(module).partition(".")[0]
    if package == "seqopt" or package in sys.stdlib_module_names:
        return False
    file = getattr(sys.modules.get(package), "__file__", None)
    return package == solvers_package or not (file and is_installed(file))
