"""The other files that a plugin's runs use, such as a table of scores or a compiled library.

They lie in a plugin's folder, or have a relative name. No reading of the code could tell which they
are, so a runner notes them as they are opened.
"""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib.util import source_from_cache
from pathlib import Path
from typing import Any

from seqopt import runtime
from seqopt.bench.identity import file_digest
from seqopt.instances.core.siblings import SourceFile
from seqopt.runtime import kernel_cache
from seqopt.runtime.references import is_installed


class DataFiles:
    """From its making on, notes each file that this process reads, imports, loads or starts."""

    def __init__(self, plugins: tuple[SourceFile, ...]) -> None:
        self.plugins = plugins
        self.folders = tuple({os.path.dirname(file.path) + os.sep for file in plugins})
        self.read: dict[str, int] = {}  # with the time of its last change before that
        self.written: set[str] = set()
        if plugins:
            sys.addaudithook(self._hear)

    def digests(self) -> dict[str, str]:
        """The hash of each, by its path from the first plugin. What runs write is no data."""
        found = {}
        for path, changed in list(self.read.items()):
            with suppress(OSError):
                if path not in self.written and self._is_data(Path(path)):
                    is_as_read = os.stat(path).st_mtime_ns == changed
                    name = os.path.relpath(path, _base(self.plugins))
                    found[name] = file_digest(Path(path)) if is_as_read else "changed meanwhile"
        return found

    def _hear(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event not in ("open", "ctypes.dlopen", "subprocess.Popen", "import"):
            return
        is_written = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
        with suppress(OSError, TypeError, ValueError):
            for name in map(os.fsdecode, _files_of(event, arguments)):
                path = os.path.abspath(name)
                if is_written:
                    self.written.add(path)
                elif path.startswith(self.folders) or not os.path.isabs(name):
                    path = source_from_cache(path) if path.endswith(".pyc") else path
                    self.read.setdefault(path, os.stat(path).st_mtime_ns)

    def _is_data(self, path: Path) -> bool:
        """Whether it is the user's, though the folder may also hold Python, seqopt or caches."""
        ours = Path(runtime.__file__).parents[1]
        caches = kernel_cache.folders()
        is_ours = path.suffix == ".py" and path.parent.is_relative_to(ours)
        return (
            path.is_file()
            and path.parts[1] not in ("proc", "sys")
            and not (is_ours or is_installed(str(path)) or any(map(path.is_relative_to, caches)))
            and "__pycache__" not in path.parts
            and str(path) not in (file.path for file in self.plugins)
        )


def have_changed(digests: Mapping[str, str], plugins: tuple[SourceFile, ...]) -> bool:
    """Whether any of the files that a stored run used is now different, or gone."""
    try:
        return any(file_digest(_base(plugins) / name) != old for name, old in digests.items())
    except OSError:
        return True


def _base(plugins: tuple[SourceFile, ...]) -> Path:
    return Path(plugins[0].path).parent


def _files_of(event: str, arguments: tuple[Any, ...]) -> Iterator[Any]:
    """The files in one of Python's audit events. That of an import names only compiled modules."""
    yield arguments[1 if event == "import" else 0]
    if event == "subprocess.Popen":
        yield from (word for word in arguments[1] if str(word).endswith((".py", ".sh", ".jar")))
