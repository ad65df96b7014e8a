"""Dominant points without tables, for long sequences and large alphabets.

Level d holds the least points at which a common subsequence of d symbols can end. On similar
sequences a level has very few. A level that has more than `width` is cut, and the search is then a
beam search; if none is cut, its subsequence is a longest one.
"""

from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel


class Index(NamedTuple):
    """Symbol c stands in sequence k at places[start[k, c] : start[k, c + 1]], in order."""

    first: Array  # the first sequence itself
    lengths: Array
    start: Array
    places: Array

    @classmethod
    def of(cls, codes: list[Array]) -> "Index":
        size, lengths = 1 + max(int(s.max(initial=0)) for s in codes), list(map(len, codes))
        ends = np.cumsum([0, *np.concatenate([np.bincount(s, minlength=size) for s in codes])])
        start = ends[size * np.arange(len(codes))[:, None] + np.arange(size + 1)]
        places = np.concatenate([np.argsort(sequence, kind="stable") for sequence in codes])
        return cls(codes[0].astype(np.int64), np.array(lengths), start, places.astype(np.int32))


class Front(NamedTuple):
    """A level's undominated points, by rising sum. The last column is the parent in the trail."""

    points: Array
    sums: Array
    was_cut: Array


def sweep(index: Index, known: int, width: int, budget: Budget) -> tuple[Array, bool]:
    """A common subsequence longer than `known` (or else empty), and whether no level was cut."""
    m, was_cut = len(index.lengths), np.zeros(1, np.bool_)
    fronts = [
        Front(np.zeros((width + 1, m + 1), np.int32), np.zeros(width + 1, np.int64), was_cut)
        for _ in range(2)
    ]
    # Each kept point's origin and symbol. Untouched pages cost nothing.
    trail = np.zeros((int(index.lengths.min()) * width + 2, 2), np.int32)
    symbols = _sweep(index, *fronts, trail, known, budget.flag)
    budget.checkpoint()
    return symbols if len(symbols) > known else symbols[:0], not was_cut[0]


@kernel
def _sweep(
    index: Index, front: Front, next_front: Front, trail: Array, known: int, flag: Array
) -> Array:
    """The symbols of the deepest level's best point."""
    m, count, depth, used = len(index.lengths), 1, 0, 1
    tried, child, visit = np.zeros(index.start.shape[1], np.int64), np.zeros(m + 1, np.int32), 0
    while not is_raised(flag):
        made = 0
        for p in range(count):
            visit += 1
            made = _expand(
                index, front.points[p], known - depth, tried, visit, child, next_front, made
            )
        if made == 0:
            break
        for point in next_front.points[:made]:
            trail[used, 0], trail[used, 1] = point[m], index.first[point[0] - 1]
            point[m], used = used, used + 1
        front, next_front, count, depth = next_front, front, made, depth + 1
    symbols, node = np.empty(depth, np.int64), front.points[0, m]
    for place in range(depth - 1, -1, -1):
        node, symbols[place] = trail[node, 0], trail[node, 1]
    return symbols


@inlined
def _expand(
    index: Index,
    point: Array,
    room: int,
    tried: Array,
    visit: int,
    child: Array,
    front: Front,
    made: int,
) -> int:
    """Add the point's children that leave `room` in each sequence, along the first sequence.

    The scan ends at a child that takes the very next symbol of all others, since it beats the rest.
    tried[c] == visit marks the symbols that this point has already been extended by.
    """
    m, symbols, least_sum = len(index.lengths), 0, 0
    for k in range(m):
        least_sum += point[k] + 1
    child[m] = point[m]
    for i in range(point[0], min(index.lengths[0] - room, index.lengths[0])):
        symbol = index.first[i]
        if tried[symbol] == visit:
            continue
        is_full = front.was_cut[0] and made == len(front.sums) - 1
        if is_full and least_sum + i - point[0] > front.sums[made - 1]:
            break  # no later child would get into the level
        tried[symbol], symbols, child[0] = visit, symbols + 1, i + 1
        total = _step(index, point, symbol, room, child)
        if total >= 0:
            made = _insert(front, made, child, total)
        if total == least_sum + i - point[0] or symbols == len(tried) - 1:
            break
    return made


@inlined
def _step(index: Index, point: Array, symbol: int, room: int, child: Array) -> int:
    """Write the child's other positions. Returns their sum with the first, or -1 if it has none."""
    total = np.int64(child[0])
    for k in range(1, len(index.lengths)):
        low, high = index.start[k, symbol], index.start[k, symbol + 1]
        end = high
        while low < high:
            middle = (low + high) >> 1
            if index.places[middle] < point[k]:
                low = middle + 1
            else:
                high = middle
        if low == end or index.lengths[k] - index.places[low] - 1 < room:
            return -1
        child[k] = index.places[low] + 1
        total += child[k]
    return int(total)


@inlined
def _is_at_most(a: Array, b: Array) -> bool:
    """Whether point a dominates point b."""
    k = 0
    while k < len(a) - 1 and a[k] <= b[k]:
        k += 1
    return k == len(a) - 1


@inlined
def _copy(front: Front, place: int, point: Array, total: int) -> None:
    """Put a point at this place of the level."""
    for k in range(len(point)):
        front.points[place, k] = point[k]
    front.sums[place] = total


@inlined
def _insert(front: Front, count: int, child: Array, total: int) -> int:
    """Add the child unless it is dominated, and drop what it dominates. Returns the new count."""
    place = 0
    while place < count and front.sums[place] <= total:
        if _is_at_most(front.points[place], child):
            return count
        place += 1
    kept = place
    for other in range(place, count):
        if not _is_at_most(child, front.points[other]):
            _copy(front, kept, front.points[other], front.sums[other])
            kept += 1
    for other in range(kept, place, -1):
        _copy(front, other, front.points[other - 1], front.sums[other - 1])
    _copy(front, place, child, total)
    if kept == len(front.sums) - 1:
        front.was_cut[0] = True
        return kept
    return kept + 1
