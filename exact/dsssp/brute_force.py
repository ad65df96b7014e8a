"""The reference method: try every labelled tree. It shares nothing with the DP."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations, product
from typing import Any

from seqopt.exact.dsssp.brute_labels import edit_distance
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.runtime.budget import Budget


def tree_count(names: int, labels: int) -> int:
    """The labelled trees with a node for each name, which is the most that can be useful."""
    return math.comb(2 * names, names) // (names + 1) * labels**names


def best_of_all_trees(instance: DSSSP, labels: list[str], budget: Budget) -> SummaryTree:
    edit = edit_distance(instance)

    @cache
    def fit(s: int, path: tuple[str, ...]) -> Any:
        names = instance.sequences[s]
        least = math.inf
        for depths in combinations(range(len(path)), len(names)):
            at = dict(zip(depths, names, strict=True))
            least = min(least, sum(edit(at.get(d, ""), label) for d, label in enumerate(path)))
        return least

    best, answer, sequences = math.inf, None, range(len(instance.sequences))
    for size in range(instance.extent + 1):
        for parent, label in product(_shapes(size), product(labels, repeat=size)):
            if instance.node_cost * size >= best:
                break
            budget.checkpoint()
            paths: dict[int, tuple[str, ...]] = {ROOT: ()}
            for node in range(size):
                paths[node] = (*paths[parent[node]], label[node])
            ends = [min((fit(s, p), v) for v, p in paths.items()) for s in sequences]
            if (error := instance.node_cost * size + sum(cost for cost, _ in ends)) < best:
                best, answer = error, (list(parent), list(label), [node for _, node in ends])
    assert answer is not None
    return SummaryTree(parent=answer[0], label=answer[1], end=answer[2])


def _shapes(size: int) -> Iterator[tuple[int, ...]]:
    """Each ordered tree of this size, as its nodes' parents in breadth-first order."""
    if size == 0:
        yield ()
        return
    for smaller in _shapes(size - 1):
        yield from ((*smaller, parent) for parent in range(max(smaller, default=ROOT), size - 1))
