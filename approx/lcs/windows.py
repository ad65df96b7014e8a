"""The window algorithm for the LCS, for a pseudorandom reference (Das and Saha, section 3).

The reference is cut into windows of β symbols. A window with a match within pβ/4 in every other
sequence is an anchor, and is solved exactly. Pseudorandomness keeps such matches few. What lies
between two anchors has a large distance, where `below_two` does well. The best chain wins.

The paper rounds the windows' ends to a grid, which at any size that can be run is every position;
so ends are exact here. Let a best alignment delete D symbols over all m sequences, and A from the
reference. Fewer than 4D/(pβ) of its windows are no anchors, so the gaps between its anchors hold
at most 5D/p symbols. With equal lengths D = mA, and the chain along it deletes at most
(2 + ε - 3p/(80m)) · A, provided that no window was dropped as crowded.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from seqopt.approx.lcs.grouped import Codes, Kept, below_two
from seqopt.exact.lcs.length import lcs_length
from seqopt.exact.lcs.many.groups import group_positions, simple_bound
from seqopt.exact.lcs.matrix import lcs_matrix
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.limits import refuse_past

Positions = tuple[int, ...]


class Anchor(NamedTuple):
    """A window's alignment: it spans start[k]:end[k] of sequence k, and keeps these positions."""

    start: Positions
    end: Positions
    kept: Positions


def window_alignment(
    codes: Codes, p: Fraction, beta: int, epsilon: float, most_tuples: float, budget: Budget
) -> Kept:
    n, m, tolerance = len(codes[0]), len(codes), math.floor(p * beta / 4)
    cuts = [0, *range(beta, n - tolerance, beta), n]  # a stub joins the last window
    anchors: dict[Anchor, None] = {}
    tuples, crowded = 0, False
    for first, last in pairwise(cuts):
        window = codes[0][first:last]
        close = [close_windows(window, other, tolerance, budget) for other in codes[1:]]
        if sum(map(_disjoint_count, close)) >= 16 * m / (p * epsilon):
            crowded = True
            continue
        tuples += math.prod(map(len, close))
        refuse_past(tuples, most_tuples, "tuples of windows or more")
        for spans in product(*close):
            if anchor := _solved(codes, [(first, last), *spans], tolerance, budget):
                anchors[anchor] = None
    kept = _best_chain(codes, list(anchors), epsilon, budget)
    bound = simple_bound(codes, budget)
    if not crowded and len(set(map(len, codes))) == 1:
        ratio = 2 + Fraction(epsilon) - 3 * p / (80 * m)
        bound = min(bound, n - math.ceil((n - len(kept)) / ratio))
    return Kept(np.array(kept, np.int64), bound)


def close_windows(
    window: Array, other: Array, tolerance: int, budget: Budget
) -> list[tuple[int, int]]:
    """The spans of `other` within the tolerance that could begin and end with a matched symbol."""
    budget.checkpoint()
    opens = np.flatnonzero(np.isin(other, window[: tolerance + 1])).tolist()
    closes = set((np.flatnonzero(np.isin(other, window[-tolerance - 1 :])) + 1).tolist())
    sizes = range(max(len(window) - tolerance, 1), len(window) + tolerance + 1)
    spans = [(start, start + size) for start in opens for size in sizes if start + size in closes]
    common = lcs_matrix([other[start:end] for start, end in spans], [window], threads=1)[:, 0]
    return [
        (start, end)
        for (start, end), length in zip(spans, common, strict=True)
        if max(end - start, len(window)) - length <= tolerance
    ]


def _disjoint_count(spans: list[tuple[int, int]]) -> int:
    count = reached = 0
    for start, end in sorted(spans, key=lambda span: span[1]):
        if start >= reached:
            count, reached = count + 1, end
    return count


def _solved(
    codes: Codes, spans: list[tuple[int, int]], tolerance: int, budget: Budget
) -> Anchor | None:
    """The anchor that an LCS of these spans gives, unless it deletes too much."""
    pieces = [sequence[start:end] for sequence, (start, end) in zip(codes, spans, strict=True)]
    positions = group_positions(pieces, budget) + np.array(spans)[:, :1]
    if positions.shape[1] < max(len(pieces[0]) - tolerance, 1):
        return None
    start = (spans[0][0], *positions[1:, 0].tolist())
    end = (spans[0][1], *(positions[1:, -1] + 1).tolist())
    return Anchor(start, end, tuple(positions[0].tolist()))


def _best_chain(codes: Codes, anchors: list[Anchor], epsilon: float, budget: Budget) -> Positions:
    """The reference's positions in the longest chain of anchors and of aligned gaps between."""
    origin, ends = (0,) * len(codes), tuple(map(len, codes))
    chains: dict[Positions, Positions] = {origin: ()}  # the best that ends at each point

    @cache
    def best_way_to(goal: Positions) -> Positions:
        """Nearest gaps go first. A gap is aligned only if its pairs' LCSs leave it a chance."""
        best: Positions = ()
        for point, chain in reversed(chains.items()):
            budget.checkpoint()
            room = min(end - start for start, end in zip(point, goal, strict=True))
            if room < 0 or len(chain) + room <= len(best):
                continue
            gap = [s[start:end] for s, start, end in zip(codes, point, goal, strict=True)]
            if all(len(chain) + lcs_length(gap[0], other) > len(best) for other in gap[1:]):
                filled = below_two(gap, 2, epsilon, budget).positions + point[0]
                best = max(best, chain + tuple(filled.tolist()), key=len)
        return best

    for anchor in [*anchors, Anchor(ends, ends, ())]:
        chain = best_way_to(anchor.start) + anchor.kept
        chains[anchor.end] = max(chains.get(anchor.end, ()), chain, key=len)
    return chains[ends]
