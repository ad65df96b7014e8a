"""Recompute: the LCS length of two sequences, by the bit-parallel recurrence on Python's integers.

The textbook table has a row for each symbol of a, and a column for each prefix of b. A column is
held in one integer, whose bit i is 0 if the entry grows by one at row i. So the LCS length is the
number of zeros. In the next column, each zero has moved to the lowest row that matches the new
symbol among the ones just below it, and a match above the highest zero makes a new zero. One
addition does all that: its carry runs from such a match up to the zero.
"""

from collections.abc import Callable, Iterator

from ..reading import Certificate
from ..values import Symbols

CELLS_PER_STEP = 500  # of the table, as they are computed
BITS_PER_STEP = 4  # that are kept in memory


def columns(a: Symbols, b: Symbols, certificate: Certificate) -> Iterator[int]:
    """The table's column for each prefix of b, from the empty one on."""
    common = set(a) & set(b)
    certificate.spend(len(a) * len(b) // CELLS_PER_STEP + len(a) + len(b))
    certificate.spend(len(a) * len(common) // BITS_PER_STEP)
    rows_of = {symbol: bytearray(len(a) // 8 + 1) for symbol in common}
    for i, symbol in enumerate(a):
        if symbol in common:
            rows_of[symbol][i // 8] |= 1 << i % 8
    matches = {symbol: int.from_bytes(rows_of.pop(symbol), "little") for symbol in common}
    column = all_rows = (1 << len(a)) - 1
    yield column
    for symbol in b:
        certificate.spend(1)
        kept = column & matches.get(symbol, 0)
        column = (column + kept | column - kept) & all_rows
        yield column


def lcs_length(a: Symbols, b: Symbols, certificate: Certificate) -> int:
    for column in columns(a, b, certificate):
        last = column
    return len(a) - last.bit_count()


def suffix_lengths(a: Symbols, b: Symbols, certificate: Certificate) -> Callable[[int, int], int]:
    """A function from i and j to the LCS length of a[i:] and b[j:]."""
    certificate.spend((len(a) + 500) * (len(b) + 10) // BITS_PER_STEP)
    table = list(columns(a[::-1], b[::-1], certificate))[::-1]
    # The rows of a[i:] are the lowest len(a) - i, and each zero among them is a match.
    return lambda i, j: len(a) - i - (table[j] & (1 << len(a) - i) - 1).bit_count()
