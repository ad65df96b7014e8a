"""The shortest common supersequence as a shortest path through the whole grid."""

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel


def by_table(codes: list[Array], budget: Budget) -> list[int]:
    stride = np.cumprod([1, *(len(sequence) + 1 for sequence in codes)])
    padded = np.full((len(codes), max(map(len, codes)) + 1), -1)
    for row, sequence in zip(padded, codes, strict=True):
        row[: len(sequence)] = sequence
    symbols = _shortest(padded, stride, budget.flag)
    budget.checkpoint()
    return symbols.tolist()


@inlined
def _look_ahead(padded: Array, stride: Array, cell: int, ahead: Array) -> None:
    """Write the symbol that each sequence needs next in this cell, or -1 if it is complete."""
    for k in range(len(padded)):
        ahead[k] = padded[k, cell % stride[k + 1] // stride[k]]


@inlined
def _after(ahead: Array, stride: Array, cell: int, symbol: int) -> int:
    """The cell reached by writing the symbol, which advances all sequences that need it next."""
    for k in range(len(ahead)):
        cell += stride[k] * (ahead[k] == symbol)
    return cell


@kernel
def _shortest(padded: Array, stride: Array, flag: Array) -> Array:
    """A shortest common supersequence. A cell says how much of each sequence is written.

    length[cell] is the fewest symbols that finish from there, and choice[cell] the first of them.
    """
    cells, ahead = stride[-1], np.empty(len(padded), np.int64)
    length, choice = np.zeros(cells, np.int32), np.zeros(cells, np.int32)
    for cell in range(cells - 2, -1, -1):
        if is_raised(flag):
            return np.empty(0, np.int64)
        _look_ahead(padded, stride, cell, ahead)
        for symbol in ahead:
            if symbol >= 0:
                through = 1 + length[_after(ahead, stride, cell, symbol)]
                if length[cell] == 0 or through < length[cell]:
                    length[cell], choice[cell] = through, symbol
    symbols, cell = np.empty(length[0], np.int64), 0
    for place in range(len(symbols)):
        _look_ahead(padded, stride, cell, ahead)
        symbols[place] = choice[cell]
        cell = _after(ahead, stride, cell, symbols[place])
    return symbols
