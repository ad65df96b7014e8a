"""The textbook dynamic program for the LCS, on a table with one axis per sequence."""

import math

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import kernel


def table_cells(lengths: list[int]) -> int:
    return math.prod(length + 1 for length in lengths)


def table_positions(codes: list[Array], budget: Budget) -> Array:
    """An m × L array: the positions in each sequence of one longest common subsequence."""
    if not all(len(sequence) for sequence in codes):
        return np.empty((len(codes), 0), np.int64)
    lengths = np.array([len(sequence) for sequence in codes])
    padded = np.zeros((len(codes), lengths.max()), np.int32)
    for k, sequence in enumerate(codes):
        padded[k, : len(sequence)] = sequence
    strides = np.array([table_cells(lengths[k + 1 :].tolist()) for k in range(len(codes))])
    kind = np.uint16 if lengths.min() < 2**16 else np.uint32
    table = np.zeros(table_cells(lengths.tolist()), kind)
    _fill(padded, lengths, strides, table, budget.flag)
    budget.checkpoint()
    return _trace_back(lengths.copy(), strides, table)


@kernel
def _fill(strings: Array, lengths: Array, strides: Array, table: Array, flag: Array) -> None:
    """table[i_1, ..., i_m] is the LCS length of the prefixes of those lengths."""
    last = len(lengths) - 1
    diagonal = 0
    for stride in strides:
        diagonal += stride
    index = np.ones(last, np.int64)
    # Each iteration fills the line along the last axis at `index`; all lines before it are done.
    while not is_raised(flag):
        line, symbol = 0, strings[0, index[0] - 1]
        for k in range(last):
            line += index[k] * strides[k]
            if strings[k, index[k] - 1] != symbol:
                symbol = -1
        for cell in range(line + 1, line + lengths[last] + 1):
            if strings[last, cell - line - 1] == symbol:
                table[cell] = table[cell - diagonal] + 1
            else:
                best = table[cell - 1]
                for k in range(last):
                    best = max(best, table[cell - strides[k]])
                table[cell] = best
        k = last - 1
        while k >= 0 and index[k] == lengths[k]:
            index[k] = 1
            k -= 1
        if k < 0:
            return
        index[k] += 1


@kernel
def _trace_back(index: Array, strides: Array, table: Array) -> Array:
    """The positions of an LCS. `index` starts at the last cell and follows the walk back."""
    cell = len(table) - 1
    positions = np.empty((len(index), np.int64(table[cell])), np.int64)
    while table[cell] > 0:
        for k in range(len(index)):
            if table[cell - strides[k]] == table[cell]:
                index[k] -= 1
                cell -= strides[k]
                break
        else:  # no symbol can be dropped, so they all match
            rank = np.int64(table[cell]) - 1
            for k in range(len(index)):
                index[k] -= 1
                cell -= strides[k]
                positions[k, rank] = index[k]
    return positions
