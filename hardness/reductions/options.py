"""The options of the built-in reductions."""

from typing import Literal

from seqopt.instances.values.option import Option
from seqopt.runtime.errors import InputError


def _count(name: str, help: str) -> Option:
    def at_least_one(value: int) -> None:
        if value < 1:
            raise InputError(f"--{name} must be at least 1, not {value}")

    return Option(name, int, None, help, at_least_one)


K = _count("k", "The size of the clique or subsequence to ask for.")
MEASURE = Option("measure", Literal["min", "sum"], "min", "For a diverse target.")
PADDING = _count("padding", "Repeats of private symbols, on the way to diverse-lcs.")
