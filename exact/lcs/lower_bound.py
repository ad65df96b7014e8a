"""A length that a common subsequence of two long sequences reaches, for the pruned sweep."""

from typing import NamedTuple

from seqopt.exact.lcs.anchors import Piece, anchored_pieces, even_pieces
from seqopt.exact.lcs.split import FIRST_SLACK, SHORT_CELLS, band_width, best_split
from seqopt.exact.lcs.sweep import short_length
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

LONG_LENGTH = 65_536  # from here on, pruning repays the search for a lower bound
NARROW_WIDTH = 16_384  # such a band is swept about as soon as anchors are found and used
RELATED_SHARE = 0.8  # of the shorter sequence; unrelated DNA has about 0.65 in common
GROWTH = 8  # of trial bands


class Reached(NamedTuple):
    length: int
    is_longest: bool = False


def is_long(a: Array, b: Array) -> bool:
    return min(len(a), len(b)) >= LONG_LENGTH


def is_related(a: Array, b: Array, length: int) -> bool:
    """Whether a common subsequence is so long that anchors and seeds should be of use."""
    return length >= RELATED_SHARE * min(len(a), len(b))


def reached_length(a: Array, b: Array, alphabet: int, budget: Budget) -> Reached:
    """The best of a narrow band and a chain of anchors, or of wider bands if both do badly.

    A trial band is swept only while it is cheap beside the band that a proof would need.
    """
    shorter, slack, best = min(len(a), len(b)), FIRST_SLACK, Reached(0)
    if band_width(a, b, shorter - slack) <= NARROW_WIDTH:
        best = _in_band(a, b, alphabet, slack, budget)
        if best.is_longest or band_width(a, b, best.length) <= NARROW_WIDTH:
            return best
        slack *= GROWTH
    anchored = Reached(_in_pieces(a, b, anchored_pieces(a, b, alphabet), alphabet, budget))
    best = max(best, anchored)
    if is_related(a, b, anchored.length):
        return best
    while GROWTH * band_width(a, b, shorter - slack) < band_width(a, b, best.length):
        best = max(best, _in_band(a, b, alphabet, slack, budget))
        slack *= GROWTH
    if not best.length:  # the lengths differ so much that no band is cheap
        best = Reached(_in_pieces(a, b, even_pieces(a, b), alphabet, budget))
    return best


def _in_band(a: Array, b: Array, alphabet: int, slack: int, budget: Budget) -> Reached:
    at_least = max(min(len(a), len(b)) - slack, 0)
    length = best_split(a, b, alphabet, at_least, budget, budget.threads).length
    return Reached(length, is_longest=length >= at_least)


def _in_pieces(a: Array, b: Array, pieces: list[Piece], alphabet: int, budget: Budget) -> int:
    length = 0
    for rows, columns in pieces:
        x, y = a[rows], b[columns]
        if len(x) * len(y) <= SHORT_CELLS:
            length += short_length(x, y, alphabet, budget.flag)
        else:
            length += _in_band(x, y, alphabet, FIRST_SLACK * GROWTH, budget).length
        budget.checkpoint()
    return length
