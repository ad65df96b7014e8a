"""What only some operating systems offer."""

import os

from seqopt.runtime.errors import InputError


def is_posix() -> bool:
    return os.name == "posix" and hasattr(os, "killpg")


def needs_posix(what: str) -> str:
    return f"{what} needs Linux, macOS or WSL, since it relies on POSIX processes and locks"


def require_posix(what: str) -> None:
    if not is_posix():
        raise InputError(needs_posix(what))
