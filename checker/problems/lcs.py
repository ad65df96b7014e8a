"""Longest common subsequence of two or more sequences."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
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
        certificate.spend(100 * sum(map(len, self.strings)))
        self.places: list[dict[str | int, list[int]]] = [{} for _ in numbers]
        for places, string in zip(self.places, self.strings, strict=True):
            for place, symbol in enumerate(string):
                places.setdefault(symbol, []).append(place)
        longest = max(map(len, self.strings))
        self.steps_per_move = 4 * len(numbers) + len(pairs) * (5 + longest // 500)


class NextMatch(Positions):
    """A move matches the next occurrence of one symbol in every sequence, or ends the path."""

    def __init__(self, strings: list[Symbols], certificate: Certificate) -> None:
        super().__init__(strings, certificate)
        common = [symbol for symbol in self.places[0] if all(symbol in p for p in self.places)]
        self.occurrences = [[places[symbol] for places in self.places] for symbol in common]
        self.steps_per_state = (1 + len(common)) * self.steps_per_move

    def moves(self, state: State) -> Iterator[tuple[int, State | None]]:
        yield 0, None
        for occurrences in self.occurrences:
            after = []
            for places, i in zip(occurrences, state, strict=True):
                if places[-1] < i:
                    break
                after.append(places[bisect_left(places, i)] + 1)
            else:
                yield 1, tuple(after)

    def is_at_most(self, state: State, value: int) -> bool:
        for j, k, lcs in self.pairs:
            if lcs(state[j], state[k]) <= value:
                return True
        return any(len(string) - i <= value for string, i in zip(self.strings, state, strict=True))
