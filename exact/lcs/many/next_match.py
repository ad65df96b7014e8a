"""The LCS of many sequences as a recurrence: a move matches the next occurrences of a symbol.

A state is a point, a position in each sequence. Its bound is the least LCS length of two suffixes.
A move is left out if the first sequence's next symbol comes before it in all the sequences.
"""

import numpy as np

from seqopt.exact.lcs.many.tables import Tables, step, upper_bound
from seqopt.formulations.core.recurrence import NO_MOVE, Recurrence
from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined


def next_match(tables: Tables) -> Recurrence:
    """The recurrence. It decodes a path into the codes of a common subsequence."""
    places, symbols = np.nonzero(tables.jump[0] == np.arange(1, tables.jump.shape[1] + 1)[:, None])
    leaders = np.append(symbols, 0)[np.searchsorted(places, np.arange(tables.jump.shape[1]))]
    return Recurrence(
        start=[0] * len(tables.lengths),
        choices=len(tables.symbols),
        move=_match,
        bound=_bound,
        data=(tables, leaders),
        decode=lambda choices: tables.symbols[choices],
    )


@inlined
def _match(data: tuple[Tables, Array], point: Array, symbol: int, after: Array) -> int:
    tables, leaders = data
    if not step(tables, point, symbol, after):
        return NO_MOVE
    for k in range(len(point)):
        if not 0 < tables.jump[k, point[k], leaders[point[0]]] < after[k]:
            return 1
    return NO_MOVE


@inlined
def _bound(data: tuple[Tables, Array], point: Array) -> int:
    return upper_bound(data[0], point)
