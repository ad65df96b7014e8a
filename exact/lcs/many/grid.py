"""The LCS length of a few sequences, by dominant points that are sifted on a grid.

Level d holds points at which a common subsequence of d symbols can end. The points that end in one
symbol lie on a grid, with an axis for each sequence but the last and a line for each occurrence of
that symbol. A cell holds the least position in the last sequence. One pass of running minima over
the grid finds the undominated points, however many there are, with no comparing of pairs.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from seqopt.exact.lcs.many.tables import Tables, upper_bound
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import lowest_bit, vector_at
from seqopt.runtime.jit import inlined, instruction, kernel
from seqopt.runtime.limits import refuse_past_fixed

LANES = 16
PRUNING_INTERVAL = 4  # levels; reading the pairs' tables at each one costs more than it saves
EMPTY = 2**16 - 1  # a cell without a point; positions must be less
OUTSIDE = -(2**40)  # an offset that leaves any sum of offsets negative
MOST_CELLS = 100_000_000  # 2 bytes each: 200 MB
MOST_COORDINATES = 50_000_000  # of one level, 2 bytes each: 100 MB


class Grid(NamedTuple):
    """Axis k has sides[k] lines, and line r stands for position places[k, r] of sequence k.

    From position i, the symbol's next occurrence adds offsets[k, i] to the number of the cell.
    A row runs along axis 0, and is padded to whole vectors.
    """

    sides: Array
    strides: Array
    places: Array
    offsets: Array


def falling_bounds(tables: Tables, known: int, budget: Budget) -> Iterator[tuple[int, int]]:
    """For three or more sequences, levels and the bounds that they give on the LCS length.

    The last bound is that length, or `known` if that is greater. A greater `known` saves time,
    since points that cannot beat it are dropped.
    """
    m, side, symbols = tables.jump.shape
    refuse_past_fixed(side, EMPTY, "symbols in a sequence")
    offsets = np.zeros((m - 1, side), np.int64)
    grid = Grid(np.zeros(m - 1, np.int64), np.zeros(m - 1, np.int64), offsets.copy(), offsets)
    # Untouched pages cost nothing.
    cells = np.empty(MOST_CELLS, np.uint16)
    points, reached = np.zeros((2, MOST_COORDINATES // m, m), np.uint16)
    count, depth = 1, 0
    while True:
        if depth % PRUNING_INTERVAL == 0:
            count, further = _prune(tables, points[:count], known - depth)
            yield depth, max(depth + further, known)
            if count == 0:
                return
        level, count = points[:count], 0
        low, high = _box(level)
        ends = tables.lengths - max(known - depth, 0)
        for symbol in range(symbols):
            budget.checkpoint()
            size = _lay_out(tables.jump, symbol, low, high, ends, grid)
            refuse_past_fixed(size, MOST_CELLS, "cells of a grid")
            if size:
                _scatter(tables.jump[-1], symbol, ends[-1], level, grid, cells[: int(size)])
                count = _sift(grid, cells[: int(size)], reached, count)
                refuse_past_fixed(count, len(reached) - 1, "dominant points or more")
        if count == 0:
            yield depth, max(depth, known)
            return
        points, reached, depth = reached, points, depth + 1


@kernel
def _prune(tables: Tables, points: Array, to_beat: int) -> tuple[int, int]:
    """Keep in front the points that may pass `to_beat`. Returns their count and the best bound."""
    count = best = 0
    for point in points:
        bound = upper_bound(tables, point)
        best = max(best, bound)
        if bound > to_beat:
            for k in range(len(point)):
                points[count, k] = point[k]
            count += 1
    return count, best


@kernel
def _box(points: Array) -> tuple[Array, Array]:
    """The least and the greatest position that the points have in each sequence."""
    low, high = np.empty(points.shape[1], np.int64), np.empty(points.shape[1], np.int64)
    for k in range(points.shape[1]):
        least = greatest = points[0, k]
        for p in range(len(points)):
            least, greatest = min(least, points[p, k]), max(greatest, points[p, k])
        low[k], high[k] = least, greatest
    return low, high


@kernel
def _lay_out(jump: Array, symbol: int, low: Array, high: Array, ends: Array, grid: Grid) -> float:
    """Set up the grid for the occurrences that follow the box, up to `ends`. Returns its size."""
    size = 1.0  # a float, which cannot wrap around
    for k in range(len(grid.sides)):
        stride = grid.strides[k] = int(min(size, 2**31))  # so large a grid is refused
        lines = 0
        for i in range(low[k], high[k] + 1):
            place = jump[k, i, symbol]
            if place == 0 or place > ends[k]:
                grid.offsets[k, i] = OUTSIDE
                continue
            if lines == 0 or grid.places[k, lines - 1] != place:
                grid.places[k, lines] = place
                lines += 1
            grid.offsets[k, i] = (lines - 1) * stride
        grid.sides[k] = lines
        size *= lines if k else (lines + LANES - 1) // LANES * LANES
    return size


@kernel
def _scatter(jump: Array, symbol: int, end: int, points: Array, grid: Grid, cells: Array) -> None:
    """Fill the cells with the points' children. `jump` and `end` are the last sequence's."""
    last, offsets = np.uint64(len(grid.sides)), grid.offsets
    following = np.empty(len(jump), np.uint16)
    for i in range(len(jump)):
        following[i] = jump[i, symbol] if 0 < jump[i, symbol] <= end else EMPTY
    cells[:] = EMPTY
    for p in range(np.uint64(len(points))):  # unsigned indices spare numba's test for negative ones
        cell = 0
        for k in range(last):
            cell += offsets[k, points[p, k]]
        if cell >= 0:
            cells[np.uint64(cell)] = min(cells[np.uint64(cell)], following[points[p, last]])


@kernel
def _sift(grid: Grid, cells: Array, into: Array, count: int) -> int:
    """Append the undominated points while there is room, and return the new count.

    In the rows that are done, a cell holds the least of all cells that are nowhere further on.
    """
    axes, width = len(grid.sides), grid.strides[1]
    line = np.zeros(axes, np.int64)
    for row in range(0, len(cells), width):
        least = EMPTY  # of the row's points so far
        for block in range(row, row + width, LANES):
            # A bit for each cell that beats the row so far, and each neighbouring row.
            ahead = _cap_lanes(cells, block, 0, least)
            for k in range(1, axes):
                if line[k]:
                    ahead &= _lower_lanes(cells, block, block - grid.strides[k])
            while ahead:
                lane = lowest_bit(np.uint64(ahead))
                ahead &= ahead - 1
                if cells[block + lane] < least and count < len(into):
                    least, line[0] = cells[block + lane], block + lane - row
                    for k in range(axes):
                        into[count, k] = grid.places[k, line[k]]
                    into[count, axes] = least
                    count += 1
                    _cap_lanes(cells, block, lane, least)
        _next_row(grid, line)
    return count


@inlined
def _next_row(grid: Grid, line: Array) -> None:
    """Count up the lines of all axes but the first, as an odometer does."""
    k = 1
    while k < len(line) - 1 and line[k] == grid.sides[k] - 1:
        line[k] = 0
        k += 1
    line[k] += 1


def _plain_lower_lanes(cells: Array, at: int, other: int) -> int:
    own, others = cells[at : at + LANES], cells[other : other + LANES]
    bits = sum(1 << lane for lane in np.flatnonzero(own < others).tolist())
    np.minimum(own, others, out=own)
    return bits


@instruction(_plain_lower_lanes)
def _lower_lanes(typing_context: Any, cells: Any, at: Any, other: Any) -> Any:
    """Lower LANES cells to those at `other`. Returns a bit for each that was less already."""
    from llvmlite import ir
    from numba import types

    vector = ir.VectorType(ir.IntType(16), LANES)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target = vector_at(context, builder, cells, arguments[0], arguments[1], vector)
        source = vector_at(context, builder, cells, arguments[0], arguments[2], vector)
        own, others = builder.load(target, align=2), builder.load(source, align=2)
        is_less = builder.icmp_unsigned("<", own, others)
        builder.store(builder.select(is_less, own, others), target, align=2)
        return builder.zext(builder.bitcast(is_less, ir.IntType(LANES)), ir.IntType(64))

    return types.int64(cells, types.int64, types.int64), emit


def _plain_cap_lanes(cells: Array, at: int, first: int, cap: int) -> int:
    own = cells[at : at + LANES]
    bits = sum(1 << lane for lane in np.flatnonzero(own < cap).tolist())
    np.minimum(own[first:], cap, out=own[first:])
    return bits


@instruction(_plain_cap_lanes)
def _cap_lanes(typing_context: Any, cells: Any, at: Any, first: Any, cap: Any) -> Any:
    """Lower the lanes from `first` on to `cap`. Returns a bit for each lane that is less."""
    from llvmlite import ir
    from numba import types

    vector = ir.VectorType(ir.IntType(16), LANES)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def repeated(number: Any) -> Any:
            index, short = ir.IntType(32), builder.trunc(number, vector.element)
            in_lane_0 = builder.insert_element(vector(None), short, index(0))
            return builder.shuffle_vector(in_lane_0, in_lane_0, ir.VectorType(index, LANES)(None))

        target = vector_at(context, builder, cells, arguments[0], arguments[1], vector)
        own, caps = builder.load(target, align=2), repeated(arguments[3])
        is_less = builder.icmp_unsigned("<", own, caps)
        is_early = builder.icmp_unsigned("<", vector(list(range(LANES))), repeated(arguments[2]))
        builder.store(builder.select(builder.or_(is_less, is_early), own, caps), target, align=2)
        return builder.zext(builder.bitcast(is_less, ir.IntType(LANES)), ir.IntType(64))

    return types.int64(cells, types.int64, types.int64, types.int64), emit
