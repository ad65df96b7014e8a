"""A Lagrangian bound: each name has a share, and each pair of sequences is solved alone.

A node that k sequences pass costs at least the sum over their pairs of (distance + 2λ/k) / (k - 1).
A name is either in k - 1 such pairs, with weights that sum to 1, or it is alone, and so are all the
later names of its sequence. So for any shares u, every tree has at least the error

    Σ u  +  Σ over the sequences, the least Σ (λ - u) of a suffix
         +  Σ over the pairs, the least cost of staying together, with u taken off each distance.

The shares are tuned on a narrow band around each pair's alignment. Only the sum over all cells,
taken now and then, is a bound.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from seqopt.approx.dsssp.bound.pair_paths import DEAD, Band, Levels, Names, fill, trace, whole_pair
from seqopt.exact.dsssp.pairs import between
from seqopt.exact.dsssp.words import EMPTY, Lexicon, distance_table
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.jit import kernel
from seqopt.runtime.threads import run_all

WIDTH = 3
ROWS_PAST_PARTING = 3
ROUNDING = 1e-9  # far above the relative error of these sums of doubles
MOMENTUM = 0.8
FIRST_STEP, LAST_STEP = 0.05, 0.001  # in units of the node cost


class Bands(NamedTuple):
    """Pair p has the rows from start[p] on of `low` and `distances`."""

    ends: Array  # each pair's first, second and second_length
    start: Array
    low: Array
    distances: Array


class Shares:
    def __init__(self, lexicon: Lexicon, budget: Budget) -> None:
        self.lexicon, self.budget, self.node_cost = lexicon, budget, float(lexicon.node_cost)
        self.sequences = lexicon.sequences
        self.start = np.cumsum([0, *map(len, self.sequences)])
        self.pairs = [(s, t) for t in range(len(self.sequences)) for s in range(t)]
        self.levels, self.paired = (
            Levels.of(len(self.sequences), self.node_cost),
            between(lexicon.words),
        )
        words = np.concatenate(self.sequences)
        erased = distance_table(self.paired, words, np.array([EMPTY]), budget)
        self.names = Names(np.full(len(erased), self.node_cost / 2), erased[:, 0].astype(float))
        began = self.budget.elapsed
        self.bands = self._bands()
        self.seconds_per_bound = self.budget.elapsed - began

    def bounds(self) -> Iterator[int]:
        """Over all cells, for the first two sequences, the first three, and so on.

        Fewer sequences can only have less error, so a pass that is cut short still gives a bound.
        """
        shares, together = self.names.shares, 0.0
        scale = (abs(shares).sum() + self.node_cost * len(shares)) * len(self.sequences)
        alone = self._alone(np.zeros(len(shares)))
        for last in range(1, len(self.sequences)):
            new_pairs = range(math.comb(last, 2), math.comb(last + 1, 2))
            together += sum(self._for_pairs(self._least_costs, new_pairs))
            yield math.ceil(sum(alone[: last + 1]) + together - ROUNDING * scale)

    def tune(self, steps: int, seconds: float, first_step: float = FIRST_STEP) -> None:
        """Subgradient steps that shrink, faster if time is short. The best shares stay."""
        shares, began = self.names.shares, self.budget.elapsed
        best, best_shares, direction = -math.inf, shares.copy(), np.zeros(len(shares))
        for step in range(steps):
            if (done := max(step / steps, (self.budget.elapsed - began) / seconds)) >= 1:
                break
            self.budget.checkpoint()
            parts = self._for_pairs(self._in_bands)
            weights = np.sum([weights for _, weights in parts], axis=0)
            if (value := sum(self._alone(weights)) + sum(cost for cost, _ in parts)) > best:
                best, best_shares = value, shares.copy()
            direction = MOMENTUM * direction + (1 - MOMENTUM) * np.clip(1 - weights, -2, 2)
            shares += self.node_cost * first_step * (LAST_STEP / first_step) ** done * direction
        shares[:] = best_shares

    def _alone(self, weights: Array) -> list[float]:
        """Each sequence's part of the first two sums. Names that are alone get a weight of 1."""
        parts = []
        for first, last in pairwise(self.start):
            shares = self.names.shares[first:last]
            suffixes = np.cumsum([0, *(self.node_cost - shares)[::-1]])
            weights[last - suffixes.argmin() : last] += 1
            parts.append(float(shares.sum() + suffixes.min()))
        return parts

    def _for_pairs(self, work: Callable[[Array], Any], pairs: range | None = None) -> list[Any]:
        """Each thread takes every so-manyth of these pairs, or of all."""
        numbers = np.array(range(len(self.pairs)) if pairs is None else pairs)
        threads = self.budget.threads if self.start[-1] ** 2 > 1e7 else 1
        tasks = [partial(work, numbers[k::threads].copy()) for k in range(threads)]
        results = run_all(tasks, self.budget, threads)
        self.budget.checkpoint()  # the cost of a pair that was cut short is no bound
        return results

    def _whole(self, pair: int) -> Band:
        self.budget.checkpoint()
        s, t = self.pairs[pair]
        a, b, words = self.sequences[s], self.sequences[t], self.paired
        distances = np.zeros((len(a) + 1, len(b) + 1))
        if words.unit:
            texts = ([self.lexicon.text[word] for word in sequence.tolist()] for sequence in (a, b))
            distances[1:, 1:] = cdist(*texts, scorer=Levenshtein.distance)
            distances *= words.unit
        else:
            distances[1:, 1:] = distance_table(
                words._replace(row=words.row.copy()), a, b, self.budget
            )
        return Band(self.start[s], self.start[t], len(b), np.zeros(len(a) + 1, np.int64), distances)

    def _least_costs(self, pairs: Array) -> float:
        total, flag = 0.0, self.budget.flag
        for band in map(self._whole, pairs):
            table = np.empty((2, band.second_length + 1, len(self.levels.light)))
            total += whole_pair(band, self.names, self.levels, table, band.low.copy(), flag)[0]
        return total

    def _bands(self) -> Bands:
        """Around the alignment that each pair would choose if all merging were a gain."""
        eager = self.names._replace(shares=np.full(len(self.names.shares), self.node_cost))

        def narrowed(pairs: Array) -> list[Band]:
            wholes = map(self._whole, pairs)
            return [_narrowed(whole, eager, self.node_cost, self.budget.flag) for whole in wholes]

        bands = [band for part in self._for_pairs(narrowed) for band in part]
        return Bands(
            np.array([band[:3] for band in bands]),
            np.cumsum([0, *(len(band.low) for band in bands)]),
            np.concatenate([band.low for band in bands]),
            np.concatenate([band.distances for band in bands]),
        )

    def _in_bands(self, pairs: Array) -> tuple[float, Array]:
        weights = np.zeros(len(self.names.shares))
        cost = _cost_in_bands(self.bands, pairs, self.names, self.levels, weights, self.budget.flag)
        return cost, weights


