"""Recompute: the LCS length of two sequences, by the bit-parallel recurrence on Python's integers.

Bit i of `column` is 0 where row i of the LCS table's current column is one more than the row above
it, so the length is the number of zeros. With `matches` the rows that hold the next symbol of b,
adding carries each zero down to the nearest match, which is the textbook recurrence for all rows.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence

from ..reading import Certificate

CELLS_PER_STEP = 500


def columns(
    a: Sequence[Hashable], b: Sequence[Hashable], certificate: Certificate
) -> Iterator[int]:
    """The table's column for each prefix of b, from the empty one on."""
    common = set(a) & set(b)
    certificate.spend(len(a) * (len(b) + 100 * len(common)) // CELLS_PER_STEP + len(a) + len(b))
    rows_of = {symbol: bytearray(len(a) // 8 + 1) for symbol in common}
    for i, symbol in enumerate(a):
        if symbol in common:
            rows_of[symbol][i // 8] |= 1 << i % 8
    matches = {symbol: int.from_bytes(rows, "little") for symbol, rows in rows_of.items()}
    column = all_rows = (1 << len(a)) - 1
    yield column
    for symbol in b:
        certificate.spend(1)
        kept = column & matches.get(symbol, 0)
        column = (column + kept | column - kept) & all_rows
        yield column


def lcs_length(a: Sequence[Hashable], b: Sequence[Hashable], certificate: Certificate) -> int:
    for column in columns(a, b, certificate):
        last = column
    return len(a) - last.bit_count()


def suffix_lengths(
    a: Sequence[Hashable], b: Sequence[Hashable], certificate: Certificate
) -> Callable[[int, int], int]:
    """A function from i and j to the LCS length of a[i:] and b[j:]."""
    certificate.spend((len(a) + 500) * len(b) // 4)  # for the memory of the whole table
    table = list(columns(a[::-1], b[::-1], certificate))[::-1]
    return lambda i, j: len(a) - i - (table[j] & (1 << len(a) - i) - 1).bit_count()
