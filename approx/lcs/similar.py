"""A heuristic for long, related sequences, on which a narrow beam loses the alignment."""

from collections.abc import Iterator
from functools import reduce
from itertools import islice

import numpy as np

from seqopt.approx.lcs.beam import Beam
from seqopt.approx.lcs.long_pair import good_positions
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import kernel

STRETCHES = (24, 48, 48, 96)  # the length of the pieces in each round of polishing
PASSES_PER_STRETCH = 3


def progressive(codes: list[Array], budget: Budget) -> Array:
    """An LCS of the first two, then of that and the third, and so on."""
    return reduce(lambda word, s: word[good_positions(word, s, budget)[0]], codes)


def polished(codes: list[Array], word: Array, budget: Budget) -> Iterator[Array]:
    """Ever longer words: each stretch is searched anew, in the room that the rest leaves it."""
    for number, stretch in enumerate(STRETCHES):
        start = -(number % 2) * stretch // 2
        while start < len(word):
            before, after = word[: max(start, 0)], word[start + stretch :]
            room = [s[_used(before, s) : len(s) - _used(after[::-1], s[::-1])] for s in codes]
            passes = islice(Beam(room, budget).passes(), PASSES_PER_STRETCH)
            middle = max((done.symbols for done in passes), key=len)
            if len(before) + len(middle) + len(after) > len(word):
                yield (word := np.concatenate([before, middle, after]).astype(word.dtype))
            start += stretch


@kernel
def _used(word: Array, sequence: Array) -> int:
    """The length of the shortest prefix that has `word` as a subsequence."""
    place = 0
    for symbol in word:
        while sequence[place] != symbol:
            place += 1
        place += 1
    return place
