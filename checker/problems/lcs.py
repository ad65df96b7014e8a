"""Longest common subsequence of two or more sequences."""

from collections.abc import Iterable
from typing import Any

from ..kinds.recompute import lcs_length
from ..problem import Argument, Problem
from ..reading import Certificate
from ..values import field, listed, require, symbols, wholes


def read_strings(instance: dict[str, Any]) -> list[list[str | int]]:
    strings = [symbols(string) for string in listed(field(instance, "strings"))]
    require(len(strings) >= 2, "at least two sequences are needed")
    return strings


def is_subsequence(word: Iterable[Any], string: Iterable[Any]) -> bool:
    unread = iter(string)
    return all(symbol in unread for symbol in word)


class LCS(Problem):
    def __init__(self, instance: dict[str, Any]) -> None:
        self.strings = read_strings(instance)

    def value(self, solution: Any, certificate: Certificate) -> int:
        word = symbols(field(solution, "subsequence"))
        for k, string in enumerate(self.strings, 1):
            require(is_subsequence(word, string), f"the solution is not in sequence {k}")
        return len(word)

    def arguments(self) -> dict[str, Argument]:
        return {"counting": self.by_counting, "recompute": self.by_recomputing}

    def by_counting(self, claimed: Any, certificate: Certificate) -> int:
        return min(map(len, self.strings))

    def by_recomputing(self, claimed: Any, certificate: Certificate) -> int:
        """The LCS length of two of the sequences: those that the next line names, or the first."""
        j, k = wholes(certificate.next_line() or [0, 1], 2, 0, len(self.strings) - 1)
        return lcs_length(self.strings[j], self.strings[k], certificate)
