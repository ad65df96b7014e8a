"""Compiling a user's plain functions, and the plain functions that they call."""

import dis
import inspect
import re
import traceback
import uuid
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CellType, FunctionType, ModuleType
from typing import Any

import numpy as np

from seqopt.runtime.errors import SolverError
from seqopt.runtime.fingerprint import globals_of, is_users, users_function
from seqopt.runtime.references import closure_of, names_in

Function = Callable[..., Any]
ALLOCATION = re.compile(r"@NRT_\w*(?:[Aa]lloc|new)")
PLACE = re.compile(r'(?:File "|Raised from )([^"\n]+?)(?:", line | \()(\d+)')
UNDEFINED = re.compile(r"name '(\w+)' is not defined")
STEP_HEADINGS = ("Failed in ", "No implementation of function", "There are ", "- Of which ")


def compiled(function: Function, arguments: tuple[Any, ...]) -> Any:
    """A numba dispatcher for the function, compiled for arguments like these. Indices are checked.

    Counting references to arrays can take most of a short function's time, so it is left out unless
    the function makes arrays of its own.
    """
    from numba import typeof, types

    parameters = inspect.signature(users_function(function) or function)
    try:
        parameters.bind(*arguments)
    except TypeError as error:
        wanted = f"{function.__name__} is called with {len(arguments)} arguments"
        raise SolverError(f"{wanted} ({place_of(function)}): {error}") from None
    others = list(parameters.parameters.values())[len(arguments) :]
    signature = (*map(typeof, arguments), *(types.Omitted(other.default) for other in others))
    try:
        dispatcher = _compile(function, signature, counts_references=False)
        if not ALLOCATION.search(dispatcher.inspect_llvm(signature)):
            return dispatcher
    except Exception:  # if allocating is not the cause, the second attempt fails too
        pass
    try:
        return _compile(function, signature, counts_references=True)
    except Exception as error:  # numba raises several kinds that share no base
        raise SolverError(_explanation(function, str(error))) from None


def interpreted(function: Function | None) -> Any:
    """The function as plain Python, down to the helpers that have `@njit`."""
    return _copied(function, set(), lambda copy: copy, {})


def place_of(function: Function) -> str:
    code = (users_function(function) or function).__code__
    return f"{Path(code.co_filename).name}, line {code.co_firstlineno}"


def place_of_error(error: BaseException) -> str:
    """The innermost line of a traceback that is not in seqopt or in an installed library."""
    frames = list(traceback.walk_tb(error.__traceback__))
    users = [
        (f, line) for f, line in frames if is_users(ModuleType(f.f_globals.get("__name__", "")))
    ]
    own = [(f, line) for f, line in users if "site-packages" not in f.f_code.co_filename]
    frame, line = (own or users or frames)[-1]
    return f"{Path(frame.f_code.co_filename).name}, line {line}"


def _compile(function: Function, signature: tuple[Any, ...], *, counts_references: bool) -> Any:
    from numba import njit
    from numba.core.errors import NumbaWarning

    options = {"_nrt": counts_references, "boundscheck": True, "forceinline": True}
    jit = njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **options)
    dispatcher = _copied(function, set(), jit, {})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", NumbaWarning)
        dispatcher.compile(signature)
    return dispatcher


def _copied(value: Any, names: set[str], jit: Function, done: dict[Any, Any]) -> Any:
    """The value, with each of a user's functions replaced by `jit` of a copy.

    The copies read today's globals, where a dispatcher that has been used would keep the old ones.
    """
    if isinstance(value, np.ndarray):  # numba refers to a large one, which could change later
        return value.copy()
    if isinstance(value, tuple):
        items = [_copied(item, names, jit, done) for item in value]
        return getattr(value, "_make", tuple)(items)
    if isinstance(value, ModuleType) and is_users(value):
        module = ModuleType(value.__name__)
        for name in names & vars(value).keys():
            setattr(module, name, _copied(vars(value)[name], names - {name}, jit, done))
        return module
    if (function := users_function(value)) is None:
        return value
    if function not in done:
        scope, names = dict(function.__globals__), names_in(function.__code__)
        cells = tuple(CellType() for _ in closure_of(function))
        copy = FunctionType(function.__code__, scope, None, function.__defaults__, cells)
        # Machine code is linked by name, and stored code from another process may have this one.
        copy.__qualname__ += f"_{uuid.uuid4().hex}"
        done[function] = jit(copy)  # before its callees, which may call it back
        for name, content in globals_of(function).items():
            scope[name] = _copied(content, names, jit, done)
        for cell, content in zip(cells, closure_of(function), strict=True):
            cell.cell_contents = _copied(content, names, jit, done)
    return done[function]


def _explanation(function: Function, report: str) -> str:
    """numba's long report as one sentence, with the innermost of the user's lines that it names."""
    report = re.sub(r"\x1b\[[0-9;]*m", "", report)
    places = [
        (file, line) for file, line in PLACE.findall(report) if "numba" not in Path(file).parts
    ]
    if undefined := UNDEFINED.search(report):
        places = [*_places_of_global(function, undefined[1]), *places]
    place = f"{Path(places[0][0]).name}, line {places[0][1]}" if places else place_of(function)
    lines = [line.strip(" >") for line in report.splitlines() if line.strip()]
    cause = next((line for line in lines if not line.startswith(STEP_HEADINGS)), "")
    if "readonly array" in cause and cause.startswith("setitem"):
        cause = "it writes to an array that it may only read, such as the state or the data"
    elif "No implementation of function" in report and "(" in cause:
        cause = f"there is no {cause}"
    return f"numba cannot compile {function.__name__} ({place}): {cause[:300]}"


def _places_of_global(function: Function, name: str) -> Iterator[tuple[str, Any]]:
    """Where a function and its helpers read a global. numba does not say, if it is not defined."""
    functions: dict[Any, Any] = {}
    _copied(function, set(), lambda copy: copy, functions)
    for code in (each.__code__ for each in functions):
        for step in dis.get_instructions(code):
            if step.opname == "LOAD_GLOBAL" and step.argval == name and step.positions:
                yield code.co_filename, step.positions.lineno
