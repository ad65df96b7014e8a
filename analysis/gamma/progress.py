"""Where an iteration stands."""

import math
from fractions import Fraction
from typing import NamedTuple

DIGITS = 6


class Sweep(NamedTuple):
    """`low` is proved. No further sweep at this window can prove more than `high`."""

    window: int
    low: Fraction
    high: Fraction

    @property
    def settled(self) -> bool:
        return rounded_down(self.low) == rounded_down(self.high)


def rounded_down(bound: Fraction) -> float:
    return math.floor(bound * 10**DIGITS) / 10**DIGITS
