"""What a stored run depends on beyond its settings: programs, and versions."""

import hashlib
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from seqopt.solvers.backends.table import BACKENDS


def programs_digest(command: Iterable[str]) -> str:
    """A hash of a command's program, and of each file that it names."""
    digest = hashlib.sha256()
    # A word may be a script for a shell, or an option with a file as its value.
    pieces = (p for word in command for p in [word, *word.replace("=", " ").split()])
    for piece in dict.fromkeys(pieces):
        with suppress(OSError, ValueError):
            if (path := Path(shutil.which(piece) or piece)).is_file():
                digest.update(bytes.fromhex(file_digest(path)))
    return digest.hexdigest()[:32]


def file_digest(path: Path) -> str:
    status = path.stat()
    return _content(path.absolute(), status.st_ctime_ns, status.st_size).hex()


@lru_cache(maxsize=256)
def _content(path: Path, *stamp: int) -> bytes:
    """The file's hash. `stamp` is only there so that a changed file misses the cache."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def other_versions(recorded: Mapping[str, str]) -> str:
    """How a run's seqopt and solver differ from those installed here; empty if they do not."""
    watched = {"seqopt", *(name for backend in BACKENDS.values() for name in backend.packages)}
    return ", ".join(
        f"{name} {then} (now {now})"
        for name, then in recorded.items()
        if name in watched and (now := _installed(name)) not in (None, then)
    )


@cache
def _installed(package: str) -> str | None:
    try:
        return version(package)
    except PackageNotFoundError:
        return None
