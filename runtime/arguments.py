"""Checks of the numbers and names that callers pass, with errors that name the argument."""

import math
from collections.abc import Iterable
from numbers import Integral
from typing import Any

from seqopt.runtime.errors import InputError


def whole_number(name: str, value: Any, least: int, most: float = math.inf) -> int:
    """The value as an int; numpy's integers will do."""
    if not isinstance(value, Integral) or not least <= int(value) <= most:
        span = "up" if most == math.inf else f"to {most:,}"
        raise InputError(f"{name} must be a whole number from {least} {span}, not {value!r}")
    return int(value)


def require_type(value: Any, kind: type, example: str) -> None:
    if not isinstance(value, kind):
        raise InputError(f"expected {example}, not {type(value).__name__}")


def listed_names(names: Iterable[str]) -> list[str]:
    """One name alone counts as a list of one."""
    return [names] if isinstance(names, str) else list(names)
