"""One level of the LCS beam search: score every one-symbol extension, and keep the best."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from seqopt.approx.lcs.guidance import IMPOSSIBLE
from seqopt.exact.hash_table import HashTable, find_or_add, hash_table
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import vector_at
from seqopt.runtime.jit import inlined, instruction, kernel
from seqopt.runtime.threads import run_in_parts

LANES = 4
LEADERS = 8  # the best children, against which the others are tested for dominance
BATCH = 64  # parents scored together, so that their totals stay in the cache
SAMPLE = 50_000  # scores from which the threshold is estimated
WORTH_THREADS = 2_000_000  # lookups; for fewer, starting threads costs more than it saves
POSSIBLE = IMPOSSIBLE / 2


class Level(NamedTuple):
    """Each point came from parent · symbols + symbol. If `is_whole`, none was cut for width."""

    points: Array
    origins: Array
    is_whole: bool


class Children(NamedTuple):
    """The chosen children, before the dominated and the repeated ones are dropped."""

    points: Array
    origins: Array
    alive: Array


class Gains(NamedTuple):
    """logs[start[k] + i · lanes + c] is sequence k's term in the score of symbol c at position i.

    `lanes` is the number of symbols, rounded up to whole vectors.
    """

    logs: Array
    start: Array
    lanes: int


def next_level(jump: Array, logs: Array, points: Array, width: int, budget: Budget) -> Level:
    """About `width` of the points' children, those with the greatest sums of `logs`."""
    m, symbols = points.shape[1], jump.shape[2]
    threads = budget.threads if points.size * symbols >= WORTH_THREADS else 1

    scores = np.empty((len(points), symbols), np.float32)
    run_in_parts(partial(_score, jump, logs, points, scores), 0, len(points), budget, threads)
    origins, is_whole = _best(scores.ravel(), width)
    leaders = origins
    if len(origins) > LEADERS:
        leaders = origins[np.argpartition(-scores.ravel()[origins], LEADERS)[:LEADERS]]
    ahead = jump[np.arange(m), points[leaders // symbols], (leaders % symbols)[:, None]]
    size = len(origins)
    children = Children(np.empty((size, m), jump.dtype), origins, np.empty(size, np.bool_))
    run_in_parts(partial(_build, jump, points, ahead, children), 0, size, budget, threads)
    count = _drop_repeats(children, hash_table(children.points, size))
    return Level(children.points[:count], origins[:count], is_whole)


def _best(scores: Array, width: int) -> tuple[Array, bool]:
    """The indices of about `width` best scores, and whether those are all the possible ones."""
    if np.count_nonzero(scores > POSSIBLE) <= width:
        return np.flatnonzero(scores > POSSIBLE).astype(np.int32), True
    stride = len(scores) // SAMPLE // 2 * 2 + 1
    sample = scores
    if stride > 1:
        sample = scores[np.arange(0, len(scores), stride) * 1_000_003 % len(scores)]
    place = len(sample) - max(round(width * len(sample) / len(scores)), 1)
    threshold = max(np.partition(sample, place)[place], POSSIBLE)
    chosen = np.flatnonzero(scores >= threshold)
    if len(chosen) > 1.1 * width:  # many ties
        chosen = np.sort(chosen[np.argpartition(-scores[chosen], width)[:width]])
    return chosen.astype(np.int32), False


@kernel
def _score(jump: Array, logs: Array, points: Array, scores: Array, first: int, last: int) -> None:
    """Score each child of points[first:last]: the sum of `logs` over the places that it reaches.

    Only the positions low[k] to high[k], which these points have in sequence k, are tabulated.
    """
    m, symbols = points.shape[1], jump.shape[2]
    low, high = np.full(m, jump.shape[1]), np.zeros(m, np.int64)
    for parent in range(first, last):
        for k in range(m):
            low[k], high[k] = min(low[k], points[parent, k]), max(high[k], points[parent, k])
    lanes = (symbols + LANES - 1) // LANES * LANES
    start, size = np.zeros(m, np.int64), 0
    for k in range(m):
        start[k] = size - low[k] * lanes
        size += max(high[k] - low[k] + 1, 0) * lanes
    gains = Gains(np.zeros(size, np.float32), start, lanes)
    for k in range(m):
        for i in range(low[k], high[k] + 1):
            for symbol in range(symbols):
                gains.logs[start[k] + i * lanes + symbol] = logs[k, jump[k, i, symbol]]
    totals = np.zeros(BATCH * lanes, np.float32)
    for batch in range(first, last, BATCH):
        _score_batch(gains, points, totals, scores, batch, min(BATCH, last - batch))


def _plain_add_lanes(totals: Array, at: int, values: Array, start: int) -> None:
    totals[at : at + LANES] += values[start : start + LANES]


@instruction(_plain_add_lanes)
def add_lanes(typing_context: Any, totals: Any, at: Any, values: Any, start: Any) -> Any:
    """Add four float32 at once, which LLVM does not do by itself for so short a loop."""
    from llvmlite import ir
    from numba import types

    vector = ir.VectorType(ir.FloatType(), LANES)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        target = vector_at(context, builder, totals, arguments[0], arguments[1], vector)
        source = vector_at(context, builder, values, arguments[2], arguments[3], vector)
        total = builder.fadd(builder.load(target, align=4), builder.load(source, align=4))
        builder.store(total, target, align=4)
        return context.get_dummy_value()

    return types.void(totals, types.int64, values, types.int64), emit


@inlined
def _score_batch(
    gains: Gains, points: Array, totals: Array, scores: Array, first: int, count: int
) -> None:
    """Add up the gains of `count` parents, one sequence at a time so that its gains stay cached."""
    logs, start, lanes = gains
    for place in range(len(totals)):
        totals[place] = 0
    for k in range(points.shape[1]):
        for b in range(count):
            at = start[k] + np.int64(points[np.uint64(first + b), np.uint64(k)]) * lanes
            for lane in range(0, lanes, LANES):
                add_lanes(totals, b * lanes + lane, logs, at + lane)
    for b in range(count):
        for symbol in range(scores.shape[1]):
            scores[first + b, symbol] = totals[b * lanes + symbol]


@kernel
def _build(
    jump: Array, parents: Array, leaders: Array, children: Children, first: int, last: int
) -> None:
    """Work out the points of children first:last. Those that no leader dominates are alive."""
    points, origins, alive = children
    m, symbols = np.uint64(parents.shape[1]), jump.shape[2]
    for index in range(first, last):
        child = np.uint64(index)  # an unsigned index spares numba's test for negative ones
        parent, symbol = np.uint64(origins[child] // symbols), np.uint64(origins[child] % symbols)
        for k in range(m):
            points[child, k] = jump[k, np.uint64(parents[parent, k]), symbol]
        alive[child] = True
        for leader in range(len(leaders)):
            worse = better = False
            for k in range(m):
                worse |= leaders[leader, k] > points[child, k]
                better |= leaders[leader, k] < points[child, k]
            if better and not worse:
                alive[child] = False
                break


@kernel
def _drop_repeats(children: Children, seen: HashTable) -> int:
    """Move the distinct living children to the front, and count them."""
    points, origins, alive = children
    count = 0
    # The table holds the first `count` rows, and the next row is spare.
    for child in range(len(points)):
        if alive[child]:
            for k in range(np.uint64(points.shape[1])):
                points[np.uint64(count), k] = points[np.uint64(child), k]
            origins[count] = origins[child]
            count += find_or_add(seen, count) == count
    return count
