"""Finding out which of seqopt's functions a method really runs."""

import sys
import threading
from contextlib import contextmanager
from functools import cache
from types import CodeType, FunctionType

from seqopt.runtime import jit


@contextmanager
def traced():
    """Yields a set that fills with "module:function" for all that runs, in any new thread too.

    Compiled code cannot be watched, so a kernel stands for every step that its source names.
    """
    ran, kernels = set(), set()

    def add(module, code):
        if module.startswith("seqopt."):
            ran.add(f"{module}:{code.co_qualname.partition('.<locals>')[0]}")

    def watch(frame, event, _):
        if event != "call":
            return
        if frame.f_code is jit._Kernel.__call__.__code__:
            kernels.add(frame.f_locals["self"])
        elif frame.f_code.co_name != "<module>":
            add(frame.f_globals.get("__name__", ""), frame.f_code)

    threading.setprofile(watch)
    sys.setprofile(watch)
    try:
        yield ran
    finally:
        sys.setprofile(None)
        threading.setprofile(None)
        seen = set()
        for kernel in kernels:
            _add_with_callees(kernel, seen)
        for function in seen:
            add(function.__module__, function.__code__)


@cache
def names_in_kernels():
    """Each (module, global name) that the compiled code of any loaded module refers to."""
    ours = [module for key, module in list(sys.modules.items()) if key.startswith("seqopt.")]
    seen = set()
    for module in ours:
        for value in vars(module).values():
            if isinstance(value, jit._Kernel):
                _add_with_callees(value, seen)
    return {(step.__module__, name) for step in seen for name in _global_names(step.__code__)}


def _add_with_callees(callee, seen):
    function = getattr(callee, "__wrapped__", callee) if isinstance(callee, jit._Lazy) else callee
    if isinstance(function, FunctionType) and function not in seen:
        seen.add(function)
        for name in _global_names(function.__code__):
            _add_with_callees(function.__globals__.get(name), seen)


def _global_names(code):
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return {*code.co_names, *(name for nested in inner for name in _global_names(nested))}
