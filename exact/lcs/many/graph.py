"""The graph of all LCSs of several sequences.

The dominant points of the reversed sequences say how late each LCS suffix can start. A prefix,
placed as far left as it goes, lies on an LCS exactly if it ends before one of those.
"""

import numpy as np

from seqopt.exact.lcs.many.dominant import dominant_levels, successors
from seqopt.exact.lcs.many.tables import make_tables
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import kernel
from seqopt.runtime.limits import refuse_past
from seqopt.runtime.reporter import Relay


def lcs_edges(
    codes: list[Array], budget: Budget, most: float, most_steps: float
) -> tuple[Array, ...]:
    """The depth of each vertex, and the source, target and label of each edge."""
    backwards = make_tables([s[::-1].copy() for s in codes], budget)
    levels = dominant_levels(backwards, Relay(budget), most_steps=most_steps)
    tables = make_tables(codes, budget, pair_cells=0)
    points, first = levels[0].points, 0
    depths, edges = [np.zeros(1, np.int64)], [np.empty((3, 0), np.int64)]
    for depth, level in enumerate(levels[-2::-1], 1):
        budget.checkpoint()
        reached, origins = successors(tables, points, 0)
        alive = _before_any(reached, tables.lengths - level.points)
        parents, symbols = np.divmod(origins[alive], len(tables.symbols))
        following = first + len(points)
        points, targets = np.unique(reached[alive], axis=0, return_inverse=True)
        edges.append(np.array([first + parents, following + targets, tables.symbols[symbols]]))
        depths.append(np.full(len(points), depth))
        first = following
        refuse_past(first, most, "vertices or more in the graph of all LCSs")
    return np.concatenate(depths), *np.hstack(edges)


@kernel
def _before_any(points: Array, limits: Array) -> Array:
    """For each point, whether some limit is at least as great in every coordinate."""
    before = np.zeros(len(points), np.bool_)
    for index in range(len(points)):
        for limit in limits:
            k = 0
            while k < len(limit) and points[index, k] <= limit[k]:
                k += 1
            if k == len(limit):
                before[index] = True
                break
    return before
