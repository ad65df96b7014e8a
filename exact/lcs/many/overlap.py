"""Alignments whose deletions overlap a given set most, or least (Das and Saha, 2.1 and 2.2).

The first sequence is read position by position. A state is a length, a count of kept positions
that are in the set, and the leftmost place reached in each other sequence. Only states that no
other beats in all of these are kept.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from seqopt.exact.lcs.many.dominant import MOST_COORDINATES, undominated
from seqopt.exact.lcs.many.tables import Tables, make_tables
from seqopt.instances.problems.lcs import LCS, LCSSolution, leftmost_positions
from seqopt.instances.values.codes import Array, encode
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError
from seqopt.runtime.limits import refuse_past_fixed
from seqopt.runtime.supervisor import interruptibly

LENGTH, WEIGHT = 0, -1


def overlap_alignment(
    strings: Iterable[Any], positions: Iterable[int], max_deletions: int, *, most: bool = True
) -> LCSSolution | None:
    """A common subsequence whose deletions from the first sequence overlap `positions` most.

    With most=False, least. It deletes at most `max_deletions` symbols of the first sequence; if
    none does, the answer is None. It takes O(n^(m + 1)) states at worst.

    >>> overlap_alignment(["ABAC", "BACA"], [0], 2, most=False).positions[0][0]
    0
    """
    instance, budget = LCS(strings), Budget()
    first, marked = instance.strings[0], sorted(set(positions))
    if marked and not 0 <= marked[0] <= marked[-1] < len(first):
        raise InputError(f"positions must lie in the first sequence, from 0 to {len(first) - 1}")
    codes, _ = encode(instance.strings)
    weights = np.isin(np.arange(len(first)), marked) * (-1 if most else 1)
    goal = len(first) - max_deletions
    kept = interruptibly(
        lambda: heaviest(codes[0], make_tables(codes, budget), weights, goal, budget), budget
    )
    if kept is None:
        return None
    word = [first[i] for i in kept]
    return instance.solution_at(
        [kept, *(leftmost_positions(word, s, 0) for s in instance.strings[1:])]
    )


def heaviest(
    first: Array, tables: Tables, weights: Array, goal: int, budget: Budget
) -> Array | None:
    """The positions in `first` of the heaviest common subsequence of at least `goal` symbols."""
    # Length and weight are negated, so that less is better in every column.
    states = np.zeros((1, len(tables.lengths) + 1), np.int32)
    trail, history, held = np.array([-1]), [np.empty((0, 2), np.int64)], 0
    for i in np.flatnonzero(np.isin(first, tables.symbols)).tolist():
        symbol = np.searchsorted(tables.symbols, first[i])
        others = np.arange(1, len(tables.lengths))
        longer = states.copy()
        longer[:, 1:-1] = tables.jump[others, states[:, 1:-1], symbol]
        longer[:, [LENGTH, WEIGHT]] -= np.array([1, weights[i]], np.int32)
        fits = np.flatnonzero((longer[:, 1:-1] > 0).all(axis=1))
        both = np.vstack([states, longer[fits]])
        order = np.flatnonzero(_upper_bounds(tables, i + 1, both) - both[:, LENGTH] >= goal)
        order = order[np.argsort(both[order].sum(axis=1), kind="stable")]
        order = order[undominated(both[order], budget.flag)]
        budget.checkpoint()
        new = order >= len(states)
        trail = np.append(trail, trail[fits])[order]
        history.append(np.stack([trail[new], np.full(new.sum(), i)], axis=1))
        trail[new] = held + np.arange(new.sum())
        states, held = both[order], held + new.sum()
        refuse_past_fixed(2 * held + states.size, MOST_COORDINATES, "coordinates or more")
    long_enough = np.flatnonzero(-states[:, LENGTH] >= goal)
    if not len(long_enough):
        return None
    steps, kept = np.vstack(history), []
    at = trail[long_enough[np.lexsort(states[long_enough][:, [LENGTH, WEIGHT]].T)[0]]]
    while at >= 0:
        at, position = steps[at]
        kept.append(position)
    return np.array(kept[::-1], np.int64)


def _upper_bounds(tables: Tables, spent: int, states: Array) -> Array:
    points = np.column_stack([np.full(len(states), spent), states[:, 1:-1]])
    bound = (tables.lengths - points).min(axis=1)
    for (p, q), table in zip(tables.pairs, tables.suffix, strict=True):
        bound = np.minimum(bound, table[points[:, p], points[:, q]])
    return bound
