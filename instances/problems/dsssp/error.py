"""The checker's own edit distances. No solver uses them."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain
from typing import Any

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cpdist

from seqopt.instances.problems.dsssp.costs import EditCosts
from seqopt.instances.values.codes import Array
from seqopt.runtime.shutdown import call_native

BATCH = 128  # names in one call of RapidFuzz; round, and only to limit memory
Distances = Callable[[list[str], list[str]], Array]


def distances_under(costs: EditCosts | None) -> Distances:
    """A function that gives the edit distance of each name to the label beside it."""
    if costs is None:
        return lambda names, labels: call_native(
            cpdist, names, labels, scorer=Levenshtein.distance, dtype=np.int64
        )
    price = cache(costs.of)

    @cache
    def distance(name: str, label: str) -> Any:
        if name == label:
            return 0
        row = [0]
        for new in label:
            row.append(row[-1] + price("", new))
        for old in name:
            above, row = row, [row[0] + price(old, "")]
            for j, new in enumerate(label):
                options = above[j] + price(old, new), above[j + 1] + price(old, "")
                row.append(min(*options, row[j] + price("", new)))
        return row[-1]

    return lambda names, labels: np.array(list(map(distance, names, labels)), object)


def asymmetric_distance(names: list[str], labels: list[str], distances: Distances) -> Any:
    """The cheapest way to give each name a label, in order, and to insert the labels left over.

    It is infinite if there are more names than labels.
    """
    spare = len(labels) - len(names)
    if spare < 0:
        return math.inf
    inserting = distances([""] * len(labels), labels).tolist()
    # best[k]: the names so far are placed, and k labels were inserted.
    best = [0]
    for k in range(spare):
        best.append(best[-1] + inserting[k])
    for i, matching in enumerate(_distances_in_reach(names, labels, distances)):
        best[0] += matching[0]
        for k in range(1, spare + 1):
            best[k] = min(best[k] + matching[k], best[k - 1] + inserting[i + k])
    return best[-1]


def _distances_in_reach(names: list[str], labels: list[str], distances: Distances) -> Iterator[Any]:
    """For each name i, its distances to label i and to as many later ones as there are to spare."""
    reach = len(labels) - len(names) + 1
    for first in range(0, len(names), BATCH):
        batch = range(first, min(first + BATCH, len(names)))
        repeated = list(chain.from_iterable([names[i]] * reach for i in batch))
        beside = list(chain.from_iterable(labels[i : i + reach] for i in batch))
        yield from distances(repeated, beside).reshape(-1, reach).tolist()
