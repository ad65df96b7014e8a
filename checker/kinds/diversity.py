"""Bounds on the Hamming distances of K distinct strings that the paths of a layered graph spell.

A layer lists the edges of each of its vertices, as a symbol and a vertex of the next layer. Paths
run from vertex 0 to vertex 0. Two of them may spell the same string.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations, combinations_with_replacement, product
from math import comb
from operator import ne
from typing import Any

from ..reading import Certificate
from ..values import require
from .closed_set import State

Edges = Sequence[tuple[Any, Any]]
Graph = list[list[Edges]]
LARGEST_GROUP = 1000
STEPS_PER_ITEM = 300  # for an item that is stored, so that the limit on steps also limits memory


def hamming(a: Sequence[Any], b: Sequence[Any]) -> int:
    return sum(map(ne, a, b))


def differing_pairs(column: Sequence[Any]) -> int:
    return (len(column) ** 2 - sum(n * n for n in Counter(column).values())) // 2


def table_steps(graph: Graph, k: int) -> int:
    return sum(comb(sum(map(len, layer)) + k - 1, k) for layer in graph) * (STEPS_PER_ITEM + 20 * k)


def greatest_sums(graph: Graph, k: int, certificate: Certificate) -> list[dict[State, int]]:
    """For each layer and k sorted vertices, the greatest sum of distances of k paths from them."""
    require(k <= LARGEST_GROUP, "a table for so many strings is too large")
    certificate.spend(table_steps(graph, k))
    sums = [{(0,) * k: 0}]
    for layer in reversed(graph):
        edges = [(vertex, *edge) for vertex, leaving in enumerate(layer) for edge in leaving]
        best: dict[State, int] = {}
        for choice in combinations_with_replacement(edges, k):
            certificate.spend(1)  # which lets a caller stop the check
            vertices, column, targets = zip(*choice, strict=True)
            total = differing_pairs(column) + sums[-1][tuple(sorted(targets))]
            best[vertices] = max(best.get(vertices, 0), total)
        sums.append(best)
    return sums[::-1]


class Paths:
    """The program of K paths that must end up at least `gap` apart, for a closed set.

    A state is a layer, K vertices, and the distance that each pair still lacks. A move takes an
    edge for each path, unless a pair could then no longer make up what it lacks. So only paths that
    are far enough apart reach the end. For the sum, a move gains the distances that it adds. For
    the minimum it gains only what was lacking, so that reaching the end gains the gap for each
    pair. The order of the paths does not matter, so they are sorted. The estimate is the greatest
    sum that the vertices can still add.
    """

    steps_per_state = STEPS_PER_ITEM

    def __init__(self, graph: Graph, k: int, gap: int, is_sum: bool, certificate: Certificate):
        self.graph, self.k, self.is_sum, self.certificate = graph, k, is_sum, certificate
        self.apart, self.sums = (greatest_sums(graph, size, certificate) for size in (2, k))
        self.start = (0,) * (1 + k) + (gap,) * comb(k, 2)

    def moves(self, state: State) -> Iterator[tuple[int, State | None]]:
        depth, k, lacked = state[0], self.k, state[1 + self.k :]
        if depth == len(self.graph):
            yield 0, None
            return
        choices = [self.graph[depth][vertex] for vertex in state[1 : 1 + k]]
        for edges in product(*choices):
            self.certificate.spend(STEPS_PER_ITEM + 20 * k * k)
            column, targets = zip(*edges, strict=True)
            lacks = [[0] * k for _ in range(k)]
            for (i, j), lack in zip(combinations(range(k), 2), lacked, strict=True):
                lacks[i][j] = lacks[j][i] = max(0, lack - (column[i] != column[j]))
            order = sorted(range(k), key=lambda i: (targets[i], sorted(lacks[i])))
            pairs, apart = list(combinations(order, 2)), self.apart[depth + 1]
            if all(lacks[i][j] <= apart[targets[i], targets[j]] for i, j in pairs):
                left = [lacks[i][j] for i, j in pairs]
                gain = differing_pairs(column) if self.is_sum else sum(lacked) - sum(left)
                yield gain, (depth + 1, *sorted(targets), *left)

    def is_at_most(self, state: State, value: int) -> bool:
        return self.sums[state[0]][state[1 : 1 + self.k]] <= value


def spells(graph: Graph, word: Sequence[Any], certificate: Certificate) -> bool:
    here = {0}
    for layer, symbol in zip(graph, word, strict=False):
        certificate.spend(20 + sum(len(layer[vertex]) for vertex in here))
        here = {end for vertex in here for label, end in layer[vertex] if label == symbol}
    return bool(here) and len(word) == len(graph)


def spelled(graph: Graph, certificate: Certificate) -> list[list[Any]]:
    """The distinct strings, depth first. A prefix is met once, with all the vertices it reaches."""
    words, prefix, pending = [], [None], [(0, None, {0})]
    while pending:
        depth, last, here = pending.pop()
        prefix[depth:] = [last]
        if depth == len(graph):
            certificate.spend(STEPS_PER_ITEM + 12 * depth)
            words.append(prefix[1:])
            continue
        reached = defaultdict(set)
        for symbol, end in (edge for vertex in here for edge in graph[depth][vertex]):
            certificate.spend(100)
            reached[symbol].add(end)
        pending += [(depth + 1, symbol, ends) for symbol, ends in reached.items()]
    return words


def can_pass(words: list[Any], k: int, gap: int, bound: int, certificate: Certificate) -> bool:
    """Whether k of the words, each two at least `gap` apart, have a sum above the bound.

    Each step takes or leaves one word. `options` has the words that can still be taken, with the
    sum of their distances to those taken. Each adds that sum, and half of its distances to the
    other missing words, which are at most its greatest ones. A branch ends if that is not enough.
    """
    distances, greatest = [], []
    for word in words:
        certificate.spend(len(words) * (2 * len(word) + 100))
        distances.append([hamming(word, other) for other in words])
        greatest.append([0, *accumulate(sorted(distances[-1], reverse=True))])
    pending = [(k, 0, dict.fromkeys(range(len(words)), 0))]
    while pending:
        missing, total, options = pending.pop()
        certificate.spend(100 + 15 * len(options))
        doubled = sorted(
            (2 * d + greatest[w][missing - 1] for w, d in options.items()), reverse=True
        )
        if len(options) >= missing and total + sum(doubled[:missing]) // 2 > bound:
            if missing == 1:
                return True
            word, gain = options.popitem()
            row = distances[word]
            left = {w: d + row[w] for w, d in options.items() if row[w] >= gap}
            pending += [(missing, total, options), (missing - 1, total + gain, left)]
    return False
