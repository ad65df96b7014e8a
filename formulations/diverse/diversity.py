"""What the formulations share: K strings given by their slots, kept distinct and diverse.

A slot is a symbol at a position, and z[k, s] = 1 if string k uses slot s.
"""

import numpy as np

from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import Model
from seqopt.formulations.lcs.matches import expand_ranges
from seqopt.instances.problems.diverse.question import Diverse
from seqopt.instances.values.codes import Array


def require_diversity(model: Model, instance: Diverse, z: Linear, slot_start: Array) -> None:
    """Add the objective and the ordering. Position d's slots begin at slot_start[d]."""
    layers = len(slot_start) - 1
    position, slot = expand_ranges(slot_start[:-1], slot_start[1:])
    require_increasing(model, z, position, slot - slot_start[position], layers)
    total = sum_of_distances(model, z.sum(axis=0), instance.k, layers)
    if instance.measure == "sum" or instance.k == 1:
        aim_at(model, instance, total)
        return
    first, second = np.triu_indices(instance.k, 1)
    least = model.integers("least", (), 0, layers)
    only_first = model.continuous("only", (len(first), len(slot)), 0, 1, implied_integer=True)
    model.require("first_has", only_first <= z[first])
    model.require("second_has_not", only_first <= 1 - z[second])
    model.require("least_of_pairs", least <= only_first.sum(axis=1))
    model.require("least_of_sum", instance.pairs * least <= total)
    aim_at(model, instance, least)


def sum_of_distances(model: Model, users: Linear, k: int, layers: int) -> Linear:
    """The sum layers · C(K, 2) - Σ C(users, 2), with C(n, 2) linearised by its chords."""
    pairs = k * (k - 1) // 2
    agreeing = model.continuous("agreeing", users.shape, 0, pairs, implied_integer=True)
    n = np.arange(1, k)[:, None]
    model.require("chords", agreeing >= n * users - n * (n + 1) // 2)
    return layers * pairs - agreeing.sum()


def require_increasing(model: Model, z: Linear, position: Array, rank: Array, layers: int) -> None:
    """Order the strings lexicographically, which breaks symmetry and bars repeats.

    tied[k, d] says that strings k and k + 1 have not yet been ordered before position d.
    """
    k = len(z)
    letter = sum_rows_by(z * rank, position, layers)
    rise = letter[1:] - letter[:-1]
    widest = np.bincount(position, minlength=layers) - 1
    tied = model.binaries("tied", (k - 1, layers + 1))
    model.require("tied_at_first", tied[:, 0] == 1)
    model.require("ordered_at_last", tied[:, -1] == 0)
    model.require("stay_ordered", tied[:, 1:] <= tied[:, :-1])
    untied = 1 - tied[:, :-1]
    model.require("rise", rise >= tied[:, :-1] - tied[:, 1:] - widest * untied)
    model.require("tie", rise <= widest * (1 - tied[:, 1:]))


def sum_rows_by(x: Linear, groups: Array, count: int) -> Linear:
    """For each row of x, the sums over `count` groups of its columns."""
    rows = np.arange(len(x))[:, None]
    return x.sum_by(rows * count + groups, len(x) * count).reshape(len(x), count)


def aim_at(model: Model, instance: Diverse, diversity: Linear) -> None:
    """Maximise the diversity, or only require that it reaches the threshold."""
    if instance.threshold is None:
        model.maximize(diversity)
    else:
        model.require("threshold", diversity >= instance.threshold)


def diversity_nonzeros(instance: Diverse, terms: int, slots: int) -> int:
    """About how many nonzeros these rows have, if a string's z has `terms` terms."""
    pairwise = instance.pairs * (2 * terms + 3 * slots) if instance.measure == "min" else 0
    return instance.k * (instance.k + 4) * terms + pairwise
