"""Trying every subsequence: the reference that is obviously right."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from seqopt.runtime.budget import Budget


def longest_without_repeats(strings: Sequence[Sequence[Any]], budget: Budget) -> tuple[Any, ...]:
    shorter, longer = sorted(strings, key=len)
    for length in range(len(set(shorter)), 0, -1):
        for candidate in combinations(shorter, length):
            budget.checkpoint()
            unread = iter(longer)
            if len(set(candidate)) == length and all(symbol in unread for symbol in candidate):
                return candidate
    return ()
