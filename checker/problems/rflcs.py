"""Repetition-free LCS: the most different symbols that a common subsequence can have.

A match is a pair of positions with one symbol, and a common subsequence is a chain of matches.

Prices. Each symbol is worth `unit`, split into a price and a weight. The different symbols of a
chain are worth no more than all the prices together, plus a weight for each match of the chain. So
the heaviest chain, which may repeat symbols, gives a bound.

A closed set. The chains that the prices leave are paths in a `Graph`. A state is a vertex and two
sets of symbols, `free` and `used`. A path from the vertex earns, once for each distinct symbol, its
price if it is free and its weight if it is not used. So with all symbols free and none used, each
earns a unit. A state's value bounds what any path earns, and the checker computes it. Each vertex
starts with the state whose sets are empty, for which the heaviest chain is such a bound. Each line
adds a state, and names for each arc an earlier state at the arc's head to bound the path's rest.
"""

from bisect import bisect_left
from typing import Any

from ..problem import Argument
from ..reading import Certificate
from ..values import LARGEST, Symbols, listed, require, whole, wholes
from .lcs import LCS

STEPS_PER_ITEM, STEPS_PER_SYMBOL = 1000, 100  # which also pay for the memory of what is kept


class Prices:
    """Two lines: the unit, and the prices of the common symbols, as they first occur in a."""

    def __init__(self, a: Symbols, b: Symbols, certificate: Certificate) -> None:
        columns: dict[Any, list[int]] = {}
        for j, symbol in enumerate(b):
            columns.setdefault(symbol, []).append(j)
        numbers = {s: n for n, s in enumerate(dict.fromkeys(s for s in a if s in columns))}
        self.unit = whole(certificate.next_line(), 1)
        self.price = wholes(certificate.next_line(), len(numbers), 0, self.unit)
        self.weight = [self.unit - price for price in self.price]
        certificate.spend(sum(len(columns.get(s, [])) for s in a) * (STEPS_PER_ITEM + len(b) // 10))
        matches = [(i, j, numbers[s]) for i, s in enumerate(a) for j in columns.get(s, [])[::-1]]
        before = self._heaviest_before([(j, c) for _, j, c in matches], len(b))
        after = self._heaviest_before([(len(b) - 1 - j, c) for _, j, c in matches[::-1]], len(b))
        self.matches = list(zip(matches, before, after[::-1], strict=True))
        self.heaviest = max((w + self.weight[c] for (_, _, c), w, _ in self.matches), default=0)
        self.bound = (sum(self.price) + self.heaviest) // self.unit

    def _heaviest_before(self, matches: list[tuple[int, int]], width: int) -> list[int]:
        """The heaviest chain before each (column, symbol), given by rising row, falling column."""
        before, left_of = [], [0] * (width + 1)  # the heaviest so far, to the left of each column
        for j, symbol in matches:
            before.append(left_of[j])
            weight = left_of[j] + self.weight[symbol]
            end = bisect_left(left_of, weight, j + 1)
            left_of[j + 1 : end] = [weight] * (end - j - 1)
        return before


class Graph:
    """The matches, and a start, vertex 0. For any chain with at least `target` different symbols,
    some path from the start has all its symbols.

    Matches and arcs are left out if the bound on the chains through them falls short of the target.
    No arc passes a nearer match: a chain could add that one or, if it is in the same row or column
    and so has the same symbol, take it instead.
    """

    def __init__(self, prices: Prices, target: int, certificate: Certificate) -> None:
        needed, kept = target * prices.unit - sum(prices.price), [(-1, -1, -1, 0, prices.heaviest)]
        for (i, j, symbol), before, after in sorted(prices.matches):
            if before + prices.weight[symbol] + after >= needed:
                kept.append((i, j, symbol, before + prices.weight[symbol], after))
        certificate.spend(len(kept) ** 2)
        self.i, self.j, self.symbol, up_to, self.after = zip(*kept, strict=True)
        self.heads: list[list[int]] = [[] for _ in kept]
        self.later: list[set[int]] = [set() for _ in kept]  # the symbols that can still come
        for tail in reversed(range(len(kept))):
            leftmost = LARGEST
            for head in range(tail + 1, len(kept)):
                if self.j[tail] < self.j[head] < leftmost and self.i[tail] < self.i[head]:
                    leftmost = self.j[head]
                    if up_to[tail] + prices.weight[self.symbol[head]] + self.after[head] >= needed:
                        certificate.spend(STEPS_PER_SYMBOL * (len(self.later[head]) + 1))
                        self.heads[tail].append(head)
                        self.later[tail] |= self.later[head] | {self.symbol[head]}


class RFLCS(LCS):
    def __init__(self, instance: dict[str, Any]) -> None:
        super().__init__(instance)
        require(len(self.strings) == 2, "rflcs takes two sequences")
        self.a, self.b = self.strings

    def value(self, solution: Any, certificate: Certificate) -> int:
        length = super().value(solution, certificate)
        require(len(set(solution["subsequence"])) == length, "a symbol is used twice")
        return length

    def arguments(self) -> dict[str, Argument]:
        return {
            "counting": lambda *_: len(set(self.a) & set(self.b)),
            "recompute": self.by_recomputing,
            "prices": lambda claimed, certificate: Prices(self.a, self.b, certificate).bound,
            "closed-set": self.by_states,
        }

    def by_states(self, claimed: Any, certificate: Certificate) -> int:
        """The prices, the target, and then lines [vertex, free, used, a state's number per arc]."""
        prices, target = Prices(self.a, self.b, certificate), whole(certificate.next_line())
        graph, price, weight = Graph(prices, target, certificate), prices.price, prices.weight
        states: list[list[Any]] = [[([], [], after)] for after in graph.after]

        def bound_from(vertex: int, number: Any, free: set[int], used: set[int]) -> int:
            """The named state's value, plus all that these sets could earn and its own do not."""
            its_free, its_used, value = states[vertex][whole(number, 0, len(states[vertex]) - 1)]
            certificate.spend(30 + len(free) + len(used) + len(its_free) + len(its_used))
            value += sum(price[c] for c in (free & graph.later[vertex]).difference(its_free))
            return value + sum(weight[c] for c in its_used if c not in used)

        for line in certificate:
            certificate.spend(STEPS_PER_ITEM)
            tail, value = whole(listed(line, 4)[0], 0, len(states) - 1), 0
            free, used = (set(wholes(part, None, 0, len(price) - 1)) for part in line[1:3])
            heads = graph.heads[tail]
            for head, number in zip(heads, listed(line[3], len(heads)), strict=True):
                c = graph.symbol[head]
                earned = (price[c] if c in free else 0) + (0 if c in used else weight[c])
                value = max(value, earned + bound_from(head, number, free - {c}, used | {c}))
            states[tail].append((list(free), list(used), value))
        best = bound_from(0, len(states[0]) - 1, set(range(len(price))), set())
        return max(best // prices.unit, target - 1)  # the graph may lack the shorter solutions
