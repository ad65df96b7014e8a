"""K distinct candidates whose Hamming distances have the greatest minimum or the greatest sum."""

from collections.abc import Callable
from itertools import combinations, product
from math import comb
from operator import le
from typing import Any

from ..kinds import diversity
from ..kinds.closed_set import State, best_path_bound
from ..kinds.diversity import STEPS_PER_ITEM, Edges, Graph
from ..kinds.recompute import suffix_lengths
from ..problem import Argument, Problem
from ..reading import Certificate
from ..values import field, listed, require, symbols, whole
from .lcs import read_strings


class Diverse(Problem):
    longest: int  # no candidate is longer

    def __init__(self, instance: dict[str, Any]) -> None:
        self.k, measure = whole(instance.get("k", 2), 1), instance.get("measure", "min")
        require(measure in ("min", "sum"), "the measure is min or sum")
        self.pairs, self.is_sum = comb(self.k, 2), measure == "sum"
        if instance.get("threshold") is not None:
            self.target = whole(instance["threshold"], 0)

    def graph(self, length: int, certificate: Certificate) -> Graph:
        """The graph of all the candidates. `length` is their claimed length, which may prune the
        work: if it is wrong, the graph has another number of layers than that."""
        raise NotImplementedError

    def value(self, solution: Any, certificate: Certificate) -> int:
        words = [symbols(word) for word in listed(field(solution, "strings"), self.k)]
        graph = self.graph(len(words[0]), certificate)
        for word in words:
            require(diversity.spells(graph, word, certificate), "a string is not a candidate")
        require(len(set(map(tuple, words))) == self.k, "the strings are not all distinct")
        if self.is_sum:
            return sum(map(diversity.differing_pairs, zip(*words, strict=True)))
        certificate.spend(self.pairs * (len(graph) + 20))
        return min((diversity.hamming(a, b) for a, b in combinations(words, 2)), default=0)

    def arguments(self) -> dict[str, Argument]:
        return {
            "counting": lambda *_: self.longest * (self.pairs if self.is_sum else int(self.k > 1)),
            "prices": self.by_prices,
            "closed-set": self.by_closed_set,
            "recompute": self.by_recomputing,
        }

    def by_prices(self, claimed: Any, certificate: Certificate) -> int:
        graph, size = self.read_graph(certificate), whole(certificate.next_line(), 2, self.k)
        return self.priced_bound(graph, size, certificate)

    def priced_bound(self, graph: Graph, size: int, certificate: Certificate) -> int:
        """No `size` candidates have a mean distance above greatest / comb(size, 2). So neither have
        K, whose mean is the mean of their groups of that size; and their least is no greater."""
        greatest = diversity.greatest_sums(graph, size, certificate)[0].get((0,) * size, 0)
        return greatest * (self.pairs if self.is_sum else 1) // comb(size, 2)

    def by_closed_set(self, claimed: Any, certificate: Certificate) -> int:
        graph, (gap, most) = self.read_graph(certificate), self.to_beat(whole(claimed, 0))
        paths = diversity.Paths(graph, self.k, gap, self.is_sum, certificate)
        require(best_path_bound(paths, certificate) <= most, "the start's value is too high")
        return claimed

    def by_recomputing(self, claimed: Any, certificate: Certificate) -> int | None:
        words = diversity.spelled(self.read_graph(certificate), certificate)
        if len(words) < self.k:
            return None
        require(claimed is not None, f"there are {len(words)} candidates, so there is a solution")
        gap, most = self.to_beat(whole(claimed))
        require(not diversity.can_pass(words, self.k, gap, most, certificate), "a choice is better")
        return claimed

    def to_beat(self, bound: int) -> tuple[int, int]:
        """A gap and a sum. Strings that beat the bound are each two at least the gap apart, and
        their distances add up to more than the sum."""
        return (1, bound) if self.is_sum else (bound + 1, (bound + 1) * self.pairs - 1)

    def read_graph(self, certificate: Certificate) -> Graph:
        """The graph of the candidates, whose length is on the next line."""
        length = whole(certificate.next_line(), 0)
        graph = self.graph(length, certificate)
        require(len(graph) == length, f"the candidates do not have the length {length}")
        return with_a_choice(graph)


def with_a_choice(graph: Graph) -> Graph:
    """The graph less its layers of one edge, where all strings agree."""
    return [layer for layer in graph if sum(map(len, layer)) != 1]


def layered(first: Edges, leaving: Callable[[Any], Edges], certificate: Certificate) -> Graph:
    """The graph of the paths, all of one length, that start with one of the `first` edges.

    Vertices are numbered from the last layer back, and those with the same edges become one.
    """
    levels = [{None: first}]
    while vertices := dict.fromkeys(end for edges in levels[-1].values() for _, end in edges):
        certificate.spend(3 * STEPS_PER_ITEM * sum(map(len, levels[-1].values())))
        levels.append({vertex: leaving(vertex) for vertex in vertices})
    graph: Graph = []
    numbers = dict.fromkeys(levels.pop(), 0)
    for level in reversed(levels):
        edges = {v: tuple((symbol, numbers[end]) for symbol, end in level[v]) for v in level}
        layer = {distinct: n for n, distinct in enumerate(dict.fromkeys(edges.values()))}
        numbers = {vertex: layer[edges[vertex]] for vertex in level}
        graph.append(list(layer))
    return graph[::-1]


