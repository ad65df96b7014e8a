"""Writing files whole or not at all."""

import gzip
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from seqopt.runtime.errors import InputError


@contextmanager
def whole_file(path: str | PathLike[str]) -> Iterator[BinaryIO]:
    """A stream whose content replaces `path` only once the block has ended without error."""
    require_writable(path)
    try:
        if Path(path).exists() and not Path(path).is_file():  # a device or a pipe
            with open(path, "wb") as stream:
                yield stream
        else:
            with _replacing(Path(path).resolve()) as draft:
                yield draft
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def write_text(path: str | PathLike[str], text: str | Iterable[str]) -> None:
    """Write text or its pieces as UTF-8, compressed if the name ends in .gz."""
    pieces = map(str.encode, [text] if isinstance(text, str) else text)
    with whole_file(path) as stream:
        if Path(path).suffix != ".gz":
            stream.writelines(pieces)
            return
        with gzip.GzipFile("", "wb", compresslevel=6, fileobj=stream, mtime=0) as packed:
            packed.writelines(pieces)


def remove_file(path: str | PathLike[str]) -> bool:
    """Remove the file that writing to the path would replace, and say whether there was one."""
    if not Path(path).is_file():
        return False
    try:
        Path(path).resolve().unlink()
    except OSError as error:
        raise InputError(f"cannot remove {path}: {error.strerror}") from None
    return True


def make_folder(path: str | PathLike[str]) -> None:
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {path}: {error.strerror}") from None


def format_suffix(path: str | PathLike[str]) -> str:
    """The suffix that names a file's format: in lower case, and before any .gz."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix


def require_writable(path: str | PathLike[str]) -> None:
    """Refuse a path that cannot be written: now, rather than after a long solve."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {target.parent}")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"cannot write {path}: permission denied")


@contextmanager
def _replacing(target: Path) -> Iterator[BinaryIO]:
    draft = target.with_name(f".seqopt-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)
