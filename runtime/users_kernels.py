"""Users' own numba functions, made to behave like our kernels.

A plain `@njit` function holds the GIL, so no other thread could see a deadline or Ctrl-C. It is
therefore compiled with `nogil=True`. Its compiling stops the clock, as ours does.
"""

import atexit
import hashlib
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from numbers import Number
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from seqopt.runtime import jit, kernel_cache, shutdown
from seqopt.runtime.clock import compile_time
from seqopt.runtime.errors import InputError
from seqopt.runtime.references import names_in, reached_from

# A global of each module of a plugin: the hash of all the files that were loaded with it.
PLUGIN_DIGEST = "__seqopt_plugin__"

_in_users_solver = ContextVar("in_users_solver", default=False)


def adopt(module: ModuleType, source: str, digest: str) -> None:
    """Mark a plugin's module before it runs, since it may compile or load kernels at once."""
    vars(module)[PLUGIN_DIGEST] = digest
    if "numba" in source:
        _watch_numba()


@contextmanager
def running_users_solver() -> Iterator[None]:
    """Whatever this thread compiles in the block will release the GIL."""
    if "numba" in sys.modules:
        _watch_numba()
    token = _in_users_solver.set(True)
    try:
        yield
    finally:
        _in_users_solver.reset(token)


def release_gil_in(solver: Callable[..., Any]) -> None:
    """Compile anew the kernels that a solver names, where they have been compiled or cached."""
    with compile_time.running():
        reached = reached_from(solver)
        codes = [value.__code__ for value in reached if isinstance(value, FunctionType)]
        # The solver may import numba only once it is called.
        if "numba" in sys.modules or any("numba" in names_in(code) for code in codes):
            _watch_numba()
            for value in reached:
                if _holds_gil(value) and PLUGIN_DIGEST not in value.py_func.__globals__:
                    _compile_anew(value)


@cache
def _watch_numba() -> None:
    with compile_time.running():
        jit.before_each_compilation(_release_gil_if_users)
        from numba.core import caching, dispatcher

    caching.CacheImpl._locator_classes.insert(0, _plugin_locator())
    shutdown.awaited_at_exit(dispatcher.Dispatcher.compile)


def _release_gil_if_users(kernel: Any) -> None:
    if _holds_gil(kernel) and not str(kernel.py_func.__module__).startswith("numba."):
        is_plugins = PLUGIN_DIGEST in kernel.py_func.__globals__
        if is_plugins or (_in_users_solver.get() and not kernel.overloads):
            _release_gil(kernel)


def _holds_gil(value: Any) -> bool:
    from numba.core.registry import CPUDispatcher

    if not isinstance(value, CPUDispatcher):
        return False
    return not (value.targetoptions.get("nogil") or value.targetoptions.get("forceobj"))


def _release_gil(kernel: Any) -> None:
    # A copy, since all the functions of one decorator share their options.
    kernel.targetoptions = kernel._compiler.targetoptions = kernel.targetoptions | {"nogil": True}


def _compile_anew(kernel: Any) -> None:
    from numba.core.caching import FunctionCache

    _release_gil(kernel)
    if isinstance(kernel._cache, FunctionCache):
        # numba names its files after the function alone, so this form needs another name.
        function = kernel.py_func
        twin = FunctionType(function.__code__, function.__globals__, closure=function.__closure__)
        twin.__qualname__ = f"{function.__qualname__}-nogil"
        kernel._cache = FunctionCache(twin)
    if kernel.overloads:
        kernel.recompile()


def _plugin_locator() -> type:
    from numba.core.caching import _CacheLocator

    class PluginLocator(_CacheLocator):
        """Where `cache=True` keeps a plugin's kernels: in a folder named after all its files.

        numba's own place needs the file on this machine, and misses an edit of another file.
        """

        def __init__(self, function: FunctionType, path: str) -> None:
            self.function, self._py_file = function, path

        @classmethod
        def from_function(cls, function: FunctionType, path: str) -> Any:
            return cls(function, path) if PLUGIN_DIGEST in function.__globals__ else None

        def get_cache_path(self) -> str:
            digest = self.function.__globals__[PLUGIN_DIGEST]
            return str(_cache_folder() / "plugins" / digest / self.function.__module__)

        def get_source_stamp(self) -> str:
            return _frozen_globals(self.function)

        def get_disambiguator(self) -> str:
            return str(self.function.__code__.co_firstlineno)

    return PluginLocator


def _frozen_globals(function: FunctionType) -> str:
    """A hash of the numbers and arrays that numba may compile in. They may come from a file."""
    digest = hashlib.sha256()
    for module in [function.__globals__, *map(vars, _plugin_modules_in(function.__globals__))]:
        for name, value in module.items():
            if isinstance(value, np.ndarray) and not value.dtype.hasobject:
                digest.update(f"{name} {value.shape} {value.dtype}".encode() + value.tobytes())
            elif isinstance(value, Number | tuple):
                digest.update(f"{name} {value!r}".encode())
    return digest.hexdigest()


def _plugin_modules_in(namespace: dict[str, Any]) -> list[ModuleType]:
    modules = (value for value in namespace.values() if isinstance(value, ModuleType))
    return [module for module in modules if PLUGIN_DIGEST in vars(module)]


@cache
def _cache_folder() -> Path:
    try:
        return kernel_cache.writable_folder()
    except InputError:
        folder = tempfile.mkdtemp(prefix="seqopt-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        return Path(folder)
