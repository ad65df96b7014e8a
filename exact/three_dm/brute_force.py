"""Trying every choice of n triples: the reference."""

from itertools import combinations
from typing import Any

from seqopt.runtime.budget import Budget


def perfect_matching(triples: list[Any], sets: list[list[Any]], budget: Budget) -> Any:
    """Some perfect matching, or None."""
    if len({len(names) for names in sets}) == 1:
        for choice in combinations(triples, len(sets[0])):
            budget.checkpoint()
            if all({triple[side] for triple in choice} == set(sets[side]) for side in range(3)):
                return choice
    return None
