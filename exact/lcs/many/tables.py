"""Lookup tables for searches over points. A point is a position in each sequence."""

from collections.abc import Iterator
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.limits import refuse_past_fixed

MOST_JUMP_CELLS = 250_000_000  # 2 or 4 bytes each: at most 1 GB
MOST_PAIR_CELLS = 200_000_000  # 2 bytes each: 400 MB


class Tables(NamedTuple):
    """jump[k, i, c] is just past the first c in sequence k from position i on, or 0.

    suffix[p, i, j] is the LCS length of the two sequences pairs[p], from positions i and j on.
    Symbols that some sequence lacks are left out: column c stands for symbols[c].
    """

    jump: Array
    pairs: Array
    suffix: Array
    lengths: Array
    symbols: Array


def make_tables(codes: list[Array], budget: Budget, pair_cells: int = MOST_PAIR_CELLS) -> Tables:
    """Tables with as many pairs as fit in `pair_cells`, neighbours first."""
    lengths = np.array([len(sequence) for sequence in codes])
    symbols = np.array(sorted(set.intersection(*(set(s.tolist()) for s in codes))), np.int64)
    side = int(lengths.max()) + 1
    refuse_past_fixed(
        len(codes) * side * len(symbols), MOST_JUMP_CELLS, "cells of next occurrences"
    )
    jump = np.zeros((len(codes), side, len(symbols)), np.uint16 if side <= 2**16 else np.int32)
    for k, sequence in enumerate(codes):
        budget.checkpoint()
        column = np.where(np.isin(sequence, symbols), np.searchsorted(symbols, sequence), -1)
        _fill_jumps(column, jump[k])
    pairs = list(islice(_neighbours_first(len(codes)), pair_cells // side**2))
    shape = (len(pairs), side, side) if pairs else (0, 0, 0)
    suffix = np.zeros(shape, np.uint16)
    for table, (p, q) in zip(suffix, pairs, strict=True):
        budget.checkpoint()
        _fill_suffix_lengths(codes[p], codes[q], table)
    return Tables(jump, np.array(pairs, np.int64).reshape(-1, 2), suffix, lengths, symbols)


def _neighbours_first(count: int) -> Iterator[tuple[int, int]]:
    for apart, parity in product(range(1, count), (0, 1)):
        yield from ((k, k + apart) for k in range(parity, count - apart, 2))


def first_bound(tables: Tables) -> int:
    """The upper bound before any symbol is spent."""
    return int(upper_bound(tables, np.zeros(len(tables.lengths), np.int32)))


@kernel
def _fill_jumps(column: Array, jump: Array) -> None:
    """Fill one sequence's jumps from its end: a row is the next one, but for its own symbol."""
    for i in range(len(column) - 1, -1, -1):
        for c in range(jump.shape[1]):
            jump[i, c] = i + 1 if c == column[i] else jump[i + 1, c]


@kernel
def _fill_suffix_lengths(a: Array, b: Array, table: Array) -> None:
    """The textbook recurrence, backwards: table[i, j] becomes the LCS length of a[i:] and b[j:]."""
    for i in range(len(a) - 1, -1, -1):
        row, below, symbol = table[i], table[i + 1], a[i]
        for j in range(len(b)):  # apart from the running maximum, so that it is vectorised
            row[j] = max(below[j], below[j + 1] + (symbol == b[j]))
        best = 0
        for j in range(len(b) - 1, -1, -1):
            best = max(best, row[np.uint64(j)])
            row[np.uint64(j)] = best


@inlined
def step(tables: Tables, point: Array, symbol: int, into: Array) -> bool:
    """Write the point after one more symbol, and say whether there is one."""
    for k in range(len(point)):
        into[k] = tables.jump[k, point[k], symbol]
        if into[k] == 0:
            return False
    return True


@inlined
def upper_bound(tables: Tables, point: Array) -> int:
    """A bound on what can follow the point: the shortest remainder, or the least pair's LCS."""
    bound = tables.lengths[0]
    for k in range(len(point)):
        bound = min(bound, tables.lengths[k] - point[k])
    for p in range(len(tables.pairs)):
        bound = min(bound, tables.suffix[p, point[tables.pairs[p, 0]], point[tables.pairs[p, 1]]])
    return bound
