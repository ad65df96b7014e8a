"""Approximations that solve groups of sequences exactly and combine the answers (Das and Saha).

All count deletions in one reference sequence, codes[0], which is in every group. The paper takes
equal lengths, but its proofs use only the reference's, so they hold with the shortest as reference.
"""

import math
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

import numpy as np

from seqopt.exact.lcs.many.groups import group_positions
from seqopt.exact.lcs.many.overlap import heaviest
from seqopt.exact.lcs.many.tables import make_tables
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

Codes = list[Array]


class Kept(NamedTuple):
    """Positions of the reference that spell a common subsequence, and a bound on any."""

    positions: Array
    bound: int


def split(codes: Codes, count: int) -> list[Codes]:
    """At most `count` groups of like size, each led by the reference."""
    parts = np.array_split(np.arange(1, len(codes)), min(count, len(codes) - 1))
    return [[codes[0], *(codes[k] for k in part)] for part in parts]


def triangle(codes: Codes, groups: int, budget: Budget) -> Kept:
    """Keep what every group keeps: at most `groups` times the least number of deletions."""
    return _intersection([_exactly(group, budget) for group in split(codes, groups)])


def below_two(codes: Codes, groups: int, epsilon: float, budget: Budget) -> Kept:
    """A subsequence that deletes, per pair of groups, within 2 - 3θ/16 + ε of the least θn."""
    parts = split(codes, groups)
    pairs = zip(parts[::2], parts[1::2], strict=False)
    answers = [_large_align(first, second, epsilon, budget) for first, second in pairs]
    if len(parts) % 2:
        answers.append(_exactly(parts[-1], budget))
    return _intersection(answers)


def peel(codes: Codes, epsilon: float, budget: Budget) -> Kept:
    """A common subsequence with at least λ/(2 + ε) of the LCS length λn.

    Disjoint LCSs of the first half are peeled off the reference, and each is solved against the
    second half. An optimum has at most that answer inside each of them, and outside them at most
    the next one's length. That bound always ends up certifying the guarantee.
    """
    reference, half = codes[0], (len(codes) + 1) // 2
    left, best, inside, bound = np.arange(len(reference)), np.empty(0, np.int64), 0, len(reference)
    while True:
        peeled = left[group_positions([reference[left], *codes[1:half]], budget)[0]]
        bound = min(bound, inside + len(peeled))
        kept = peeled[group_positions([reference[peeled], *codes[half:]], budget)[0]]
        best, inside = max(best, kept, key=len), inside + len(kept)
        left = np.setdiff1d(left, peeled)
        if not len(peeled) or len(best) * (2 + epsilon) * len(reference) >= bound**2:
            return Kept(best, bound)


def _exactly(group: Codes, budget: Budget) -> Kept:
    positions = group_positions(group, budget)[0]
    return Kept(positions, len(positions))


def _intersection(answers: list[Kept]) -> Kept:
    positions, bounds = zip(*answers, strict=True)
    return Kept(reduce(np.intersect1d, positions), min(bounds))


def _large_align(first: Codes, second: Codes, epsilon: float, budget: Budget) -> Kept:
    """Align two groups, allowing ever more deletions. Each failure proves that more are needed."""
    n, leader = len(first[0]), _exactly(first, budget)
    best, bound = _intersection([leader, _exactly(second, budget)])
    tables, allowed = make_tables(second, budget), n - bound
    while len(best) < bound:
        for kept in cover(first, leader.positions, allowed, budget):
            # To share most deletions is to keep least of what the first group deletes. Keeping
            # most of what it keeps is at least as good, since that is what counts in the end.
            weights = np.isin(np.arange(n), kept).astype(int)
            answer = heaviest(first[0], tables, weights, n - allowed, budget)
            assert answer is not None
            best = max(best, np.intersect1d(kept, answer), key=len)
        if n - len(best) <= (2 - Fraction(3 * allowed, 16 * n)) * allowed:
            break
        bound = n - allowed - 1
        allowed = min(max(allowed + 1, math.floor((allowed + 1) * (1 + epsilon / 2))), n)
    return Kept(best, bound)


def cover(group: Codes, optimum: Array, allowed: int, budget: Budget) -> list[Array]:
    """A few alignments of the group, each with at most `allowed` = θn deletions.

    Either the first has at most 3θn/4 deletions, or every alignment with at most θn shares
    3θ²n/16 deletions with one of them. Each next one shares least with those before.
    """
    n, found = len(group[0]), [optimum]
    if 4 * (n - len(optimum)) <= 3 * allowed:
        return found
    tables, deleted = make_tables(group, budget), np.zeros(n, np.bool_)
    while True:
        deleted |= ~np.isin(np.arange(n), found[-1])
        farthest = heaviest(group[0], tables, deleted.astype(int), n - allowed, budget)
        assert farthest is not None
        if 16 * n * (deleted.sum() - deleted[farthest].sum()) >= 3 * allowed**2 * len(found):
            return found
        found.append(farthest)
