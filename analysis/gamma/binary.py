"""Value iteration for two binary strings. The values of each window start those of the next.

The rate counts matches per step, not per symbol (Lueker's form). So the least rise of any value in
a sweep is a proved rate, and no rate above the greatest rise can be proved with this window.
"""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from seqopt.analysis.gamma import binary_kernels as kernels
from seqopt.analysis.gamma.binary_kernels import SCALE
from seqopt.analysis.gamma.certificate import Claim, gamma_from
from seqopt.analysis.gamma.sweep import Sweep
from seqopt.analysis.gamma.vectors import InMemory, OnDisk
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.threads import run_all

SMALLEST_WINDOW = 4
# Up to here values stay below 16, so that two of them add up within 32 bits.
LARGEST_WINDOW = 22
# A sweep works on square blocks. These round sizes change its speed, and never its result.
BLOCK_SIDE_IN_MEMORY, LARGEST_BLOCK_SIDE = 512, 4096
BYTES_PER_BLOCK_ENTRY = 16  # a thread holds four blocks of 32-bit values
# A window is done when the rises of a sweep, in units of 1 / SCALE, differ by no more than this,
# or stop closing in. These are round choices: every sweep's bound is proved.
SPREAD_TO_WIDEN, SPREAD_TO_FINISH = 20_000, 3
MOST_STALLED_SWEEPS = 50


def vector_bytes(window: int) -> int:
    return 4**window


class Binary:
    """The iteration up to a given window. Vectors that exceed `memory` are kept in `folder`."""

    def __init__(self, window: int, memory: float, folder: Path, budget: Budget) -> None:
        self.last_window, self.memory, self.folder, self.budget = window, memory, folder, budget
        self.window, self.rate = SMALLEST_WINDOW, 0
        self.old = self._vector()

    @property
    def count(self) -> int:
        return 4 ** (self.window - 1)

    def claim(self) -> Claim:
        return Claim(
            kind="binary",
            alphabet=2,
            strings=2,
            window=self.window,
            scale=SCALE,
            rate=self.rate,
            count=self.count,
        )

    def numbers(self) -> Iterator[Array]:
        size = self._block_side() ** 2
        return (self.old.read(start, size) for start in range(0, self.count, size))

    def resume(self, claim: Claim, numbers: Array) -> None:
        self.window = claim.window
        self.old, size = self._vector(), self._block_side() ** 2
        for start in range(0, claim.count, size):
            block = self.old.buffer(start, size)
            block[:] = np.fromfile(numbers.filename, "<i4", size, offset=numbers.offset + 4 * start)  # type: ignore[attr-defined]
            self.old.write(start, block)

    def sweeps(self) -> Iterator[Sweep]:
        """Yield each sweep of each window. At every yield, the vector `old` proves `rate`."""
        shift = 2 * SCALE // 3  # about the rate; taking it off keeps the values in range
        new, narrowest, stalled = self._vector(), 2**32, 0
        while True:
            least, greatest = (rise + shift for rise in self._sweep(new, shift))
            self.rate, shift = max(least, 0), (least + greatest) // 2
            high = gamma_from("binary", 2, greatest + 2, SCALE)
            yield (sweep := Sweep(self.window, self.claim().bound, high))
            spread = greatest - least
            stalled = stalled + 1 if spread >= narrowest else 0
            narrowest, is_stuck = min(narrowest, spread), stalled > MOST_STALLED_SWEEPS
            is_last = self.window == self.last_window
            if is_last and (is_stuck or sweep.settled or spread <= SPREAD_TO_FINISH):
                return
            if not is_last and (is_stuck or spread <= SPREAD_TO_WIDEN):
                del new  # before the wider vectors are made
                self._widen()
                new, narrowest, stalled = self._vector(), 2**32, 0
            else:
                self.old, new = new, self.old

    def _vector(self) -> InMemory | OnDisk:
        return OnDisk(self.count, self.folder) if self._on_disk() else InMemory(self.count)

    def _on_disk(self) -> bool:
        return 2 * vector_bytes(self.window) > self.memory

    def _block_side(self) -> int:
        side = BLOCK_SIDE_IN_MEMORY
        if self._on_disk():
            entries = self.memory / (BYTES_PER_BLOCK_ENTRY * self.budget.threads)
            side = 4
            while side < LARGEST_BLOCK_SIDE and (2 * side) ** 2 <= entries:
                side *= 2
        return min(side, 2 ** (self.window - 2))

    def _widen(self) -> None:
        """Add a bit to the window. Each new state starts with the value of the one it extends."""
        narrow, self.window = self.old, self.window + 1
        self.old, size = self._vector(), self._block_side() ** 2
        for start in range(0, self.count, size):
            self.budget.checkpoint()
            block = self.old.buffer(start, size)
            block.reshape(-1, 4)[:] = narrow.read(start // 4, size // 4)[:, None]
            self.old.write(start, block)

    def _sweep(self, new: InMemory | OnDisk, shift: int) -> tuple[int, int]:
        """Write the next values, less `shift`, to `new`. Returns the least and greatest rise."""
        side, old = self._block_side(), self.old
        size, n = side * side, 2 ** (self.window - 1) // side
        tiling, places = kernels.make_tiling(side), kernels.spread(np.arange(n)).tolist()

        def start(row: int, column: int) -> int:
            return size * (2 * places[row] + places[column])

        def finish(at: int, block: Array) -> tuple[int, int]:
            new.write(at, block)
            return kernels.rise_range(block, old.read(at, size))

        def matches(number: int) -> list[tuple[int, int]]:
            at, mirror, quarter = number * size, (3 * n * n // 4 - 1 - number) * size, size // 4
            forward, backward = new.buffer(at, size), new.buffer(mirror, size)
            for k in range(4):
                parts = forward[k * quarter :][:quarter], backward[(3 - k) * quarter :][:quarter]
                kernels.match_block(old.read(4 * at + k * size, size), *parts, SCALE - shift)
            return [finish(at, forward), finish(mirror, backward)]

        def mismatches(row: int, column: int) -> tuple[int, int]:
            block = new.buffer(at := start(row, n // 2 + column), size)
            for half, source in enumerate([2 * column, 2 * column + 1]):
                mirrored = old.read(start(n - 1 - source, n - 1 - row), size)
                kernels.mismatch_block(
                    old.read(start(row, source), size), mirrored, block, half, tiling, shift
                )
            return finish(at, block)

        def sweep_part(first: int) -> tuple[int, int]:
            least, greatest = 2**31, -(2**31)
            for number in range(first, n * n // 4, threads):
                self.budget.checkpoint()
                row, column = divmod(number, n // 2)
                rises = matches(number)
                rises += [mismatches(row, column), mismatches(row + n // 2, column)]
                for low, high in rises:
                    least, greatest = min(least, low), max(greatest, high)
            return least, greatest

        threads = self.budget.threads if self.window >= 11 else 1
        tasks = [partial(sweep_part, first) for first in range(threads)]
        lows, highs = zip(*run_all(tasks, self.budget, threads), strict=True)
        return min(lows), max(highs)
