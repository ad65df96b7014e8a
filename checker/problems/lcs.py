"""Longest common subsequence of two or more sequences."""

from collections.abc import Callable, Iterable, Iterator
from operator import getitem
from typing import Any

from ..kinds.closed_set import State, best_path_bound
from ..kinds.recompute import lcs_length, suffix_lengths
from ..problem import Argument, Problem
from ..reading import Certificate
from ..values import Symbols, field, listed, require, symbols, wholes


def read_strings(instance: dict[str, Any]) -> list[Symbols]:
    strings = [symbols(string) for string in listed(field(instance, "strings"))]
    require(len(strings) >= 2, "at least two sequences are needed")
    return strings


def is_subsequence(word: Iterable[Any], string: Iterable[Any]) -> bool:
    unread = iter(string)
    return all(symbol in unread for symbol in word)


def read_pair(strings: list[Symbols], certificate: Certificate) -> tuple[Symbols, Symbols]:
    """The two sequences that the next line names, or the first two. Their bound holds for all."""
    j, k = wholes(certificate.next_line() or [0, 1], 2, 0, len(strings) - 1)
    return strings[j], strings[k]


class LCS(Problem):
    fields = ("strings", "names")

    def __init__(self, instance: dict[str, Any]) -> None:
        self.strings = read_strings(instance)

    def value(self, solution: Any, certificate: Certificate) -> int:
        word = symbols(field(solution, "subsequence"))
        for k, string in enumerate(self.strings, 1):
            require(is_subsequence(word, string), f"the solution is not in sequence {k}")
        return len(word)

    def arguments(self) -> dict[str, Argument]:
        return {
            "counting": lambda *_: min(map(len, self.strings)),
            "recompute": self.by_recomputing,
            "closed-set": self.by_closed_set,
        }

    def by_recomputing(self, claimed: Any, certificate: Certificate) -> int:
        return lcs_length(*read_pair(self.strings, certificate), certificate)

    def by_closed_set(self, claimed: Any, certificate: Certificate) -> int:
        return best_path_bound(NextMatch(self.strings, certificate), certificate)


class Positions:
    """A DP whose state is a position in each of the sequences that the next line names.

    Leaving sequences out only makes the problem easier, so a bound for some holds for all. The line
    after that names pairs of places in the state, whose LCS lengths serve as estimates.
    """

    def __init__(self, strings: list[Symbols], certificate: Certificate) -> None:
        numbers = wholes(certificate.next_line(), None, 0, len(strings) - 1)
        require(0 < len(numbers) == len(set(numbers)), "expected the numbers of distinct sequences")
        self.strings, self.start = [strings[k] for k in numbers], (0,) * len(numbers)
        pairs = [wholes(pair, 2, 0, len(numbers) - 1) for pair in listed(certificate.next_line())]
        self.pairs = [
            (j, k, suffix_lengths(self.strings[j], self.strings[k], certificate)) for j, k in pairs
        ]
        longest = max(map(len, self.strings))
        self.steps_per_move = 4 * len(numbers) + len(pairs) * (5 + longest // 500)


def suffix_table(
    string: Symbols, alphabet: set[Any], entry: Callable[[int, int], int], certificate: Certificate
) -> list[tuple[int, ...]]:
    """Row i has a number for each symbol of the alphabet, and the row past the string's end is 0.

    Row i is the row after it, except that the number n of the symbol at i becomes `entry(i, n)`.
    """
    certificate.spend((len(string) + 1) * (200 + 16 * len(alphabet)))
    row = dict.fromkeys(alphabet, 0)  # one set has one order, so all its tables' columns agree
    table = [tuple(row.values())]
    for i in reversed(range(len(string))):
        if string[i] in row:
            row[string[i]] = entry(i, row[string[i]])
        table.append(tuple(row.values()))
    return table[::-1]


class NextMatch(Positions):
    """A move matches the next occurrence of one symbol in every sequence, or ends the path."""

    def __init__(self, strings: list[Symbols], certificate: Certificate) -> None:
        super().__init__(strings, certificate)
        common = set(self.strings[0]).intersection(*self.strings)
        # For each sequence, position and symbol: the position after its next occurrence, or 0.
        self.after = [
            suffix_table(s, common, lambda i, _: i + 1, certificate) for s in self.strings
        ]
        self.steps_per_state = (1 + len(common)) * self.steps_per_move

    def moves(self, state: State) -> Iterator[tuple[int, State | None]]:
        yield 0, None
        for after in zip(*map(getitem, self.after, state), strict=True):
            if 0 not in after:
                yield 1, after

    def is_at_most(self, state: State, value: int) -> bool:
        if any(lcs(state[j], state[k]) <= value for j, k, lcs in self.pairs):
            return True
        return any(len(string) - i <= value for string, i in zip(self.strings, state, strict=True))
