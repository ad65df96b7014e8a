"""Shortest common supersequence. Two sequences need their lengths less that of their LCS."""

from collections.abc import Iterator
from operator import getitem
from typing import Any

from ..kinds.closed_set import State, best_path_bound
from ..kinds.recompute import lcs_length
from ..problem import Argument, Problem
from ..reading import Certificate
from ..values import Symbols, field, require, symbols
from .lcs import Positions, is_subsequence, read_pair, read_strings, suffix_table


class SCS(Problem):
    fields = ("strings", "names")
    maximize = False

    def __init__(self, instance: dict[str, Any]) -> None:
        self.strings = read_strings(instance)

    def value(self, solution: Any, certificate: Certificate) -> int:
        word = symbols(field(solution, "supersequence"))
        certificate.spend(len(word) * len(self.strings))
        for k, string in enumerate(self.strings, 1):
            require(is_subsequence(string, word), f"sequence {k} is not in the solution")
        return len(word)

    def arguments(self) -> dict[str, Argument]:
        return {
            "counting": lambda *_: max(map(len, self.strings)),
            "recompute": self.by_recomputing,
            "closed-set": self.by_closed_set,
        }

    def by_recomputing(self, claimed: Any, certificate: Certificate) -> int:
        a, b = read_pair(self.strings, certificate)
        return len(a) + len(b) - lcs_length(a, b, certificate)

    def by_closed_set(self, claimed: Any, certificate: Certificate) -> int:
        return -best_path_bound(NextSymbol(self.strings, certificate), certificate)


class NextSymbol(Positions):
    """A move writes a symbol that some sequence needs next, and gains -1, until none needs any."""

    def __init__(self, strings: list[Symbols], certificate: Certificate) -> None:
        super().__init__(strings, certificate)
        self.ends = tuple(map(len, self.strings))
        alphabet: set[Any] = set().union(*self.strings)
        # For each sequence, position and symbol: how often it occurs from there on.
        self.counts = [
            suffix_table(s, alphabet, lambda _, n: n + 1, certificate) for s in self.strings
        ]
        counting = len(alphabet) * len(self.strings)
        self.steps_per_state = len(self.strings) * (self.steps_per_move + counting)

    def moves(self, state: State) -> Iterator[tuple[int, State | None]]:
        if state == self.ends:
            yield 0, None
        needed = [s[i] if i < len(s) else None for s, i in zip(self.strings, state, strict=True)]
        for symbol in dict.fromkeys(needed).keys() - {None}:
            yield -1, tuple([i + (need == symbol) for i, need in zip(state, needed, strict=True)])

    def is_at_most(self, state: State, value: int) -> bool:
        """Each pair must be covered, and each symbol written as often as any sequence has it."""
        left = [end - i for end, i in zip(self.ends, state, strict=True)]
        if any(left[j] + left[k] - lcs(state[j], state[k]) >= -value for j, k, lcs in self.pairs):
            return True
        by_symbol = zip(*map(getitem, self.counts, state), strict=True)
        return sum(map(max, by_symbol)) >= -value
