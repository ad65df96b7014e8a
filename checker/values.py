"""The two ways in which a check fails, and the tests that every value from a file must pass."""

from fractions import Fraction
from typing import Any

Number = int | Fraction
Symbols = str | list[str | int]  # a sequence: the characters of a string, or words and integers
LARGEST = 10**30  # of any number, so that arithmetic takes bounded time


class Refused(Exception):
    """The certificate proves less than it claims."""


class Unreadable(Exception):
    """A file is not of the right form, or is past the checker's limits."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise Refused(cause)


def whole(value: Any, least: int = -LARGEST, most: int = LARGEST) -> int:
    """The value, if it is an integer in this range. Python would also index by true and by -1."""
    if type(value) is not int:
        raise Unreadable(f"expected a whole number, not {brief(value)}")
    if not least <= value <= most:
        raise Refused(f"{brief(value)} is not between {least} and {most}")
    return value


def listed(value: Any, length: int | None = None) -> list[Any]:
    if type(value) is not list:
        raise Unreadable(f"expected a list, not {brief(value)}")
    if length not in (None, len(value)):
        raise Refused(f"expected a list of {length} items, not of {len(value)}")
    return value


def wholes(
    value: Any, length: int | None = None, least: int = -LARGEST, most: int = LARGEST
) -> list[int]:
    return [whole(item, least, most) for item in listed(value, length)]


def field(value: Any, name: str) -> Any:
    if type(value) is not dict or name not in value:
        raise Unreadable(f'expected an object with the field "{name}"')
    return value[name]


def require_only(value: Any, *names: str) -> None:
    """Refuse other fields. One that is misspelt would tell a reader what the checker never saw."""
    require(type(value) is dict, f"expected an object, not {brief(value)}")
    for key in value:
        require(key in names, f"the field {brief(key)} is unknown")


def number(value: Any) -> Number:
    """An exact number from an integer, a decimal, or text such as "7/3"."""
    if type(value) is str:
        value = fraction(value)
    if type(value) not in (int, Fraction) or max(abs(value), value.denominator) > LARGEST:
        raise Unreadable(f"expected a number of at most 30 digits, not {brief(value)}")
    return value if value.denominator > 1 else int(value)


def fraction(text: str) -> Fraction:
    """The exact value of a decimal or a quotient. A long exponent alone could fill the memory."""
    try:
        if len(text) > 100 or abs(int(text.lower().partition("e")[2] or 0)) > 99:
            raise ValueError
        return Fraction(text)
    except (ValueError, ZeroDivisionError):
        raise Unreadable(f"expected a number of at most 30 digits, not {brief(text)}") from None


def symbols(value: Any) -> Symbols:
    if type(value) is not str and not all(type(item) in (str, int) for item in listed(value)):
        raise Unreadable("the symbols of a sequence are strings or whole numbers")
    return value


def name(value: Any, depth: int = 0) -> str:
    """A vertex's or element's name as a dictionary's key: text, whose hash no file can choose."""
    if type(value) is list and depth < 100:
        return "[" + ",".join(name(item, depth + 1) for item in value) + "]"
    if type(value) in (int, bool, Fraction):  # as in Python, 1 and 1.0 and true are one name
        return f"{value.numerator:x}/{value.denominator:x}"
    if type(value) is not str:
        raise Unreadable(f"expected a name, not {brief(value)}")
    return repr(value)


def brief(value: Any) -> str:
    """A few words for a message, however large the value is."""
    kinds: dict[type, str] = {list: "a list", dict: "an object", Fraction: "a fraction"}
    return kinds.get(type(value)) or ascii(value)[:40]
