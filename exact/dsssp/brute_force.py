"""Trying every labelled tree: the reference. It shares nothing with the DP."""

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
    """There is a Catalan number of shapes; a useful tree has at most a node for each name."""
    return math.comb(2 * names, names) // (names + 1) * labels**names


def best_of_all_trees(instance: DSSSP, labels: list[str], budget: Budget) -> SummaryTree:
    edit = edit_distance(instance)

    @cache
    def fit(s: int, path: tuple[str, ...]) -> Any:
        names = instance.sequences[s]
        placings = (
            dict(zip(c, names, strict=True)) for c in combinations(range(len(path)), len(names))
        )
        totals = (
            sum(edit(at.get(d, ""), label) for d, label in enumerate(path)) for at in placings
        )
        return min(totals, default=math.inf)

    best, answer = math.inf, None
    for size in range(sum(map(len, instance.sequences)) + 1):
        for parent, label in product(_shapes(size), product(labels, repeat=size)):
            if instance.node_cost * size >= best:
                break
            budget.checkpoint()
            paths: dict[int, tuple[str, ...]] = {ROOT: ()}
            for node in range(size):
                paths[node] = (*paths[parent[node]], label[node])
            ends = [
                min((fit(s, p), v) for v, p in paths.items())
                for s in range(len(instance.sequences))
            ]
            if (error := instance.node_cost * size + sum(cost for cost, _ in ends)) < best:
                best, answer = error, (list(parent), list(label), [node for _, node in ends])
    assert answer is not None
    return SummaryTree(parent=answer[0], label=answer[1], end=answer[2])


def _shapes(size: int) -> Iterator[tuple[int, ...]]:
    """Parents in breadth-first order, which never decrease."""
    if size == 0:
        yield ()
        return
    for smaller in _shapes(size - 1):
        yield from ((*smaller, parent) for parent in range(max(smaller, default=ROOT), size - 1))
