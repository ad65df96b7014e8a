"""Compiled kernels on disk, in a folder that is named after the source they came from.

numba's own cache looks only at the kernel's file, and would miss a change to a step in another. It
also numbers its files through a shared index, which two machines can race for. Here each file is
named after all that its code depends on, is written in one move, and carries a checksum. Whatever
is wrong with a file or a folder costs a compilation, and nothing else.
"""

import hashlib
import os
import pickle
import shutil
import sys
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from seqopt.runtime.errors import InputError

LAYERS = ("runtime", "instances", "formulations", "exact", "approx", "hardness", "analysis")
CHECKSUM_BYTES = 32


@cache
def source_digest() -> str:
    """A hash of all the layers that a kernel can draw on."""
    digest = hashlib.sha256(sys.version.encode())
    for layer in LAYERS:
        root = Path(__file__).parents[1] / layer
        for path in sorted(root.rglob("*.py")):
            with suppress(OSError):  # an editable install may have links to deleted files
                digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


@cache
def folders() -> list[Path]:
    """Where kernels are looked for: the chosen folder, or else the package's and the user's."""
    name = f"kernels-{source_digest()}"
    if chosen := os.environ.get("SEQOPT_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, name)]
    own = Path(__file__).parent / "__pycache__" / name
    with suppress(OSError):
        own.mkdir(parents=True)  # this fails unless the source is new, and the others are stale
        for stale in set(own.parent.glob("kernels-*")) - {own}:
            shutil.rmtree(stale, ignore_errors=True)
    users = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return [own, Path(users, "seqopt", name)]


def writable_folder() -> Path:
    """The folder that new kernels go to, or InputError if there is none."""
    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if os.access(folder, os.R_OK | os.W_OK | os.X_OK):
                return folder
    raise InputError(f"cannot write to {folders()[-1]}; set SEQOPT_CACHE_DIR to another folder")


@cache
def has(function: Callable[..., Any]) -> bool:
    """Whether some compiled form of the function is stored. Asking does not import numba."""
    for folder in folders():
        with suppress(OSError):
            if any((folder / function.__module__).glob(f"{function.__name__}-*.nbc")):
                return True
    return False


class KernelCache:
    """The stored forms of one function, behind the calls that a numba dispatcher makes.

    An `identity` stands for the argument types, and for any code from outside the package.
    """

    cache_path = None

    def __init__(self, function: Callable[..., Any], identity: str = "") -> None:
        self.function, self.identity = function, identity

    def load_overload(self, signature: Any, context: Any) -> Any:
        """The compiled function for these argument types and this processor, or None."""
        from numba.core.compiler import CompileResult

        context.refresh()
        key = self._key(signature, context.codegen())
        for folder in folders():
            with suppress(Exception):  # unpickling can raise nearly anything
                stored_key, compiled = pickle.loads(_read_checked(folder / self._file(key)))
                if stored_key == key:
                    return CompileResult._rebuild(context, *compiled)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        from numba.core.serialize import dumps

        if result.library.has_dynamic_globals:  # it holds addresses that only this process has
            return
        key = self._key(signature, result.codegen)
        with suppress(OSError, InputError):
            _write_checked(writable_folder() / self._file(key), dumps((key, result._reduce())))

    def _key(self, signature: Any, codegen: Any) -> tuple[Any, ...]:
        """All that the machine code depends on beyond the source: types, processor and compiler."""
        import llvmlite
        import numba
        import numpy

        versions = [library.__version__ for library in (numba, llvmlite, numpy)]
        code = self.function.__code__
        inputs = self.identity or signature
        return inputs, codegen.magic_tuple(), versions, code.co_firstlineno, code.co_code

    def _file(self, key: tuple[Any, ...]) -> Path:
        digest = hashlib.sha256(repr(key).encode()).hexdigest()[:24]
        return Path(self.function.__module__, f"{self.function.__name__}-{digest}.nbc")


def _read_checked(path: Path) -> bytes:
    stored = path.read_bytes()
    checksum, content = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
    if hashlib.sha256(content).digest() != checksum:
        raise OSError(f"{path} is damaged")
    return content


def _write_checked(path: Path, content: bytes) -> None:
    path.parent.mkdir(exist_ok=True)
    draft = path.with_suffix(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(hashlib.sha256(content).digest() + content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
