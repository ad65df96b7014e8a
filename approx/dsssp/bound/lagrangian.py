"""A Lagrangian bound, with a multiplier for each name and a subproblem for each pair of sequences.

With node cost λ, a node that k sequences pass costs at least the sum over their pairs of
(distance + 2λ/k) / (k - 1). A name is either in k - 1 such pairs, with weights that sum to 1, or
alone at its node, as all later names of its sequence then are. Relaxing "each name has weight 1"
with multipliers u shows that every tree has at least the error

    Σ u  +  Σ over the sequences, the least Σ (λ - u) of a suffix
         +  Σ over the pairs, the cheapest alignment of prefixes, with u taken off each distance.

Subgradient steps tune u on a narrow band around each pair's alignment. Only the value over all
cells, taken now and then, is a bound.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from seqopt.approx.dsssp.bound.pair_paths import (
    PRUNED,
    Band,
    Levels,
    Names,
    fill,
    trace,
    whole_pair,
)
from seqopt.exact.dsssp.pairs import with_median_prices
from seqopt.exact.dsssp.words import EMPTY, Encoded, distance_table
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import kernel
from seqopt.runtime.shutdown import call_native
from seqopt.runtime.threads import run_all

# Round choices for the tuning. Any multipliers give a valid bound.
WIDTH = 3  # of a band
ROWS_PAST_PARTING = 3
MOMENTUM = 0.8
FIRST_STEP, LAST_STEP = 0.05, 0.001  # in units of the node cost

ROUNDING = 1e-9  # far above the relative error of a sum of a few thousand doubles


class Bands(NamedTuple):
    """The bands of all pairs. Pair p has the rows from start[p] on."""

    ends: Array  # each pair's first, second and second_length
    start: Array
    low: Array
    distances: Array


class LagrangianBound:
    def __init__(self, encoded: Encoded, budget: Budget) -> None:
        self.encoded, self.budget, self.node_cost = encoded, budget, float(encoded.node_cost)
        self.sequences = encoded.sequences
        self.start = np.cumsum([0, *map(len, self.sequences)])
        self.pairs = [(s, t) for t in range(len(self.sequences)) for s in range(t)]
        self.levels = Levels.of(len(self.sequences), self.node_cost)
        self.paired = with_median_prices(encoded.words)
        words = np.concatenate(self.sequences)
        deletion = distance_table(self.paired, words, np.array([EMPTY]), budget)
        self.names = Names(np.full(len(deletion), self.node_cost / 2), deletion[:, 0].astype(float))
        began = self.budget.elapsed
        self.bands = self._bands()
        self.seconds_per_bound = self.budget.elapsed - began

    def bounds(self) -> Iterator[int]:
        """Lower bounds from the first two sequences, the first three, and so on.

        Fewer sequences can only have less error, so a pass that is cut short still gives a bound.
        """
        multipliers, of_pairs = self.names.multipliers, 0.0
        # A best alignment costs at most 0, so its terms are within this, whatever edits cost.
        scale = (abs(multipliers).sum() + self.node_cost * len(multipliers)) * len(self.sequences)
        alone = self._alone(np.zeros(len(multipliers)))
        for last in range(1, len(self.sequences)):
            new_pairs = range(math.comb(last, 2), math.comb(last + 1, 2))
            of_pairs += sum(self._for_pairs(self._least_costs, new_pairs))
            yield math.ceil(sum(alone[: last + 1]) + of_pairs - ROUNDING * scale)

    def tune(self, steps: int, seconds: float, first_step: float = FIRST_STEP) -> None:
        """Take shrinking subgradient steps, and keep the best multipliers."""
        multipliers, began = self.names.multipliers, self.budget.elapsed
        best, best_multipliers = -math.inf, multipliers.copy()
        direction = np.zeros(len(multipliers))
        for step in range(steps):
            if (done := max(step / steps, (self.budget.elapsed - began) / seconds)) >= 1:
                break
            self.budget.checkpoint()
            parts = self._for_pairs(self._in_bands)
            weights = np.sum([weights for _, weights in parts], axis=0)
            if (value := sum(self._alone(weights)) + sum(cost for cost, _ in parts)) > best:
                best, best_multipliers = value, multipliers.copy()
            direction = MOMENTUM * direction + (1 - MOMENTUM) * np.clip(1 - weights, -2, 2)
            length = self.node_cost * first_step * (LAST_STEP / first_step) ** done
            multipliers += length * direction
        multipliers[:] = best_multipliers

    def _alone(self, weights: Array) -> list[float]:
        """Each sequence's part of the first two sums. Names that are alone get a weight of 1."""
        parts = []
        for first, last in pairwise(self.start):
            multipliers = self.names.multipliers[first:last]
            suffixes = np.cumsum([0, *(self.node_cost - multipliers)[::-1]])
            weights[last - suffixes.argmin() : last] += 1
            parts.append(float(multipliers.sum() + suffixes.min()))
        return parts

    def _for_pairs(self, work: Callable[[Array], Any], pairs: range | None = None) -> list[Any]:
        """Split these pairs, or all, among the threads; return each one's result."""
        numbers = np.array(range(len(self.pairs)) if pairs is None else pairs)
        threads = self.budget.threads if self.start[-1] ** 2 > 1e7 else 1
        tasks = [partial(work, numbers[k::threads].copy()) for k in range(threads)]
        results = run_all(tasks, self.budget, threads)
        self.budget.checkpoint()  # the cost of a pair that was cut short is no bound
        return results

    def _whole(self, pair: int) -> Band:
        """The band that is a pair's whole table."""
        self.budget.checkpoint()
        s, t = self.pairs[pair]
        a, b, words = self.sequences[s], self.sequences[t], self.paired
        distances = np.zeros((len(a) + 1, len(b) + 1))
        if words.unit:
            texts = ([self.encoded.text[word] for word in sequence.tolist()] for sequence in (a, b))
            distances[1:, 1:] = call_native(cdist, *texts, scorer=Levenshtein.distance)
            distances *= words.unit
        else:
            own = words._replace(row=words.row.copy())  # threads must not share scratch
            distances[1:, 1:] = distance_table(own, a, b, self.budget)
        return Band(self.start[s], self.start[t], len(b), np.zeros(len(a) + 1, np.int64), distances)

    def _least_costs(self, pairs: Array) -> float:
        total, flag = 0.0, self.budget.flag
        for band in map(self._whole, pairs):
            table = np.empty((2, band.second_length + 1, len(self.levels.light)))
            total += whole_pair(band, self.names, self.levels, table, band.low.copy(), flag)[0]
        return total

    def _bands(self) -> Bands:
        """Narrow bands around the pairs' alignments under high multipliers."""
        eager = self.names._replace(
            multipliers=np.full(len(self.names.multipliers), self.node_cost)
        )

        def narrowed(pairs: Array) -> list[Band]:
            wholes = map(self._whole, pairs)
            return [
                _narrow_band(whole, eager, self.node_cost, self.budget.flag) for whole in wholes
            ]

        bands = [band for part in self._for_pairs(narrowed) for band in part]
        return Bands(
            np.array([band[:3] for band in bands]),
            np.cumsum([0, *(len(band.low) for band in bands)]),
            np.concatenate([band.low for band in bands]),
            np.concatenate([band.distances for band in bands]),
        )

    def _in_bands(self, pairs: Array) -> tuple[float, Array]:
        weights = np.zeros(len(self.names.multipliers))
        cost = _cost_in_bands(self.bands, pairs, self.names, self.levels, weights, self.budget.flag)
        return cost, weights


