"""One pass of beam search, from the empty subsequence until no symbol fits."""

from typing import NamedTuple

import numpy as np

from seqopt.approx.lcs.beam_level import next_level
from seqopt.approx.lcs.guidance import Guidance
from seqopt.exact.lcs.many.tables import Tables
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget


class Pass(NamedTuple):
    """A common subsequence in codes. It is `proved` longest if no level was cut for width."""

    symbols: Array
    proved: bool
    seconds_per_point: float


def beam_pass(
    tables: Tables,
    guidance: Guidance,
    aim: float,
    expected: int,
    width: int,
    budget: Budget,
    pace: float | None = None,
) -> Pass:
    """Each level is guided by `aim` times the length still `expected`.

    Given a first guess of the seconds per point as `pace`, it narrows so as to end in time.
    """
    points, whole = np.zeros((1, len(tables.lengths)), tables.jump.dtype), True
    history: list[Array] = []
    began = budget.elapsed
    while len(tables.symbols):
        budget.checkpoint()
        to_go, allowed, level_began = max(expected - len(history), 1), width, budget.elapsed
        if pace:
            allowed = int(min(max(0.96 * budget.remaining / (to_go + 2) / pace, 1), width))
        level = next_level(tables.jump, guidance.for_length(aim * to_go), points, allowed, budget)
        if not len(level.points):
            break
        if pace and not level.whole and 3 * len(points) > allowed:
            pace = 0.7 * pace + 0.3 * (budget.elapsed - level_began) / allowed
        points, whole = level.points, whole and level.whole
        history.append(level.origins)
    index, word = 0, []
    for origins in reversed(history):
        index, symbol = divmod(int(origins[index]), len(tables.symbols))
        word.append(tables.symbols[symbol])
    per_point = (budget.elapsed - began) / (width * (len(history) + 1))
    return Pass(np.array(word[::-1], np.int64), whole, per_point)
