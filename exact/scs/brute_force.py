"""The shortest common supersequence, by trying every string."""

from collections.abc import Sequence
from itertools import count, product
from typing import Any

from seqopt.runtime.budget import Budget


def by_trying_all(strings: Sequence[Sequence[Any]], budget: Budget) -> tuple[Any, ...]:
    alphabet = list(dict.fromkeys(symbol for string in strings for symbol in string))
    for length in count(max(map(len, strings))):
        for candidate in product(alphabet, repeat=length):
            budget.checkpoint()
            readers = ((iter(candidate), string) for string in strings)
            if all(symbol in unread for unread, string in readers for symbol in string):
                return candidate
    raise AssertionError
