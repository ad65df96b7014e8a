"""The tuned path for two binary strings: two vectors, each window starting from the one before.

Counting steps rather than symbols (Lueker's form) makes this plain value iteration: the least rise
of any value in a sweep is a proved rate, and the greatest is more than this window can prove.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from seqopt.analysis.gamma import binary_kernels as kernels
from seqopt.analysis.gamma.binary_kernels import SCALE
from seqopt.analysis.gamma.certificate import Claim, gamma_from
from seqopt.analysis.gamma.progress import Sweep
from seqopt.analysis.gamma.vectors import InMemory, OnDisk, Vector
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.threads import run_all

SMALLEST_WINDOW = 4
# Up to here values stay below 16, so that two of them add up within 32 bits.
LARGEST_WINDOW = 22
BLOCKS_PER_THREAD = 4
BLOCK_SIDE_IN_MEMORY = 512
LARGEST_BLOCK_SIDE = 4096
ROUGH = 20_000  # how close the rises must come before the next window takes over
FINEST = 3


def vector_bytes(window: int) -> int:
    return 4**window


def block_side_within(memory: float, threads: int) -> int:
    side = 4
    while side < LARGEST_BLOCK_SIDE and 16 * side * side * BLOCKS_PER_THREAD * threads <= memory:
        side *= 2
    return side


class Binary:
    """With a `folder`, windows whose vectors pass `memory` are kept there."""

    def __init__(self, window: int, memory: float, folder: Path, budget: Budget) -> None:
        self.goal, self.memory, self.folder, self.budget = window, memory, folder, budget
        self.window, self.rate = SMALLEST_WINDOW, 0
        self.old = self._vector()

    def claim(self) -> Claim:
        return Claim(
            kind="binary",
            alphabet=2,
            strings=2,
            window=self.window,
            scale=SCALE,
            rate=self.rate,
            count=4 ** (self.window - 1),
        )

    def numbers(self) -> Iterator[Array]:
        size = self._block_side() ** 2
        return (self.old.read(start, size) for start in range(0, 4 ** (self.window - 1), size))

    def resume(self, claim: Claim, numbers: Array) -> None:
        self.window = claim.window
        self.old, size = self._vector(), self._block_side() ** 2
        for start in range(0, claim.count, size):
            block = self.old.room(start, size)
            block[:] = np.fromfile(numbers.filename, "<i4", size, offset=numbers.offset + 4 * start)  # type: ignore[attr-defined]
            self.old.write(start, block)

    def sweeps(self) -> Iterator[Sweep]:
        """Whenever this yields, the vector `old` proves `rate`."""
        shift = 2 * SCALE // 3  # about the rate; taking it off keeps the values in range
        while True:
            new, narrowest, idle = self._vector(), 2**32, 0
            while True:
                least, greatest = (rise + shift for rise in self._sweep(new, shift))
                self.rate, shift = max(least, 0), (least + greatest) // 2
                limits = (
                    gamma_from("binary", 2, rate, SCALE) for rate in (self.rate, greatest + 2)
                )
                yield (sweep := Sweep(self.window, *limits))
                spread, is_last = greatest - least, self.window == self.goal
                narrowest, idle = min(narrowest, spread), idle + 1 if spread >= narrowest else 0
                if idle > 50 or (sweep.settled or spread <= FINEST if is_last else spread <= ROUGH):
                    break
                self.old, new = new, self.old
            if is_last:
                return
            del new
            self._widen()

    def _vector(self) -> Vector:
        count = 4 ** (self.window - 1)
        return OnDisk(count, self.folder) if self._on_disk() else InMemory(count)

    def _on_disk(self) -> bool:
        return 2 * vector_bytes(self.window) > self.memory

    def _block_side(self) -> int:
        side = (
            block_side_within(self.memory, self.budget.threads)
            if self._on_disk()
            else BLOCK_SIDE_IN_MEMORY
        )
        return min(side, 2 ** (self.window - 2))

    def _widen(self) -> None:
        """At first, one more bit on each window changes no value."""
        narrow, self.window = self.old, self.window + 1
        self.old, size = self._vector(), self._block_side() ** 2
        for start in range(0, 4 ** (self.window - 1), size):
            self.budget.checkpoint()
            block = self.old.room(start, size)
            block.reshape(-1, 4)[:] = narrow.read(start // 4, size // 4)[:, None]
            self.old.write(start, block)

    def _sweep(self, new: Vector, shift: int) -> tuple[int, int]:
        side, old = self._block_side(), self.old
        size, n = side * side, 2 ** (self.window - 1) // side
        tiling, places = kernels.make_tiling(side), kernels.spread(np.arange(n)).tolist()

        def start(row: int, column: int) -> int:
            return size * (2 * places[row] + places[column])

        def finish(at: int, block: Array) -> tuple[int, int]:
            new.write(at, block)
            return kernels.change(block, old.read(at, size))

        def matches(number: int) -> list[tuple[int, int]]:
            at, mirror, quarter = number * size, (3 * n * n // 4 - 1 - number) * size, size // 4
            forward, backward = new.room(at, size), new.room(mirror, size)
            for k in range(4):
                parts = forward[k * quarter :][:quarter], backward[(3 - k) * quarter :][:quarter]
                kernels.match_block(old.read(4 * at + k * size, size), *parts, SCALE - shift)
            return [finish(at, forward), finish(mirror, backward)]

        def mismatches(row: int, column: int) -> list[tuple[int, int]]:
            block = new.room(at := start(row, n // 2 + column), size)
            for half, source in enumerate([2 * column, 2 * column + 1]):
                mirrored = old.read(start(n - 1 - source, n - 1 - row), size)
                kernels.mismatch_block(
                    old.read(start(row, source), size), mirrored, block, half, tiling, shift
                )
            return [finish(at, block)]

        def share(first: int) -> tuple[int, int]:
            least, greatest = 2**31, -(2**31)
            for number in range(first, n * n // 4, threads):
                self.budget.checkpoint()
                row, column = divmod(number, n // 2)
                for low, high in [
                    *matches(number),
                    *mismatches(row, column),
                    *mismatches(row + n // 2, column),
                ]:
                    least, greatest = min(least, low), max(greatest, high)
            return least, greatest

        threads = self.budget.threads if self.window >= 11 else 1
        shares = run_all([partial(share, first) for first in range(threads)], self.budget, threads)
        return min(low for low, _ in shares), max(high for _, high in shares)
