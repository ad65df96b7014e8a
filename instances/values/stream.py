"""Random numbers that are the same on every platform and numpy version."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.arguments import whole_number

T = TypeVar("T")


class Stream:
    """Draws made from PCG64's raw output, the only part of numpy.random promised not to change."""

    def __init__(self, seed: int) -> None:
        self._bits = np.random.PCG64(whole_number("the seed", seed, 0))

    def integers(self, bound: int, count: int) -> Array:
        """Integers in [0, bound), biased by less than bound / 2^64."""
        return (self._bits.random_raw(count) % np.uint64(bound)).astype(np.int64)

    def below(self, bound: int) -> int:
        """One exactly uniform integer in [0, bound), however large the bound."""
        bits = (bound - 1).bit_length()
        while True:
            raw = self._bits.random_raw(bits // 64 + 1).astype("<u8").tobytes()
            if (number := int.from_bytes(raw, "little") % (1 << bits)) < bound:
                return number

    def permutation(self, count: int) -> Array:
        return np.argsort(self._bits.random_raw(count), kind="stable")

    def text(self, letters: str, length: int) -> str:
        return "".join(letters[i] for i in self.integers(len(letters), length))

    def pick(self, items: Sequence[T]) -> T:
        return items[self.below(len(items))]

    def shuffled(self, items: Sequence[T]) -> list[T]:
        return [items[i] for i in self.permutation(len(items))]
