"""Lower bounds from small groups of the sequences, each solved for all of its suffixes.

A *point* says how many symbols of each sequence are written.
"""

from itertools import combinations, islice
from math import comb
from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import inlined, kernel

DONE = -1


class Groups(NamedTuple):
    """Group g still needs lengths[start[g] + Σ_r point[members[g, r]] · strides[g, r]] symbols."""

    members: Array
    strides: Array
    start: Array
    lengths: Array


def padded(codes: list[Array]) -> Array:
    """The sequences as rows, each followed by DONE."""
    rows = np.full((len(codes), max(map(len, codes)) + 1), DONE, np.int32)
    for row, sequence in zip(rows, codes, strict=True):
        row[: len(sequence)] = sequence
    return rows


def cells_for_all_groups(codes: list[Array], size: int) -> int:
    return comb(len(codes), size) * (max(map(len, codes)) + 1) ** size


def solved_groups(codes: list[Array], size: int, most: int, budget: Budget) -> Groups:
    """All groups of this size, or `most` of them, spread evenly."""
    every = -(-comb(len(codes), size) // most)
    members = np.array(list(islice(combinations(range(len(codes)), size), 0, None, every)))
    sides = np.array([len(sequence) + 1 for sequence in codes])[members]
    strides, start = sides.cumprod(axis=1) // sides, np.cumsum([0, *sides.prod(axis=1)])
    lengths, rows = np.zeros(start[-1], np.int16), padded(codes)
    for g, group in enumerate(members):
        budget.checkpoint()
        _fill(rows[group], sides[g], strides[g], lengths[start[g] : start[g + 1]])
    return Groups(members, strides, start, lengths)


@kernel
def _fill(rows: Array, sides: Array, strides: Array, lengths: Array) -> None:
    """Fill one group's table from its last cell back, where nothing is left to write."""
    point = sides - 1
    for cell in range(len(lengths) - 2, -1, -1):
        r = 0
        while point[r] == 0:
            point[r], r = sides[r] - 1, r + 1
        point[r] -= 1
        best = 32_000
        for first in range(len(rows)):
            symbol = rows[first, point[first]]
            if symbol != DONE:
                after = cell
                for r in range(len(rows)):
                    after += strides[r] * (rows[r, point[r]] == symbol)
                best = min(best, lengths[after] + 1)
        lengths[cell] = best


@inlined
def still_needed(groups: Groups, g: int, point: Array) -> int:
    """The length of a shortest supersequence of what group g has left."""
    cell = groups.start[g]
    for r in range(groups.members.shape[1]):
        cell += groups.strides[g, r] * point[np.uint64(groups.members[g, r])]
    return groups.lengths[np.uint64(cell)]