def _narrow_band(whole: Band, eager: Names, node_cost: float, flag: Array) -> Band:
    n, m = len(whole.low) - 1, whole.second_length
    path, table = np.zeros(n + 1, np.int64), np.empty((n + 1, m + 1, 1))
    last = whole_pair(whole, eager, Levels.of(2, node_cost / 2), table, path, flag)[1]
    path[last:] = path[last] + np.arange(n + 1 - last)
    low = np.clip(path[: last + 1 + ROWS_PAST_PARTING] - WIDTH // 2, 0, m)
    places = np.minimum(low[:, None] + np.arange(WIDTH), m)
    distances = np.take_along_axis(whole.distances[: len(low)], places, axis=1)
    return whole._replace(low=low, distances=distances)


@kernel
def _cost_in_bands(
    bands: Bands, pairs: Array, names: Names, levels: Levels, weights: Array, flag: Array
) -> float:
    """The sum of these pairs' least costs. It adds each name's weight to `weights`."""
    rows = 0
    for p in pairs:
        rows = max(rows, bands.start[p + 1] - bands.start[p])
    table, total = np.empty((rows + 1, WIDTH, len(levels.light))), 0.0
    gain, path = np.full(rows, PRUNED), np.empty(rows, np.int64)
    for p in pairs:
        own = slice(bands.start[p], bands.start[p + 1])
        ends = bands.ends[p]
        band = Band(ends[0], ends[1], ends[2], bands.low[own], bands.distances[own])
        cost, i, c = fill(band, names, levels, gain, table, flag)
        trace(band, names, levels, table, i, c, weights, path)
        total += cost
    return total
