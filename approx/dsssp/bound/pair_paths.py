"""The subproblem of `lagrangian`: the cheapest alignment of prefixes of two sequences.

A column is a node that both pass. Its *level* stands for k, the number of sequences that pass it
in all. With x the distance less the names' multipliers, it costs (x + 2λ/k) / (k - 1). Sequences
only ever leave a branch, so k never rises along the alignment, and the level never falls.
"""

from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import called, inlined, kernel

PRUNED = 1e30
BOTH, FIRST, SECOND = range(3)
EXACT_LEVELS = 16  # round; past so many sequences, a level covers a range of k
LEVEL_GROWTH = 1.2  # round; wider ranges are quicker, and the bound stays valid


class Levels(NamedTuple):
    """For each level, what gives a column its least cost over the level's range of k.

    With y = x + node_part, that is y · heavy where y is negative, and otherwise y · light.
    """

    node_part: Array
    light: Array
    heavy: Array

    @classmethod
    def of(cls, sequences: int, node_cost: float) -> "Levels":
        edges = [2]
        while edges[-1] <= sequences:
            step = 1 if sequences <= EXACT_LEVELS else int(edges[-1] * (LEVEL_GROWTH - 1))
            edges.append(min(edges[-1] + max(step, 1), sequences + 1))
        least, most = np.array(edges[-2::-1]), np.array(edges[:0:-1]) - 1
        return cls(2 * node_cost / most, 1 / (most - 1), 1 / (least - 1))


class Band(NamedTuple):
    """A band of a pair's alignment table. Cell (i, c) aligns i names with low[i] + c names.

    distances[i, c] is between the last of each. `first` and `second` index the arrays of all names.
    """

    first: int
    second: int
    second_length: int
    low: Array
    distances: Array


class Names(NamedTuple):
    """For each name of each sequence: its multiplier, and its distance to a skip."""

    multipliers: Array
    deletion: Array


@called
def fill(
    band: Band, names: Names, levels: Levels, gain: Array, table: Array, flag: Array
) -> tuple[float, int, int]:
    """Make table[i, c, l] the least cost of the cell by levels up to l. Returns the best cell.

    From row i on, no more than gain[i] can be saved, so a cell that is further behind is pruned.
    A table of two rows suffices if no path is wanted.
    """
    best, best_i, best_c, last = 0.0, 0, 0, len(levels.light) - 1
    for i in range(len(band.low)):
        row, above = table[i % len(table)], table[(i - 1) % len(table)]
        shift, is_open = band.low[i] - band.low[max(i - 1, 0)], False
        for c in range(min(row.shape[0], band.second_length + 1 - band.low[i])):
            cell = row[c]
            if i == 0 and c == 0:
                cell[:], is_open = 0, True
                continue
            cell[last], is_started = PRUNED, False
            for move in range(3):
                back = c - (move != FIRST) + (shift if move != SECOND else 0)
                source = row if move == SECOND else above
                if 0 <= back < len(row) and (i or move == SECOND) and source[back, last] < PRUNED:
                    _relax(
                        levels,
                        _reduced_cost(band, names, i, c, move),
                        source[back],
                        cell,
                        is_started,
                    )
                    is_started = True
            if is_started:
                for level in range(last):
                    cell[level + 1] = min(cell[level + 1], cell[level])
                if cell[last] < best:
                    best, best_i, best_c = cell[last], i, c
                if cell[last] - gain[i] > best:
                    cell[last] = PRUNED
                is_open |= cell[last] < PRUNED
        if not is_open or is_raised(flag):
            break
    return best, best_i, best_c


@inlined
def _reduced_cost(band: Band, names: Names, i: int, c: int, move: int) -> float:
    """The x of the column that leads into the cell by this move."""
    a, b = band.first + i - 1, band.second + band.low[i] + c - 1
    if move == BOTH:
        return band.distances[i, c] - names.multipliers[a] - names.multipliers[b]
    return (
        names.deletion[a] - names.multipliers[a]
        if move == FIRST
        else names.deletion[b] - names.multipliers[b]
    )


@inlined
def _cost(levels: Levels, level: int, reduced: float) -> float:
    """A column's cost at this level."""
    y = reduced + levels.node_part[level]
    return min(y * levels.light[level], y * levels.heavy[level])


@inlined
def _relax(levels: Levels, reduced: float, source: Array, cell: Array, is_started: bool) -> None:
    """Relax the cell, at each level, by one more column after the source."""
    for level in range(len(cell)):
        total = source[level] + _cost(levels, level, reduced)
        cell[level] = min(cell[level], total) if is_started else total


@called
def trace(
    band: Band,
    names: Names,
    levels: Levels,
    table: Array,
    i: int,
    c: int,
    weights: Array,
    path: Array,
) -> None:
    """Trace back from a cell, adding 1 / (k - 1) to the weights of each column's names.

    path[i] gets the position in the second sequence at row i.
    """
    level = len(levels.light) - 1
    while i or c:
        path[i], shift = band.low[i] + c, band.low[i] - band.low[max(i - 1, 0)]
        while level and table[i, c, level - 1] == table[i, c, level]:
            level -= 1
        least, chosen, chosen_back = PRUNED, BOTH, 0
        for move in range(3):
            back = c - (move != FIRST) + (shift if move != SECOND else 0)
            above = i - (move != SECOND)
            if 0 <= back < table.shape[1] and above >= 0 and table[above, back, -1] < PRUNED:
                reduced = _reduced_cost(band, names, i, c, move)
                total = table[above, back, level] + _cost(levels, level, reduced)
                if total < least:
                    least, chosen, chosen_back = total, move, back
        is_gain = _reduced_cost(band, names, i, c, chosen) + levels.node_part[level] < 0
        weight = levels.heavy[level] if is_gain else levels.light[level]
        if chosen != SECOND:
            weights[band.first + i - 1] += weight
        if chosen != FIRST:
            weights[band.second + band.low[i] + c - 1] += weight
        i, c = i - (chosen != SECOND), chosen_back


@kernel
def whole_pair(
    band: Band, names: Names, levels: Levels, table: Array, path: Array, flag: Array
) -> tuple[float, int]:
    """The pair's least cost over all cells, and its last row. A full table gives `path`."""
    n, m = len(band.low) - 1, band.second_length
    gain, by_skips = np.zeros(n + 1), 0.0
    for j in range(band.second, band.second + m):
        by_skips += _most_gain(levels, names.deletion[j] - names.multipliers[j])
    gain[n], others = by_skips, names.multipliers[band.second : band.second + m]
    for i in range(n, 0, -1):
        least = names.deletion[band.first + i - 1]
        for j in range(m):
            least = min(least, band.distances[i, j + 1] - others[j])
        gain[i - 1] = gain[i] + _most_gain(levels, least - names.multipliers[band.first + i - 1])
    best, i, c = fill(band, names, levels, gain, table, flag)
    if len(table) > n:
        trace(band, names, levels, table, i, c, np.zeros(len(names.multipliers)), path)
    return best, i


@inlined
def _most_gain(levels: Levels, reduced: float) -> float:
    """What one column saves at its best level."""
    most = 0.0
    for level in range(len(levels.light)):
        most = max(most, -_cost(levels, level, reduced))
    return most
