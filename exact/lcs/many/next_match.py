"""The LCS of many sequences as a recurrence: a move matches the next occurrences of a symbol.

A state is a point, a position in each sequence. Its bound is the least LCS length of two suffixes.
"""

from seqopt.exact.lcs.many.tables import Tables, step, upper_bound
from seqopt.formulations.core.recurrence import NO_MOVE, Recurrence
from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined


def next_match(tables: Tables) -> Recurrence:
    """The recurrence. It decodes a path into the codes of a common subsequence."""
    return Recurrence(
        start=[0] * len(tables.lengths),
        choices=len(tables.symbols),
        move=_match,
        bound=upper_bound,
        data=tables,
        decode=lambda choices: tables.symbols[choices],
    )


@inlined
def _match(tables: Tables, point: Array, symbol: int, after: Array) -> int:
    return 1 if step(tables, point, symbol, after) else NO_MOVE