def is_covered(point: State, front: list[State], certificate: Certificate) -> bool:
    """Whether some point of the front is at least as late in every sequence."""
    certificate.spend((10 + len(point)) * (1 + len(front)))
    return any(all(map(le, point, other)) for other in front)


class DiverseLCS(Diverse):
    fields = ("strings", "names", "k", "measure", "threshold")

    def __init__(self, instance: dict[str, Any]) -> None:
        super().__init__(instance)
        strings = sorted(read_strings(instance), key=len)
        self.longest, alphabet = len(strings[0]), dict.fromkeys(strings[0])
        require(len(alphabet) < 1_000_000, "there are too many different symbols")
        self.letters = {symbol: chr(n) for n, symbol in enumerate(alphabet, 1)}  # for str.find
        self.texts = ["".join(self.letters.get(s, "\0") for s in string) for string in strings]
        self.steps_per_point = len(alphabet) * sum(50 + len(text) // 500 for text in self.texts)

    def fronts(self, length: int, certificate: Certificate) -> list[list[State]]:
        """For each r, the latest points at which common subsequences of r symbols can start.

        A point is a position in each sequence. It is left out if a later one covers it, or if some
        two sequences have too little in common before it to make up the length. So if there is an
        LCS of that length, the point where its last r symbols start is covered by front r.
        """
        backwards = [text[::-1] for text in self.texts]
        pairs = [
            (p, q, suffix_lengths(backwards[p], backwards[q], certificate))
            for p, q in combinations(range(len(backwards)), 2)
        ]

        def most_before(at: State) -> int:
            behind = [len(text) - n for text, n in zip(self.texts, at, strict=True)]
            return min(lcs(behind[p], behind[q]) for p, q, lcs in pairs)

        fronts = [[tuple(map(len, self.texts))]]
        while fronts[-1]:
            certificate.spend(len(fronts[-1]) * len(self.texts) * self.steps_per_point)
            earlier = {
                tuple(text.rfind(letter, 0, n) for text, n in zip(self.texts, at, strict=True))
                for at, letter in product(fronts[-1], self.letters.values())
            }
            front: list[State] = []
            for at in sorted(earlier, reverse=True):
                is_new = -1 not in at and not is_covered(at, front, certificate)
                if is_new and most_before(at) + len(fronts) >= length:
                    front.append(at)
            fronts.append(front)
        return fronts[:-1]

    def graph(self, length: int, certificate: Certificate) -> Graph:
        """A vertex is the number of symbols still missing, and a position in each sequence. An
        edge matches a symbol as early as it can, if a front shows that the rest can follow."""
        fronts = self.fronts(length, certificate)

        def leaving(vertex: State) -> Edges:
            certificate.spend(self.steps_per_point)
            missing, edges = vertex[0] - 1, []
            for symbol, letter in self.letters.items() if missing >= 0 else ():
                at = tuple(
                    s.find(letter, n) + 1 for s, n in zip(self.texts, vertex[1:], strict=True)
                )
                if 0 not in at and is_covered(at, fronts[missing], certificate):
                    edges.append((symbol, (missing, *at)))
            return edges

        return layered(leaving((len(fronts) - 1, *[0] * len(self.texts))), leaving, certificate)


class DiverseSet(Diverse):
    fields = ("strings", "names", "edges", "k", "measure", "threshold")

    def __init__(self, instance: dict[str, Any]) -> None:
        super().__init__(instance)
        strings, edges = instance.get("strings"), instance.get("edges")
        require((strings is None) != (edges is None), "give either strings or edges")
        if edges in (None, []):  # a graph with no edges spells the empty string
            self.read_list([symbols(word) for word in listed(strings if edges is None else [""])])
        else:
            self.read_edges([symbols(listed(edge, 3)) for edge in listed(edges)])

    def read_list(self, words: list[Any]) -> None:
        """Each string is a path of its own. A vertex is its number and a position."""
        self.longest = max(map(len, words), default=0)
        require(all(len(word) == self.longest for word in words), "the strings differ in length")
        self.sources: list[Any] = [(n, 0) for n in range(len(words))]
        self.leaving = lambda v: [(s, (v[0], v[1] + 1)) for s in words[v[0]][v[1] : v[1] + 1]]

    def read_edges(self, edges: list[Any]) -> None:
        leaving: dict[Any, list[Any]] = {vertex: [] for edge in edges for vertex in edge[:2]}
        for start, end, symbol in edges:
            leaving[start].append((symbol, end))
        entered = {end for _, end, _ in edges}
        self.sources, self.leaving = [v for v in leaving if v not in entered], leaving.__getitem__
        layer, self.longest = set(self.sources), 0
        while after := {end for vertex in layer for _, end in leaving[vertex]}:
            require(after <= entered and all(map(leaving.get, layer)), "the graph is not layered")
            entered -= after
            layer, self.longest = after, self.longest + 1
        require(not entered, "the graph has a cycle")

    def graph(self, length: int, certificate: Certificate) -> Graph:
        first = [edge for source in self.sources for edge in self.leaving(source)]
        return layered(first, self.leaving, certificate) if self.sources else [[()]]
