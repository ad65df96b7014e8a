"""Trying every set of vertices: the reference."""

from itertools import combinations
from typing import Any

from seqopt.runtime.budget import Budget


def largest_clique(vertices: list[Any], edges: list[Any], budget: Budget) -> tuple[Any, ...]:
    joined = {*edges, *((v, u) for u, v in edges)}
    for size in range(len(vertices), 0, -1):
        for choice in combinations(vertices, size):
            budget.checkpoint()
            if joined.issuperset(combinations(choice, 2)):
                return choice
    return ()
