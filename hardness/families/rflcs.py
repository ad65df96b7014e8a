"""Random instances of the repetition-free LCS, of the two kinds in its public benchmark."""

from typing import Annotated

import numpy as np

from seqopt.hardness.families.lcs.random import Length, check_size, spell_codes
from seqopt.instances.problems.rflcs import RFLCS
from seqopt.instances.values.stream import Stream
from seqopt.runtime.arguments import whole_number

Symbols = Annotated[int, "Size of the alphabet."]


def uniform(stream: Stream, length: Length = 128, symbols: Symbols = 0) -> RFLCS:
    """Two strings of uniformly random symbols; by default, a quarter as many as their length."""
    check_size(length, 2)
    size = whole_number("symbols", symbols, 0) or max(length // 4, 1)
    return RFLCS([spell_codes(stream.integers(size, length), size) for _ in range(2)])


def with_few_copies(
    stream: Stream,
    symbols: Symbols = 64,
    copies: Annotated[int, "The most copies of a symbol in a string."] = 4,
) -> RFLCS:
    """Two strings, each with one to `copies` copies of every symbol, in random order."""
    check_size(whole_number("symbols", symbols, 1) * whole_number("copies", copies, 1), 2)
    bags = (np.repeat(np.arange(symbols), 1 + stream.integers(copies, symbols)) for _ in range(2))
    return RFLCS([spell_codes(bag[stream.permutation(len(bag))], symbols) for bag in bags])
