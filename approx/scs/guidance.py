"""The heuristic of the supersequence beam: a score for each point, the lower the better.

For few sequences it is the sum of what each small group still needs. For many it is a soft maximum
of the time that each sequence would take, if symbols came as they do in a good supersequence.
"""

import math
from typing import NamedTuple

import numpy as np

from seqopt.exact.scs.groups import DONE, Groups, cells_for_all_groups, solved_groups
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import inlined, kernel

MOST_TABLE_CELLS = 20_000_000  # 2 bytes each: 40 MB
MOST_GROUPS = 200  # each costs a lookup for every child
MOST_SYMBOLS_FOR_GAPS = 300  # the table of gaps is quadratic in the alphabet
NO_PAIRS = np.zeros((0, 2), np.int64)
NO_GROUPS = Groups(NO_PAIRS, NO_PAIRS, np.zeros(0, np.int64), np.zeros(0, np.int16))


class Guide(NamedTuple):
    """Either `groups`, or waits[k, i]: the symbols that sequence k should take from position i on.

    `temperature` scales the soft maximum, which widens with the square root of what is left.
    """

    groups: Groups
    waits: Array
    temperature: float


def group_sizes(codes: list[Array]) -> list[int]:
    """The group sizes, of 2 and 3, at which the tables of all groups are affordable."""
    return [
        size
        for size in (2, 3)
        if 0 < math.comb(len(codes), size) <= MOST_GROUPS
        and cells_for_all_groups(codes, size) <= MOST_TABLE_CELLS
    ]


def by_groups(codes: list[Array], size: int, budget: Budget) -> Guide:
    return Guide(solved_groups(codes, size, MOST_GROUPS, budget), np.zeros((0, 0), np.float32), 1.0)


def by_waits(rows: Array, model: Array, temperature: float) -> Guide:
    """A guide that expects each symbol to wait as long as it does in the supersequence `model`."""
    size = int(rows.max()) + 1
    if size > MOST_SYMBOLS_FOR_GAPS or not len(model):
        steps = np.ones(rows.shape, np.float32)
    else:
        gaps = _mean_gaps(model, size)
        steps = gaps[np.roll(rows, 1, axis=1), rows]
    steps[rows == DONE] = 0
    return Guide(NO_GROUPS, steps[:, ::-1].cumsum(axis=1)[:, ::-1].copy(), temperature)


@kernel
def _mean_gaps(model: Array, size: int) -> Array:
    """gaps[c, d] is the mean distance from a c to the next d, with one prior sample of `size`."""
    total, seen = np.full((size, size), 1.0 * size), np.ones((size, size))
    upcoming = np.full(size, -1)
    for place in range(len(model) - 1, -1, -1):
        symbol = model[place]
        if 0 <= symbol < size:
            for other in range(size):
                if upcoming[other] >= 0:
                    total[symbol, other] += upcoming[other] - place
                    seen[symbol, other] += 1
            upcoming[symbol] = place
    gaps = np.empty((size, size), np.float32)
    for symbol in range(size):
        for other in range(size):
            gaps[symbol, other] = total[symbol, other] / seen[symbol, other]
    return gaps


@inlined
def fill_terms(guide: Guide, low: Array, high: Array, terms: Array) -> None:
    """Each sequence's term of the soft maximum, at its positions from `low` to past `high`."""
    waits, greatest = guide.waits, 0.0
    for k in range(len(waits)):
        greatest = max(greatest, waits[k, low[k]])
    width = guide.temperature * math.sqrt(greatest + 1)
    for k in range(len(waits)):
        for i in range(low[k], min(high[k] + 2, waits.shape[1])):
            terms[k, i] = math.exp((waits[k, i] - greatest) / width) if waits[k, i] > 0 else 0.0
