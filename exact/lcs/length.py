"""The length of a longest common subsequence of two sequences."""

from typing import Any

import numpy as np
from rapidfuzz.distance.LCSseq import similarity

from seqopt.exact.lcs.lower_bound import is_long, reached_length
from seqopt.exact.lcs.pruned import pruned_length
from seqopt.exact.lcs.split import SHORT_CELLS, proved_split
from seqopt.exact.lcs.sweep import common_ends, short_length
from seqopt.instances.values.codes import Array, encode
from seqopt.runtime.budget import Budget
from seqopt.runtime.flag import NEVER_RAISED
from seqopt.runtime.machine import thread_count
from seqopt.runtime.supervisor import interruptibly

RAPIDFUZZ_CELLS = 800_000  # up to here, calling our kernel costs more than its speed saves


def lcs_length(a: Any, b: Any, *, threads: int | None = None) -> int:
    """The LCS length of two strings, byte strings, arrays or lists of hashable symbols.

    For sequences of length n that differ in D places it takes O(n · D / 64) time and O(n) memory.
    Long inputs use two threads unless `threads` is 1. Two short `str` go to RapidFuzz.

    >>> lcs_length("ABAC", "BACA")
    3
    """
    if threads is not None:
        thread_count(threads)
    if type(a) is str is type(b) and len(a) * len(b) <= RAPIDFUZZ_CELLS:
        return similarity(a, b)
    x, y, alphabet = _as_codes(a, b)
    if len(x) * len(y) <= SHORT_CELLS:
        return short_length(x, y, alphabet, NEVER_RAISED)
    budget = Budget(threads=threads)
    x, y = x.astype(np.int32, copy=False), y.astype(np.int32, copy=False)
    return interruptibly(lambda: coded_length(x, y, alphabet, budget), budget)


def coded_length(a: Array, b: Array, alphabet: int, budget: Budget) -> int:
    """The LCS length of two int32 arrays with values below `alphabet`."""
    prefix, suffix = common_ends(a, b)
    a, b = a[prefix : len(a) - suffix], b[prefix : len(b) - suffix]
    longer, shorter = (a, b) if len(a) >= len(b) else (b, a)
    if not is_long(a, b):
        return prefix + suffix + proved_split(longer, shorter, alphabet, budget).length
    length, is_longest = reached_length(longer, shorter, alphabet, budget)
    if not is_longest:
        length = pruned_length(longer, shorter, alphabet, length, budget)
    return prefix + suffix + length


def _as_codes(a: Any, b: Any) -> tuple[Array, Array, int]:
    if type(a) is str and type(b) is str and a.isascii() and b.isascii():
        a, b = a.encode(), b.encode()
    if type(a) is bytes and type(b) is bytes:
        return np.frombuffer(a, np.uint8), np.frombuffer(b, np.uint8), 256
    (x, y), alphabet = encode([a, b])
    return x, y, len(alphabet)
