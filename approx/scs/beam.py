"""Beam search for a common supersequence.

A point is a position in each sequence. Level d keeps the best points that d symbols reach.
"""

from typing import NamedTuple

import numpy as np

from seqopt.approx.scs.guidance import Guide, fill_terms
from seqopt.exact.scs.groups import DONE, still_needed
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel

BINS = 2048  # of the histogram that finds the threshold of a level's scores
MIXER = 0x1E3779B97F4A7C15  # an odd number that scatters a hash's bits


class Level(NamedTuple):
    """A level's points, each with its hash. Sequence k lies from low[k] to high[k]."""

    points: Array
    hashes: Array
    low: Array
    high: Array


class Children(NamedTuple):
    """The points one symbol on, not yet written out."""

    score: Array
    hashes: Array
    parent: Array
    symbol: Array
    slot: Array  # for each symbol, its child of the current parent, or -1


class Scratch(NamedTuple):
    keys: Array  # a random number for each sequence; a point's hash is Σ point[k] · keys[k]
    terms: Array  # of the soft maximum, by sequence and position
    after: Array
    counts: Array
    seen: Array  # a table of the level's hashes; a clash only lets a duplicate through


def beam_pass(
    rows: Array, guide: Guide, width: int, longest: int, seed: int, budget: Budget
) -> Array | None:
    """A supersequence of at most `longest` symbols, if it finds one."""
    m, symbols = len(rows), int(rows.max()) + 1
    room = width * min(m, symbols) + 1
    levels = [
        Level(np.zeros((width, m), np.int32), *(np.zeros(n, np.int64) for n in (width, m, m)))
        for _ in range(2)
    ]
    numbers = (np.empty(room, kind) for kind in (np.float64, np.int64, np.int32, np.int32))
    children = Children(*numbers, np.full(symbols + 1, -1))  # type: ignore[call-arg]
    scratch = Scratch(
        np.random.default_rng(seed).integers(2**62, size=m),
        np.zeros(guide.waits.shape, np.float32),
        np.zeros(m, np.int32),
        np.zeros(BINS + 1, np.int64),
        np.zeros(4 << width.bit_length(), np.int64),
    )
    history = np.empty((longest + 1, width), np.int32 if width * symbols < 2**31 else np.int64)
    found = _run(rows, guide, *levels, children, scratch, history, budget.flag)
    budget.checkpoint()
    return None if found[0] < 0 else found[1:]


@kernel
def _run(
    rows: Array,
    guide: Guide,
    level: Level,
    following: Level,
    children: Children,
    scratch: Scratch,
    history: Array,
    flag: Array,
) -> Array:
    """Returns 0 and then a supersequence, or just -1.

    history[d, p] is parent · symbols + symbol for point p of level d + 1.
    """
    count, symbols = 1, len(children.slot) - 1
    for depth in range(len(history)):
        fill_terms(guide, level.low, level.high, scratch.terms)
        made = 0
        for parent in range(count):
            if is_raised(flag):
                return np.full(1, -1)
            before, made = made, _expand(rows, level, parent, children, scratch, made)
            if made == before:
                word = np.full(depth + 1, 0)
                for place in range(depth, 0, -1):
                    parent, word[place] = divmod(history[place - 1, parent], symbols)
                return word
            _score_by_groups(rows, guide, level.points[parent], children, scratch, before, made)
        count = _keep_the_best(rows, level, children, made, scratch, following, history[depth])
        level, following = following, level
    return np.full(1, -1)


