"""The outcome of one sweep, a pass of value iteration over all states."""

import math
from fractions import Fraction
from typing import NamedTuple

DIGITS = 6


class Sweep(NamedTuple):
    """γ >= `low` is proved. No further sweep at this window can prove more than `high`."""

    window: int
    low: Fraction
    high: Fraction

    @property
    def settled(self) -> bool:
        """Whether the printed decimals of the bound are final."""
        return rounded_down(self.low) == rounded_down(self.high)


def rounded_down(bound: Fraction) -> float:
    return math.floor(bound * 10**DIGITS) / 10**DIGITS
