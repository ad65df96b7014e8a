"""How kernels are compiled. numba itself is imported only when the first one is called."""

import sys
import threading
import uuid
from collections.abc import Callable
from functools import cache, partial, update_wrapper
from typing import Any

from seqopt.runtime import kernel_cache, shutdown, uncompiled
from seqopt.runtime.clock import compile_time

Function = Callable[..., Any]
ANNOUNCEMENT = (
    "Compiling for this machine, which takes some seconds and happens once. "
    "`seqopt compile` does it all ahead."
)
KERNEL_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

_lock = threading.RLock()
_undeclared_steps: list[tuple[Function, bool]] = []


class _Lazy:
    """Stands for the object that `wrap` makes of a function, to Python and to numba alike."""

    def __init__(self, function: Function, wrap: Callable[[Function], Any]) -> None:
        update_wrapper(self, function)  # type: ignore[arg-type]
        self._function, self._wrap = function, wrap
        self._wrapped: Any = None

    @property
    def _numba_type_(self) -> Any:
        """numba asks for this when it meets the name in another kernel."""
        from numba.core.registry import cpu_target

        self._load()
        cpu_target.typing_context.refresh()
        return cpu_target.typing_context.resolve_value_type(self._wrapped)

    def _load(self) -> None:
        with compile_time.running(), _lock:
            _declare_steps()
            if self._wrapped is None:
                self._wrapped = self._wrap(self._function)


class _Kernel(_Lazy):
    def __init__(self, function: Function, wrap: Callable[[Function], Any]) -> None:
        super().__init__(function, wrap)
        self._interpreted, self._has_run = uncompiled.Interpreted(function), False

    @shutdown.awaited_at_exit
    def __call__(self, *arguments: Any) -> Any:
        if shutdown.is_exiting:
            shutdown.turn_away()
        if uncompiled.is_running() or (not self._has_run and self._interpreted.is_wanted()):
            return self._interpreted(*arguments)
        if not self._has_run:
            self._load()
            self._has_run = True
        return self._wrapped(*arguments)


class _Instruction(_Lazy):
    def __init__(self, definition: Function, plain: Function) -> None:
        super().__init__(definition, lambda function: _numba().extending.intrinsic(function))
        self._plain = plain

    def __call__(self, *arguments: Any) -> Any:
        return self._plain(*arguments)


def kernel(function: Function) -> Function:
    """Compile on first use, without the GIL, cached on disk where some folder is writable.

    Kernels run in parallel from ordinary threads: numba's own thread pool can abort after a fork.
    """
    return _Kernel(function, _dispatcher)


def specialised(
    plain: Function, make: Callable[[], Function], example: tuple[Any, ...], identity: str | None
) -> Function:
    """A kernel that is put together at run time, for arguments of exactly the example's types.

    `make` returns `plain` as numba is to compile it, and is called only if no code is stored under
    the `identity`, which must tell apart all that the code depends on. With None, none is stored.
    Like a step, the kernel may not allocate.
    """
    pending = [(make, example)]  # dropped once they have served, since the arrays may be large

    def load(function: Function) -> Function:
        numba, stored = _numba(), kernel_cache.KernelCache(function, identity or "")
        make, example = pending[0]
        signature, dispatcher = tuple(map(numba.typeof, example)), None
        context = numba.core.registry.cpu_target.target_context
        with numba.core.compiler_lock.global_compiler_lock:
            result = stored.load_overload(signature, context) if identity else None
            if result is None:
                made = make()
                # Machine code is linked by name, and several stored forms may be loaded at once.
                made.__qualname__ += f"_{identity or uuid.uuid4().hex}"
                dispatcher = numba.njit(**KERNEL_OPTIONS, _nrt=False)(made)
                dispatcher.compile(signature)
                result = dispatcher.overloads[signature]
                if identity:
                    stored.save_overload(signature, result)
        pending.clear()
        entry = partial(result.entry_point)
        vars(entry)["owners"] = result, dispatcher  # of the code, and of arrays that it refers to
        return entry

    return _Kernel(plain, load)


def inlined(function: Function) -> Function:
    """A step of a kernel, copied into its callers, so that a large named tuple is free to pass.

    A kernel that calls another kernel counts references to every array that it passes. A step does
    not. In return it may not allocate or return an array, nor call a kernel: it works in arrays
    that it is given, returns numbers, and calls steps. Called from Python, it is plain Python.
    """
    _undeclared_steps.append((function, True))
    return function


def called(function: Function) -> Function:
    """Like `inlined`, for a long step with many callers, whose copies would be slow to compile."""
    _undeclared_steps.append((function, False))
    return function


def instruction(plain: Function) -> Callable[[Function], Function]:
    """Define a function by the LLVM code that it emits. Uncompiled kernels call its plain twin."""
    return lambda definition: _Instruction(definition, plain)


@cache
def _numba() -> Any:
    import numba
    import numba.extending

    # The lock is held while any function is compiled or loaded, a user's too.
    _listen(
        "numba:compiler_lock", lambda _: compile_time.count(+1), lambda _: compile_time.count(-1)
    )
    _listen("numba:compile", _announce_if_ours)
    _listen("numba:run_pass", lambda _: shutdown.turn_away())
    return numba


def _listen(kind: str, at_start: Function, at_end: Function = lambda event: None) -> None:
    from numba.core import event

    class Listener(event.Listener):
        on_start = staticmethod(at_start)
        on_end = staticmethod(at_end)

    event.register(kind, Listener())


def before_each_compilation(action: Function) -> None:
    """From now on, time all compiling, and first call `action` with the numba dispatcher."""
    _numba()
    _listen("numba:compile", lambda event: action(event.data["dispatcher"]))


def _announce_if_ours(event: Any) -> None:
    if str(event.data["dispatcher"].py_func.__module__).startswith("seqopt."):
        _announce()


@cache
def _announce() -> None:
    if sys.stderr and sys.stderr.isatty():
        print(ANNOUNCEMENT, file=sys.stderr)


def _dispatcher(function: Function) -> Any:
    dispatcher = _numba().njit(**KERNEL_OPTIONS)(function)
    dispatcher._cache = kernel_cache.KernelCache(function)
    return dispatcher


def _declare_steps() -> None:
    while _undeclared_steps:
        function, inline = _undeclared_steps.pop()
        # `_nrt=False`, which numba does not document, turns the counting of references off.
        options = {"_nrt": False, "error_model": "numpy", "forceinline": inline}
        _numba().extending.register_jitable(**options)(function)