@inlined
def _expand(
    rows: Array, level: Level, parent: int, children: Children, scratch: Scratch, made: int
) -> int:
    """Add a child for each symbol that some sequence needs next. Returns the number made."""
    first, point, terms, total = made, level.points[parent], scratch.terms, 0.0
    for k in range(len(point)):
        i = np.uint64(point[k])
        symbol = rows[k, i]
        if symbol == DONE:
            continue
        if children.slot[np.uint64(symbol)] < 0:
            children.slot[symbol] = made
            children.parent[made], children.symbol[made] = parent, symbol
            children.score[made], children.hashes[made] = 0, level.hashes[parent]
            made += 1
        own = np.uint64(children.slot[np.uint64(symbol)])
        children.hashes[own] += scratch.keys[k]
        if len(terms):
            total += terms[k, i]
            children.score[own] += terms[k, i + np.uint64(1)] - terms[k, i]
    for child in range(first, made):
        children.score[child] += total
        children.slot[children.symbol[child]] = -1
    return made


@inlined
def _score_by_groups(
    rows: Array,
    guide: Guide,
    point: Array,
    children: Children,
    scratch: Scratch,
    first: int,
    last: int,
) -> None:
    """Score children by the squares of what each group needs, so that no group lags behind."""
    for child in range(first, last if len(guide.groups.members) else first):
        _advance(rows, point, children.symbol[child], scratch.after)
        total = np.int64(0)
        for g in range(len(guide.groups.members)):
            total += np.int64(still_needed(guide.groups, g, scratch.after)) ** 2
        children.score[child] = total + (np.multiply(children.hashes[child], MIXER) >> 50) / 16384


@inlined
def _advance(rows: Array, point: Array, symbol: int, after: Array) -> None:
    """Write the point that one more symbol leads to."""
    for k in range(len(point)):
        after[k] = point[k] + (rows[k, np.uint64(point[k])] == symbol)


@inlined
def _keep_the_best(
    rows: Array,
    level: Level,
    children: Children,
    made: int,
    scratch: Scratch,
    following: Level,
    origins: Array,
) -> int:
    """Write out the best distinct children, as many as fit, and return their number."""
    made = _drop_duplicates(children, made, scratch.seen)
    threshold, ties = _threshold(children.score[:made], len(origins), scratch.counts)
    count, low, high = 0, following.low, following.high
    for k in range(len(low)):
        low[k], high[k] = rows.shape[1], 0
    for child in range(made):
        score = children.score[child]
        if score <= threshold[1] and count < len(origins) and (score < threshold[0] or ties > 0):
            ties -= score >= threshold[0]
            parent, symbol = children.parent[child], children.symbol[child]
            _advance(rows, level.points[parent], symbol, following.points[count])
            for k in range(len(low)):
                position = following.points[count, k]
                low[k], high[k] = min(low[k], position), max(high[k], position)
            following.hashes[count] = children.hashes[child]
            origins[count] = parent * (len(children.slot) - 1) + symbol
            count += 1
    return count


@inlined
def _drop_duplicates(children: Children, made: int, seen: Array) -> int:
    """Move the children with new hashes to the front, and return their number."""
    for place in range(len(seen)):
        seen[place] = 0
    kept = 0
    for child in range(made):
        digest = children.hashes[child]
        bucket = np.uint64(np.multiply(digest, MIXER) >> 32 & len(seen) - 1)
        children.score[kept], children.hashes[kept] = children.score[child], digest
        children.parent[kept] = children.parent[child]
        children.symbol[kept] = children.symbol[child]
        kept += seen[bucket] != digest
        seen[bucket] = digest
    return kept


@inlined
def _threshold(scores: Array, width: int, counts: Array) -> tuple[tuple[float, float], int]:
    """The range of the histogram's bin in which the width is reached, and how many from it fit."""
    least = greatest = scores[0]
    for score in scores:
        least, greatest = min(least, score), max(greatest, score)
    if len(scores) <= width or least == greatest:
        return (least, greatest), width
    if width == 1:
        return (least, least), 1
    bins = min(BINS, 4 * len(scores))
    for b in range(bins + 1):
        counts[b] = 0
    step = (greatest - least) / bins
    for score in scores:
        counts[np.uint64((score - least) / step)] += 1
    b, room = 0, width
    while counts[b] < room:
        b, room = b + 1, room - counts[b]
    return (least + b * step, least + (b + 1) * step), room
