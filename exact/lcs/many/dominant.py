"""The dominant-point method for the LCS of many sequences.

A point is a position in each sequence, and dominates another if it is nowhere further on. Level d
holds the undominated points that a common subsequence of d symbols can reach.
"""

import math
from typing import NamedTuple

import numpy as np

from seqopt.exact.lcs.many.tables import Tables, first_bound, step, upper_bound
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.limits import refuse_past
from seqopt.runtime.reporter import Reporter

MOST_COORDINATES = 100_000_000  # 4 bytes each: 400 MB


class Level(NamedTuple):
    """Each point, and the index of its parent in the level before."""

    points: Array
    parents: Array


def dominant_levels(
    tables: Tables,
    reporter: Reporter,
    most: float = MOST_COORDINATES,
    most_steps: float = math.inf,
) -> list[Level]:
    """Levels 0 to the LCS length, less points that the bounds show to lie on no LCS.

    The length is guessed from above, since a high guess prunes most and fails fast.
    """
    guess, steps, held = first_bound(tables), 0, 0
    levels = [Level(np.zeros((1, len(tables.lengths)), np.int32), np.zeros(1, np.int64))]
    reporter.prove(guess)
    while len(levels) <= guess:
        last = levels[-1].points
        refuse_past(held + last.size * len(tables.symbols), most, "coordinates or more")
        points, parents = successors(tables, last, guess - len(levels))
        # A step is one coordinate of one comparison, in a vector register; a lookup costs more.
        lookups = len(last) * len(tables.symbols) * (len(tables.pairs) + last.shape[1])
        steps += len(points) * last.size + 30 * lookups
        refuse_past(steps, most_steps, "steps or more")
        order = np.argsort(points.sum(axis=1), kind="stable")
        order = order[undominated(points[order], reporter.flag)]
        reporter.checkpoint()
        if len(order):
            levels.append(Level(points[order], parents[order] // len(tables.symbols)))
            held += levels[-1].points.size
        else:  # no subsequence is as long as the guess, so start again with a lower one
            guess, levels, held = guess - 1, levels[:1], 0
            reporter.prove(guess)
    return levels


def positions_of(levels: list[Level]) -> Array:
    """The m × L positions of a subsequence that reaches the last level."""
    index, columns = 0, []
    for level in levels[:0:-1]:
        columns.append(level.points[index] - 1)
        index = level.parents[index]
    return np.array(columns[::-1], np.int64).reshape(-1, levels[0].points.shape[1]).T


@kernel
def successors(tables: Tables, points: Array, needed: int) -> tuple[Array, Array]:
    """The next points that may still gain `needed`, each with parent · symbols + symbol."""
    symbols = tables.jump.shape[2]
    reached = np.empty((len(points) * symbols, points.shape[1]), np.int32)
    origins = np.empty(len(reached), np.int64)
    count = 0
    for parent in range(len(points)):
        for symbol in range(symbols):
            point = reached[count]
            if step(tables, points[parent], symbol, point) and upper_bound(tables, point) >= needed:
                origins[count] = parent * symbols + symbol
                count += 1
    return reached[:count], origins[:count]


@kernel
def undominated(points: Array, flag: Array) -> Array:
    """The indices of the minimal points, each once. The points must be sorted by their sum."""
    kept = np.empty(len(points), np.int64)
    columns = np.empty((points.shape[1], len(points)), np.int32)
    count = 0
    # Only a point of no greater sum can dominate, so what has been kept stays minimal.
    for index in range(len(points)):
        if is_raised(flag):
            break
        if not _is_dominated(columns, count, points[index]):
            for k in range(points.shape[1]):
                columns[k, count] = points[index, k]
            kept[count] = index
            count += 1
    return kept[:count]


@inlined
def _is_dominated(columns: Array, count: int, point: Array) -> bool:
    """Whether one of the first `count` columns is nowhere greater than the point.

    Three coordinates are compared for many columns at once; they rule nearly all out.
    """
    last, middle = len(point) - 1, len(point) // 2
    for start in range(0, count, 128):
        end, suspects = min(start + 128, count), 0
        for other in range(np.uint64(start), np.uint64(end)):
            suspects += (
                (columns[0, other] <= point[0])
                & (columns[middle, other] <= point[middle])
                & (columns[last, other] <= point[last])
            )
        for other in range(start, end if suspects else start):
            k = 0
            while k <= last and columns[k, other] <= point[k]:
                k += 1
            if k > last:
                return True
    return False
