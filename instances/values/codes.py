"""Sequences as arrays of small integers, for kernels and formulations."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seqopt.instances.values.arguments import is_missing, require_one_kind
from seqopt.runtime.errors import InputError

Array = NDArray[Any]


class Coded(NamedTuple):
    """Encoded sequences: `codes[k][i]` is the index in `alphabet` of symbol i of sequence k."""

    codes: list[Array]
    alphabet: list[Any]


class Packed(NamedTuple):
    """Encoded sequences in one array: sequence k is symbols[starts[k] : starts[k + 1]]."""

    symbols: Array
    starts: Array


def encode(sequences: Sequence[Any]) -> Coded:
    """Number the symbols 0, 1, ... so that equal symbols get equal int32 codes."""
    if _is_text(sequences):
        codes, letters = _encode_text(sequences)
        return Coded(_split(codes, sequences), letters)
    if sequences and all(_is_integer_vector(sequence) for sequence in sequences):
        joined = np.concatenate(sequences)
        if joined.dtype.kind in "iu":  # uint64 beside a signed type becomes float
            codes, alphabet = _rank(joined)
            return Coded(_split(codes, sequences), alphabet)
    require_one_kind(sequences)
    index: dict[Any, int] = {}
    rows = [_look_up(sequence, index) for sequence in sequences]
    for symbol, code in index.items():
        # None equals itself, so the bare kernels take it like any hashable. NaN does not.
        if symbol is not None and is_missing(symbol):
            k = next(k for k, row in enumerate(rows) if code in row)
            place = f"position {np.argmax(rows[k] == code)}"
            raise InputError(f"sequence {k + 1} has {symbol!r}, a missing value, at {place}")
    return Coded(rows, list(index))


def encode_packed(sequences: Sequence[Any]) -> tuple[Packed, list[Any]]:
    """The codes of `encode` in one array, and the alphabet. Quicker for many short strings."""
    if _is_text(sequences):
        symbols, letters = _encode_text(sequences)
        return Packed(symbols, _starts(sequences)), letters
    codes, alphabet = encode(sequences)
    return pack(codes), alphabet


def pack(codes: list[Array]) -> Packed:
    return Packed(np.concatenate(codes or [np.empty(0, np.int32)]), _starts(codes))


def _starts(sequences: Sequence[Any]) -> Array:
    return np.cumsum([0, *map(len, sequences)])


def _is_text(sequences: Sequence[Any]) -> bool:
    return bool(sequences) and all(isinstance(sequence, str) for sequence in sequences)


def _encode_text(sequences: Sequence[str]) -> tuple[Array, list[str]]:
    """The codes of the joined strings, and their alphabet."""
    text = "".join(sequences).encode("utf-32-le", "surrogatepass")
    codes, points = _rank(np.frombuffer(text, np.int32))
    return codes, [chr(point) for point in points]


def _is_integer_vector(sequence: Any) -> bool:
    return isinstance(sequence, np.ndarray) and sequence.ndim == 1 and sequence.dtype.kind in "iu"


def _rank(values: Array) -> tuple[Array, list[int]]:
    """Each value's rank and the distinct values: by a table if they are small, else by sorting."""
    if len(values) and values.min() >= 0 and int(values.max()) < 16 * len(values) + 256:
        present = np.zeros(int(values.max()) + 1, np.bool_)
        present[values] = True
        ranks = np.cumsum(present, dtype=np.int32) - 1
        return ranks[values], np.flatnonzero(present).tolist()
    distinct, codes = np.unique(values, return_inverse=True)
    return codes.astype(np.int32), distinct.tolist()


def _split(codes: Array, sequences: Sequence[Any]) -> list[Array]:
    return [codes[start:end] for start, end in pairwise(_starts(sequences).tolist())]


def _look_up(sequence: Any, index: dict[Any, int]) -> Array:
    try:
        if isinstance(sequence, set | frozenset | dict):
            raise TypeError(f"a {type(sequence).__name__} has no order")
        return np.array([index.setdefault(symbol, len(index)) for symbol in sequence], np.int32)
    except TypeError as error:
        raise InputError(f"expected a sequence of hashable symbols: {error}") from None
