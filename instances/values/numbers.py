"""Exact numbers: integers where they can be, and fractions otherwise."""

import math
from fractions import Fraction
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

Number = int | Fraction


def exact(value: Any) -> Number:
    """A number, or text such as "2/3", as an int or Fraction. A float means its printed decimal."""
    try:
        if isinstance(value, bool) or (isinstance(value, str) and len(value.partition("e")[2]) > 4):
            raise ValueError
        number = value if isinstance(value, int | Fraction) else Fraction(str(value))
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"expected a number such as 10, 0.75 or 2/3, not {value!r}") from None
    return int(number) if number.denominator == 1 else number


def is_decimal(number: Number) -> bool:
    """Whether a JSON number can hold it exactly."""
    return isinstance(number, int) or Fraction(repr(float(number))) == number


def as_json_number(number: Number) -> int | float:
    return number if isinstance(number, int) else float(number)


def shown(number: Any) -> str:
    """The number as text: 0.75 as a decimal, 2/3 as a fraction."""
    as_decimal = isinstance(number, Fraction) and is_decimal(number)
    return str(as_json_number(number) if as_decimal else number)


def _cost(value: Any) -> Number | float:
    if value == math.inf or str(value).lower() in ("inf", "infinity"):
        return math.inf
    if (number := exact(value)) < 0:
        raise ValueError(f"a cost must not be negative; got {value}")
    return number


def _cost_in_json(cost: Any) -> int | float | str:
    return as_json_number(cost) if cost != math.inf and is_decimal(cost) else str(cost)


# An objective or a bound; in JSON, the nearest number.
Value = Annotated[
    Any,
    PlainValidator(exact),
    PlainSerializer(as_json_number, when_used="json"),
    WithJsonSchema({"type": "number"}),
]
# Not negative, perhaps infinite; in JSON, text such as "1/3" or "inf" where no number is exact.
Cost = Annotated[
    Any,
    PlainValidator(_cost),
    PlainSerializer(_cost_in_json, when_used="json"),
    WithJsonSchema({"type": ["number", "string"], "minimum": 0}),
]
