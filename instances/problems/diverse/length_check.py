"""The checker's own proof that a common subsequence is a longest one. No solver uses this."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.limits import refuse_past_fixed

MOST_TABLE_CELLS = 2_000_000_000  # mostly 2 bytes each: 4 GB


def has_common_subsequence(strings: Sequence[Sequence[Any]], length: int) -> bool:
    """Whether the strings have a common subsequence this long."""
    return _has_common(tuple(s if isinstance(s, str) else tuple(s) for s in strings), length)


@lru_cache(maxsize=8)
def _has_common(strings: tuple[Sequence[Any], ...], length: int) -> bool:
    if length > min(map(len, strings)):
        return False
    return _pair_length(*strings) >= length if len(strings) == 2 else _search(strings, length)


def _pair_length(a: Sequence[Any], b: Sequence[Any]) -> int:
    """The LCS length, bit-parallel: a row has a bit wherever the table steps up."""
    places: dict[Any, list[int]] = {}
    for i, symbol in enumerate(a):
        places.setdefault(symbol, []).append(i)

    @lru_cache(maxsize=1024)
    def mask(symbol: Any) -> int:
        bits = bytearray(len(a) // 8 + 1)
        for i in places.get(symbol, ()):
            bits[i >> 3] |= 1 << (i & 7)
        return int.from_bytes(bits, "little")

    steps = 0
    for symbol in b:
        either = steps | mask(symbol)
        steps = either & (either ^ (either - (steps << 1 | 1)))
    return steps.bit_count()


def _search(strings: tuple[Sequence[Any], ...], length: int) -> bool:
    """Whether there is a common subsequence this long, by a pruned breadth-first search."""
    symbols = list(set(strings[0]).intersection(*strings[1:]))
    code = {symbol: k for k, symbol in enumerate(symbols)}
    rows = [np.array([code[s] for s in string if s in code], np.int64) for string in strings]
    pairs = list(combinations(range(len(rows)), 2))
    cells = sum(len(rows[p]) * len(rows[q]) for p, q in pairs)
    refuse_past_fixed(cells, MOST_TABLE_CELLS, "table cells to check that a subsequence is longest")
    tables = [_suffix_table(rows[p], rows[q]) for p, q in pairs]
    jumps = [_jump_table(row, len(symbols)) for row in rows]
    points = np.zeros((1, len(rows)), np.int64)
    for missing in range(length - 1, -1, -1):
        points = np.stack([jump[points[:, k]].ravel() for k, jump in enumerate(jumps)], axis=1)
        points = points[(points > 0).all(axis=1)]
        for (p, q), table in zip(pairs, tables, strict=True):
            points = points[table[points[:, p], points[:, q]] >= missing]
        if not len(points):
            return False
        points = _undominated(points)
    return True


def _suffix_table(a: Array, b: Array) -> Array:
    table = np.zeros((len(a) + 1, len(b) + 1), np.min_scalar_type(len(a) + 1))
    for i in range(len(a) - 1, -1, -1):
        options = np.maximum(table[i + 1, :-1], table[i + 1, 1:] + (b == a[i]))
        table[i, :-1] = np.maximum.accumulate(options[::-1])[::-1]
    return table


def _jump_table(row: Array, symbols: int) -> Array:
    """The table in which jump[i, c] is just past the first c from position i on, or 0."""
    jump = np.zeros((len(row) + 1, symbols), np.int32)
    for i in range(len(row) - 1, -1, -1):
        jump[i] = jump[i + 1]
        jump[i, row[i]] = i + 1
    return jump


def _undominated(points: Array) -> Array:
    """The points less repeats, and less those that one of the first 300 dominates."""
    points = np.unique(points, axis=0)
    points = points[np.argsort(points.sum(axis=1))]
    for leader in range(300):
        if leader >= len(points):
            break
        keep = (points < points[leader]).any(axis=1)
        keep[leader] = True
        points = points[keep]
    return points
