"""Diverse LCSs of two strings straight from their match pairs, with no graph and no DP.

    x[k, t, p] binary       symbol t of string k is match p
    Σ_p x[k, t, p] = used[t]
    symbol t + 1 lies after symbol t, in both inputs

The length Σ used is not known beforehand. Duality pins it: if potentials w do not fall along the
grid and rise by 1 across each match, no common subsequence is longer than w[n, m]. So

    Σ used = w[n, m]

holds only for longest ones. Unused ranks share a blank symbol, which adds no distance.
"""

import numpy as np

from seqopt.formulations.core.formulation import Formulation, nonzeros
from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.core.numbering import numbered
from seqopt.formulations.diverse.diversity import diversity_nonzeros, require_diversity, sum_rows_by
from seqopt.formulations.lcs.matches import Matches, expand_ranges, match_count
from seqopt.formulations.lcs.ranks import require_in_order
from seqopt.instances.problems.diverse.of_lcs import DiverseLCS
from seqopt.instances.values.codes import Array
from seqopt.instances.values.sequences import spell


def build(instance: DiverseLCS) -> Formulated:
    matches, k, a = Matches.of(instance), instance.k, instance.strings[0]
    ranks = min(len(set(matches.i)), len(set(matches.j)))
    p, t = expand_ranges(0 * matches.i, np.minimum(np.minimum(matches.i, matches.j) + 1, ranks))
    (letter,), alphabet = numbered([[a[i] for i in matches.i]])

    model = Model()
    x = model.binaries("x", (k, len(p)))
    used = model.binaries("used", ranks)
    model.require("blanks_last", used[1:] <= used[:-1])

    def grid(column: Array, columns: int) -> Linear:
        """x summed into [k, t, column]."""
        return sum_rows_by(x, t * columns + column, ranks * columns).reshape(k, ranks, columns)

    model.require("one_match", grid(0 * p, 1)[:, :, 0] == used)
    require_in_order(model, "before_a", grid(matches.i[p], matches.shape[0]))
    require_in_order(model, "before_b", grid(matches.j[p], matches.shape[1]))
    model.require("longest", used.sum() == _length_bound(model, matches, ranks))
    symbols = len(alphabet) + 1
    z = grid(letter[p], symbols) + (1 - used)[:, None] * (np.arange(symbols) == len(alphabet))
    slot_start = np.arange(ranks + 1) * symbols
    require_diversity(model, instance, z.reshape(k, ranks * symbols), slot_start)

    def decode(values: Array) -> object:
        return [spell((a[i] for i in matches.i[p[row > 0.5]]), a) for row in x.value(values)]

    return Formulated(model, decode)


def _length_bound(model: Model, matches: Matches, most: int) -> Linear:
    n, m = matches.shape
    w = model.continuous("w", (n + 1, m + 1), 0, most, implied_integer=True)
    model.require("down", w[1:] >= w[:-1])
    model.require("across", w[:, 1:] >= w[:, :-1])
    model.require("match", w[matches.i + 1, matches.j + 1] >= w[matches.i, matches.j] + 1)
    return w[n, m]


def estimate(instance: DiverseLCS) -> int:
    matches = match_count(instance)
    n, m = sorted(map(len, instance.strings))
    slots = n * (len(set(instance.strings[0])) + 1)
    ordering = 5 * (instance.k + 1) * n * (n + m)
    return ordering + diversity_nonzeros(instance, matches * n // 2, slots)


MATCH_PAIR = Formulation(
    "match-pair",
    "a binary per string, rank and match; no graph",
    build,
    nonzeros(estimate),
    reach=20_000,
)
