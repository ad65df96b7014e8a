"""A node cost suggested by the data (section 7.3 of the paper)."""

import math
from fractions import Fraction
from statistics import median
from typing import Any

from seqopt.instances.problems.dsssp.error import Distances
from seqopt.instances.values.numbers import Number, exact
from seqopt.instances.values.stream import Stream

SAMPLES = 300  # round; only their median is used
EARLY = 5  # round; so many first names count as a sequence's beginning


def suggest_node_cost(sequences: list[list[str]], distances: Distances) -> tuple[Number, str]:
    """A cost midway between the distances of copies of a name and of unrelated names, and why.

    Sequences share their beginnings, so an early name's nearest early name in another sequence is
    most likely a copy. Two names of one sequence are unrelated.
    """
    filled, stream = [sequence for sequence in sequences if sequence], Stream(0)
    same, different = [], []
    for _ in range(SAMPLES if filled else 0):
        own, other = (filled[k] for k in stream.permutation(len(filled))[[0, -1]])
        if own is not other:
            name = stream.pick(own[: min(EARLY, (len(own) + 1) // 2)])
            near = other[: 2 * EARLY]
            same.append(min(distances([name] * len(near), near)))
        first, second = (own[k] for k in stream.permutation(len(own))[[0, -1]])
        different.append(distances([first], [second if len(own) > 1 else ""])[0])
    low, high = _typical(same), _typical(different)
    middle = exact(Fraction(low + max(low, high), 2)) or 1
    return middle, (
        f"copies of a name seem to differ by about {float(low):g}, "
        f"and unrelated names by about {float(high):g}"
    )


def _typical(distances: list[Any]) -> Fraction:
    return median([Fraction(str(d)) for d in distances if d != math.inf] or [Fraction(0)])
