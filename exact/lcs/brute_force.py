"""Trying every subsequence: the reference that is obviously right."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from seqopt.runtime.budget import Budget


def longest_common(strings: Sequence[Sequence[Any]], budget: Budget) -> Iterator[tuple[Any, ...]]:
    """Each longest common subsequence once, by trying all subsequences of the shortest input."""
    shortest = min(strings, key=len)
    found: set[tuple[Any, ...]] = set()
    for length in range(len(shortest), -1, -1):
        for candidate in combinations(shortest, length):
            budget.checkpoint()
            if candidate not in found and all(_occurs_in(candidate, s) for s in strings):
                found.add(candidate)
                yield candidate
        if found:
            return


def _occurs_in(candidate: Sequence[Any], string: Sequence[Any]) -> bool:
    unread = iter(string)
    return all(symbol in unread for symbol in candidate)
