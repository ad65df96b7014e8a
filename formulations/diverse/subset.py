"""Choosing K of the listed strings: y[s] binary, Σ y = K.

Max-Sum counts the chosen strings in each slot. Max-Min has a binary reach[t] for each distance
d[t] that occurs, meaning "the least distance is at least d[t]":

    maximise    Σ (d[t] - d[t - 1]) reach[t]
    subject to  reach[t + 1] <= reach[t]
                y[a] + y[b] + reach[t + 1] <= 2     for strings a and b at distance d[t]
"""

import numpy as np

from seqopt.formulations.core.formulation import Formulation, nonzeros
from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.core.numbering import numbered
from seqopt.formulations.diverse.diversity import aim_at, sum_of_distances
from seqopt.instances.problems.diverse.of_set import DiverseSet
from seqopt.instances.problems.diverse.question import DiverseSolution
from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import UnsupportedError


def build(instance: DiverseSet) -> Formulated:
    strings = list({tuple(string): string for string in instance.strings or ()}.values())
    codes, alphabet = numbered(strings)
    letters = np.array(codes, np.int64).reshape(len(strings), len(codes[0]) if codes else 0)

    model = Model()
    y = model.binaries("y", len(strings))
    model.require("choose_k", y.sum() == instance.k)
    if instance.measure == "sum" or instance.k == 1:
        layers = letters.shape[1]
        slots, slot = np.unique(letters + np.arange(layers) * len(alphabet), return_inverse=True)
        users = (y[:, None] * np.ones(layers)).sum_by(slot.reshape(letters.shape), len(slots))
        aim_at(model, instance, sum_of_distances(model, users, instance.k, layers))
    else:
        _require_least_distance(model, instance, y, letters)

    def encode(solution: DiverseSolution) -> list[tuple[Linear, Array]]:
        chosen = {tuple(string) for string in solution.strings}
        return [(y, np.array([tuple(string) in chosen for string in strings]))]

    def decode(values: Array) -> object:
        return [strings[s] for s in np.flatnonzero(y.value(values) > 0.5)]

    return Formulated(model, decode, encode)


def _require_least_distance(model: Model, instance: DiverseSet, y: Linear, letters: Array) -> None:
    a, b = np.triu_indices(len(letters), 1)
    matrix = np.array([(letters != row).sum(axis=1) for row in letters]).reshape(len(y), len(y))
    if instance.threshold is not None:
        close = matrix[a, b] < instance.threshold
        model.require("too_close", y[a[close]] + y[b[close]] <= 1)
        return
    levels, level = np.unique(matrix[a, b], return_inverse=True)
    reach = model.binaries("reach", len(levels))
    capped = level + 1 < len(levels)
    model.require("in_order", reach[1:] <= reach[:-1])
    model.require("too_close", y[a[capped]] + y[b[capped]] + reach[level[capped] + 1] <= 2)
    model.maximize((np.diff(levels, prepend=0) * reach).sum())


def estimate(instance: DiverseSet) -> int:
    if instance.strings is None:
        raise UnsupportedError("takes a list of strings, not a graph")
    if instance.measure == "sum":
        return 2 * instance.k * sum(map(len, instance.strings))
    return 3 * len(instance.strings) ** 2 // 2


SUBSET = Formulation(
    "subset", "a binary per listed string", build, nonzeros(estimate), reach=12_000
)
