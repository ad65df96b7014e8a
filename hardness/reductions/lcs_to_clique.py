"""LCS → clique: the compatibility graph of the matches.

A vertex is a tuple of positions, one in each sequence, that hold one symbol. Two are adjacent if
one lies before the other in every sequence. Cliques are common subsequences of the same size.

Size: exactly M vertices for M matches, and at most C(M, 2) edges.
"""

import math
from collections import Counter, defaultdict
from itertools import product
from typing import Any

import numpy as np

from seqopt.hardness.reduction import Choices, Reduction, Shape
from seqopt.hardness.reductions.options import K
from seqopt.instances.problems.clique import Clique, CliqueSolution
from seqopt.instances.problems.lcs import CommonSubsequence, LCSSolution
from seqopt.instances.values.sequences import Symbols
from seqopt.runtime.counts import amount


class LCSToClique(Reduction):
    source, target = "lcs", "clique"
    same_optimum = True
    options = (K,)

    def measure_source(self, source: CommonSubsequence) -> Shape:
        counts = [Counter(string) for string in source.strings]
        matches = sum(math.prod(count[symbol] for count in counts) for symbol in counts[0])
        return Shape(self.source, matches, 0, 0)

    def shape(self, source: Shape, choices: Choices) -> Shape:
        edges = math.comb(source.number, 2)
        return Shape(self.target, source.number, edges, 2 * edges)

    def build(self, source: CommonSubsequence, choices: Choices) -> Clique:
        places: list[dict[Any, list[int]]] = [defaultdict(list) for _ in source.strings]
        for where, string in zip(places, source.strings, strict=True):
            for i, symbol in enumerate(string):
                where[symbol].append(i)
        matches = sorted(m for c in list(places[0]) for m in product(*(w[c] for w in places)))
        points = np.array(matches)
        edges = [
            (match, matches[later])
            for match in matches
            for later in np.flatnonzero((points > match).all(axis=1))
            if self.are_compatible(source.strings[0], match[0], matches[later][0])
        ]
        return Clique(edges, vertices=matches, k=choices["k"])

    def are_compatible(self, first: Symbols, i: int, later: int) -> bool:
        """Whether one solution may use these two positions of the first sequence."""
        return True

    def push(self, source: CommonSubsequence, target: Clique, solution: LCSSolution) -> Any:
        return list(zip(*solution.positions, strict=True))

    def lift(self, source: CommonSubsequence, target: Clique, solution: CliqueSolution) -> Any:
        matches = sorted(solution.vertices)
        return source.solution_at([[m[k] for m in matches] for k in range(len(source.strings))])

    def describe(self, shape: Shape) -> str:
        return f"{amount(shape.number)} vertices and {amount(shape.length)} edges"

    def bound_from_no(self, source: CommonSubsequence, target: Clique) -> int | None:
        return None if target.k is None else target.k - 1


class RFLCSToClique(LCSToClique):
    """Repetition-free LCS → clique: the same, but two matches of one symbol are not adjacent."""

    source = "rflcs"

    def are_compatible(self, first: Symbols, i: int, later: int) -> bool:
        return first[i] != first[later]
