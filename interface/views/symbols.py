"""Users' symbols as text that is safe to show."""

from collections.abc import Sequence
from typing import Any

WHOLE_ELSEWHERE = "--json or -o gives all of it"


def printable(text: object) -> str:
    """The text with its control characters, which could drive a terminal, as escapes."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in str(text))


def clipped(text: object, most: int) -> str:
    shown = printable(text)
    return shown if len(shown) <= most else shown[: most - 1] + "…"


def spelled(symbols: Sequence[Any], most: int = 1000) -> str:
    """A string as it is and a list with separators, cut off after `most` symbols."""
    if not symbols:
        return "(empty)"
    head = [printable(symbol) for symbol in symbols[:most]]
    separator = "" if isinstance(symbols, str) else " | " if any(" " in s for s in head) else " "
    rest = f"… ({len(symbols) - most:,} more; {WHOLE_ELSEWHERE})" if len(symbols) > most else ""
    text = separator.join(head)
    return (text if text == text.strip() else f'"{text}"') + rest


def count_in_brief(digits: str) -> str:
    """A decimal count with separators, or by its magnitude if it is huge."""
    if len(digits) <= 15:
        return f"{int(digits):,}"
    return f"about {digits[0]}.{digits[1:3]}e{len(digits) - 1}"


def row_name(name: str) -> str:
    """A name for an axis, less its middle if it is long: names often differ only at an end."""
    return printable(name if len(name) <= 28 else f"{name[:17]}…{name[-10:]}")
