"""The exact LCS of a few sequences, as the approximations need it for their groups."""

from functools import reduce

import numpy as np

from seqopt.exact.lcs.many.dominant import dominant_levels, positions_of
from seqopt.exact.lcs.many.tables import make_tables
from seqopt.exact.lcs.matrix import lengths_with
from seqopt.exact.lcs.table import table_cells, table_positions
from seqopt.exact.lcs.witness import lcs_positions
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget, Stopped
from seqopt.runtime.reporter import Relay

MOST_TABLE_CELLS = 300_000
MOST_PAIR_WORK = 5e11
CELLS_PER_CALL = 1_000_000  # what it costs to hand over one more sequence


def group_positions(codes: list[Array], budget: Budget) -> Array:
    """The m × L positions of one longest common subsequence of one or more sequences."""
    if len(codes) == 1:
        return np.arange(len(codes[0]))[None]
    if table_cells([len(sequence) for sequence in codes]) <= MOST_TABLE_CELLS:
        return table_positions(codes, budget)
    if len(codes) == 2:
        alphabet = 1 + max(int(sequence.max(initial=0)) for sequence in codes)
        return lcs_positions(codes[0], codes[1], alphabet, budget)
    return positions_of(dominant_levels(make_tables(codes, budget), Relay(budget)))


def least_counts(codes: list[Array]) -> Array:
    """For each symbol, the fewest that any one sequence has."""
    size = 1 + max(int(sequence.max(initial=0)) for sequence in codes)
    return reduce(np.minimum, (np.bincount(sequence, minlength=size) for sequence in codes))


def simple_bound(codes: list[Array], budget: Budget) -> int:
    """The least of the pairs' LCS lengths (as many as are cheap) and of the symbols' counts."""
    counts, work = least_counts(codes), 0.0
    bound, ordered = int(counts.sum()), sorted((s.astype(np.int32) for s in codes), key=len)
    for rank, sequence in enumerate(ordered[:-1]):
        work += sum(len(sequence) * len(other) + CELLS_PER_CALL for other in ordered[rank + 1 :])
        if work > MOST_PAIR_WORK * min(1, budget.remaining / 30):
            break
        try:
            lengths = lengths_with(ordered[rank + 1 :], sequence, len(counts), budget)
        except Stopped:
            break  # the pairs so far give a bound, and the caller has a solution to report
        bound = min(bound, int(lengths.min()))
    return bound
