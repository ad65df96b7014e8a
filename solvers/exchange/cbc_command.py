"""The words of a command for CBC, whose newer versions take a keyword with no dash for a file."""

import re
from pathlib import Path

from seqopt.runtime.errors import SolverError


def with_dashes(words: list[str]) -> list[str]:
    """The words, with CBC's customary `solve solu` in the form that every version reads."""
    if Path(words[0]).name != "cbc":
        return words
    return [f"-{word}" if word in ("solve", "solu", "solution") else word for word in words]


def require_keywords_read(words: list[str], log: str) -> None:
    """Raise if CBC passed over a keyword, since it then ran with other settings than were meant."""
    for word in re.findall(r"^Unable to open file \./([A-Za-z]+)$", log, re.MULTILINE):
        if word in words:
            raise SolverError(f"this CBC took {word} for a file's name; write -{word}")
