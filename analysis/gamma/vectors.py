"""A vector of 32-bit values, in memory or on disk, used a whole block at a time.

To change a block, get an array from `buffer`, fill it, and pass it to `write`.
"""

import os
import tempfile
from pathlib import Path

import numpy as np

from seqopt.instances.values.codes import Array


class InMemory:
    def __init__(self, count: int) -> None:
        self.values = np.zeros(count, np.int32)

    def read(self, start: int, count: int) -> Array:
        return self.values[start : start + count]

    buffer = read

    def write(self, start: int, values: Array) -> None:
        """The values are already in place."""


class OnDisk:
    """A vector in a nameless file, which vanishes with the process, however that ends."""

    def __init__(self, count: int, folder: Path) -> None:
        self.file = tempfile.TemporaryFile(dir=folder, buffering=0)  # noqa: SIM115
        self.file.truncate(4 * count)

    def read(self, start: int, count: int) -> Array:
        values = self.buffer(start, count)
        if os.preadv(self.file.fileno(), [values.data], 4 * start) != values.nbytes:
            raise OSError(0, "a scratch file was cut short")
        return values

    def buffer(self, start: int, count: int) -> Array:
        return np.empty(count, np.int32)

    def write(self, start: int, values: Array) -> None:
        if os.pwrite(self.file.fileno(), values.data, 4 * start) != values.nbytes:
            raise OSError(0, "the disk is full")

    def __del__(self) -> None:
        self.file.close()
