"""Exact duals: a lower bound on the cost of a linear model, from a multiplier for each row.

The model asks to minimise cost · x, where each row says a · x <= b or a · x = b, and each variable
has finite bounds. Adding y (a · x - b) to the cost of a feasible point never raises it, provided
that y >= 0 for an inequality. After that is done for all rows, the cost is least where each
variable is at one of its bounds. So any multipliers give a true bound, and good ones a tight one.
If that bound is positive for a cost of zero, there is no feasible point (Farkas's lemma).

The first line is the multipliers' common denominator. The others list their numerators, in the
order of the rows. This is an argument about a model: that the model fits the instance is not shown.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from seqopt.checker.reading import Certificate
from seqopt.checker.values import Number, require, whole, wholes


class Row(NamedTuple):
    terms: Sequence[tuple[int, Number]]  # each a variable and its coefficient
    right_side: Number
    is_equation: bool


def read_multipliers(rows: int, certificate: Certificate) -> tuple[list[int], int]:
    """The numerators and their denominator."""
    denominator, numerators = whole(certificate.next_line(), 1), []
    for line in certificate:
        numerators += wholes(line)
        require(len(numerators) <= rows, f"there are more multipliers than the {rows} rows")
    require(len(numerators) == rows, f"there are fewer multipliers than the {rows} rows")
    return numerators, denominator


def least_cost(
    cost: Sequence[Number],
    ranges: Sequence[tuple[Number, Number]],
    rows: Iterable[Row],
    numerators: Sequence[int],
    denominator: int,
) -> Fraction:
    """A value that no feasible point's cost is below. `ranges` has each variable's two bounds."""
    reduced = [denominator * coefficient for coefficient in cost]
    total: Number = 0
    for row, multiplier in zip(rows, numerators, strict=True):
        require(row.is_equation or multiplier >= 0, "an inequality has a negative multiplier")
        total -= multiplier * row.right_side
        for variable, coefficient in row.terms:
            reduced[variable] += multiplier * coefficient
    for coefficient, (lower, upper) in zip(reduced, ranges, strict=True):
        total += min(coefficient * lower, coefficient * upper)
    return Fraction(total, denominator)
