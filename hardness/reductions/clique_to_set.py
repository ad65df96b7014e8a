"""Clique → diverse set (Theorem 6.2).

There is a position for each pair of vertices and a string for each vertex v. It holds v's own
symbol everywhere, except for a shared symbol at the non-edges that end at v. Two strings agree
somewhere exactly if their vertices are not adjacent.

Size: exactly n strings of length C(n, 2).
"""

from typing import Any, ClassVar

import numpy as np

from seqopt.hardness.families.lcs.random import spell_codes
from seqopt.hardness.reduction import Choices, Reduction, Shape
from seqopt.hardness.reductions.all_different import differing_everywhere
from seqopt.hardness.reductions.options import MEASURE, K
from seqopt.instances.problems.clique import Clique, CliqueSolution
from seqopt.instances.problems.diverse.of_set import DiverseSet
from seqopt.instances.problems.diverse.question import DiverseSolution
from seqopt.runtime.errors import UnsupportedError


class CliqueToSet(Reduction):
    source, target = "clique", "diverse-set"
    options = (K, MEASURE)
    trial_values: ClassVar = {"k": (2,), "measure": ("min", "sum")}

    def measure_source(self, source: Clique) -> Shape:
        return Shape(self.source, len(source.vertices), len(source.edges), 2 * len(source.edges))

    def shape(self, source: Shape, choices: Choices) -> Shape:
        _require_k(choices)
        n = source.number
        return Shape(self.target, n, n * (n - 1) // 2, n * n * (n - 1) // 2)

    def build(self, source: Clique, choices: Choices) -> DiverseSet:
        _require_k(choices)
        n = len(source.vertices)
        u, v = np.triu_indices(n, 1)
        codes = np.repeat(np.arange(1, n + 1)[:, None], len(u), axis=1)
        missing = np.flatnonzero(~source.adjacency()[u, v])
        codes[u[missing], missing] = codes[v[missing], missing] = 0
        strings = [spell_codes(row, n + 1) for row in codes]
        return differing_everywhere(strings, len(u), choices["k"], choices["measure"])

    def push(self, source: Clique, target: Any, solution: CliqueSolution) -> Any:
        string_of = dict(zip(source.vertices, target.strings, strict=True))
        return [string_of[vertex] for vertex in solution.vertices[: target.k]]

    def lift(self, source: Clique, target: Any, solution: DiverseSolution) -> Any:
        vertex_of = dict(zip(map(tuple, target.strings), source.vertices, strict=True))
        return [vertex_of[tuple(string)] for string in solution.strings]


def _require_k(choices: Choices) -> None:
    if choices["k"] is None:
        raise UnsupportedError("clique → diverse-set needs the size of the clique: give --k")
