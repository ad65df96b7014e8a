"""The wavefront method for similar sequences: its work depends on the deletions, not the length.

A cell says how many symbols each sequence has had deleted, and holds the most symbols that can be
matched by then. Each cell takes the best of its neighbours in the wave before and slides along
matches. A subsequence of length L needs the box of n_k - L deletions, so the box is grown until
what it finds is long enough to prove that.
"""

import math

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.limits import refuse_past
from seqopt.runtime.reporter import Reporter


def wavefront_positions(codes: list[Array], reporter: Reporter, most: float) -> Array:
    """The m × L positions of one longest common subsequence."""
    lengths = np.array([len(sequence) for sequence in codes])
    # Each sequence runs on into symbols that match nothing.
    fillers = -1 - np.arange(len(codes), dtype=np.int32)
    padded = np.repeat(fillers[:, None], 2 * lengths.max() + 1, axis=1)
    for row, sequence in zip(padded, codes, strict=True):
        row[: len(sequence)] = sequence
    slack, shortest = 0, int(lengths.min())
    while True:
        sides = lengths - (shortest - slack) + 1
        refuse_past(math.prod(sides.tolist()), most, "cells or more")
        strides = np.cumprod([1, *sides])
        matched = _fill(padded, sides, strides, reporter.flag)
        reporter.checkpoint()
        if matched[-1] >= shortest - slack:
            return _trace_back(sides, strides, matched)
        reporter.prove(shortest - slack - 1)
        grown = slack + 1 + int(sides.min() * (2 ** (2 / len(codes)) - 1))
        slack = min(grown, shortest - int(matched[-1]))


@kernel
def _fill(padded: Array, sides: Array, strides: Array, flag: Array) -> Array:
    """The most symbols matched in each cell of the box."""
    matched, deleted = np.zeros(strides[-1], np.int32), np.zeros(len(sides), np.int64)
    # `deleted` holds the cell's coordinates, and the cells with one deletion less are done.
    for cell in range(len(matched)):
        if is_raised(flag):
            break
        length = 0
        for k in range(len(sides)):
            if deleted[k]:
                length = max(length, matched[cell - strides[k]])
        matched[cell] = _slide(padded, deleted, length)
        k = 0
        while k < len(sides) - 1 and deleted[k] == sides[k] - 1:
            deleted[k] = 0
            k += 1
        deleted[k] += 1
    return matched


@inlined
def _slide(padded: Array, deleted: Array, length: int) -> int:
    """The length after matching on for as long as all sequences have the same symbol next."""
    k = 1
    while padded[k, length + deleted[k]] == padded[0, length + deleted[0]]:
        k += 1
        if k == len(deleted):
            k, length = 1, length + 1
    return length


def _trace_back(sides: Array, strides: Array, matched: Array) -> Array:
    deleted, cell = sides - 1, len(matched) - 1
    positions = np.empty((len(sides), matched[cell]), np.int64)
    while matched[cell]:
        neighbours = [(matched[cell - strides[k]], k) for k in np.flatnonzero(deleted).tolist()]
        before, k = max(neighbours, default=(0, -1))
        positions[:, before : matched[cell]] = np.arange(before, matched[cell]) + deleted[:, None]
        if k < 0:
            break
        deleted[k] -= 1
        cell -= strides[k]
    return positions
