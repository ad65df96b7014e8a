"""The match pairs of two strings, shared by the formulations that choose among them."""

from collections import Counter
from dataclasses import dataclass
from typing import Self

import numpy as np

from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.core.numbering import numbered
from seqopt.instances.core.strings import StringsInstance
from seqopt.instances.problems.lcs import CommonSubsequence, LCSSolution
from seqopt.instances.values.codes import Array
from seqopt.instances.values.sequences import Symbols
from seqopt.runtime.errors import UnsupportedError


@dataclass(frozen=True)
class Matches:
    """Match p joins position i[p] of a with position j[p] of b. Sorted by i, then j."""

    i: Array
    j: Array
    shape: tuple[int, int]

    @classmethod
    def of(cls, instance: StringsInstance) -> Self:
        (a, b), _ = numbered(two_strings(instance))
        order = np.argsort(b, kind="stable")
        first, last = (np.searchsorted(b[order], a, side) for side in ("left", "right"))
        i, ranks = expand_ranges(first, last)
        return cls(i, order[ranks], (len(a), len(b)))

    def __len__(self) -> int:
        return len(self.i)

    @property
    def cells(self) -> Array:
        """Each match's place in the flattened grid."""
        return self.i * self.shape[1] + self.j

    def crossings(self) -> tuple[Array, Array]:
        """All pairs of matches (p, q) with i[p] < i[q] and j[p] > j[q]."""
        starts = np.flatnonzero(np.diff(self.i, prepend=-1))
        earlier, later = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
        for start, end in zip(starts, [*starts[1:], len(self)], strict=False):
            count = np.searchsorted(self.j[start:end], self.j[:start])
            p, q = expand_ranges(np.full(start, start), start + count)
            earlier.append(p)
            later.append(q)
        return np.concatenate(earlier), np.concatenate(later)

    def formulated(self, instance: CommonSubsequence, model: Model, x: Linear) -> Formulated:
        """The model with its decoder and encoder, given that x[p] = 1 chooses match p."""

        def decode(values: Array) -> LCSSolution:
            chosen = x.value(values) > 0.5
            return instance.solution_at([self.i[chosen], self.j[chosen]])

        def encode(solution: LCSSolution) -> list[tuple[Linear, Array]]:
            i, j = np.array(solution.positions, np.int64)
            return [(x, np.isin(self.cells, i * self.shape[1] + j))]

        return Formulated(model, decode, encode)


def expand_ranges(first: Array, last: Array) -> tuple[Array, Array]:
    """Every (k, v) with first[k] <= v < last[k], in order."""
    counts = last - first
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (first - np.cumsum(counts) + counts)[owners]


def two_strings(instance: StringsInstance) -> list[Symbols]:
    if len(instance.strings) != 2:
        raise UnsupportedError(f"takes two sequences, not {len(instance.strings)}")
    return instance.strings


def match_count(instance: StringsInstance) -> int:
    in_a, in_b = map(Counter, two_strings(instance))
    return sum(count * in_b[symbol] for symbol, count in in_a.items())
