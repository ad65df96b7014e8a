"""The pseudorandomness of a sequence: the least distance between two of its windows."""

from fractions import Fraction
from typing import Any

import numpy as np

from seqopt.exact.lcs.matrix import lcs_matrix
from seqopt.instances.values.codes import Array, encode
from seqopt.runtime.arguments import whole_number
from seqopt.runtime.budget import Budget

ROWS_AT_ONCE = 512  # of the matrix of all pairs, to bound its memory


def pseudorandomness(string: Any, window: int) -> Fraction:
    """The greatest p for which the sequence is (p, window)-pseudorandom.

    That is, any two disjoint substrings of that length have alignment distance at least
    p · window. It compares all O(n²) pairs; if there is none, the answer is 1.

    >>> pseudorandomness("ABCDABXY", 4)
    Fraction(1, 2)
    """
    window = whole_number("the window", window, 1)
    return least_window_distance(encode([string]).codes[0], window, Budget())


def least_window_distance(codes: Array, window: int, budget: Budget) -> Fraction:
    windows = [codes[start : start + window] for start in range(len(codes) - window + 1)]
    longest = 0
    for first in range(0, len(windows) - window, ROWS_AT_ONCE):
        budget.checkpoint()
        rows, later = windows[first : first + ROWS_AT_ONCE], windows[first + window :]
        longest = max(longest, int(np.triu(lcs_matrix(rows, later, threads=budget.threads)).max()))
    return Fraction(window - longest, window)