def _narrowed(whole: Band, eager: Names, node_cost: float, flag: Array) -> Band:
    n, m = len(whole.low) - 1, whole.second_length
    path, table = np.zeros(n + 1, np.int64), np.empty((n + 1, m + 1, 1))
    last = whole_pair(whole, eager, Levels.of(2, node_cost / 2), table, path, flag)[1]
    path[last:] = path[last] + np.arange(n + 1 - last)
    low = np.clip(path[: last + 1 + ROWS_PAST_PARTING] - WIDTH // 2, 0, m)
    places = np.minimum(low[:, None] + np.arange(WIDTH), m)
    return whole._replace(
        low=low, distances=np.take_along_axis(whole.distances[: len(low)], places, axis=1)
    )


@kernel
def _cost_in_bands(
    bands: Bands, pairs: Array, names: Names, levels: Levels, weights: Array, flag: Array
) -> float:
    """The sum of these pairs' least costs. Each name's weight on the cheapest ways is added up."""
    rows = 0
    for p in pairs:
        rows = max(rows, bands.start[p + 1] - bands.start[p])
    table, total = np.empty((rows + 1, WIDTH, len(levels.light))), 0.0
    gain, path = np.full(rows, DEAD), np.empty(rows, np.int64)
    for p in pairs:
        own = slice(bands.start[p], bands.start[p + 1])
        band = Band(
            bands.ends[p, 0],
            bands.ends[p, 1],
            bands.ends[p, 2],
            bands.low[own],
            bands.distances[own],
        )
        cost, i, c = fill(band, names, levels, gain, table, flag)
        trace(band, names, levels, table, i, c, weights, path)
        total += cost
    return total
