"""The DP of longest_run.py. It knows nothing of seqopt."""

import numpy as np
from numba import njit


@njit(cache=True)
def table(text, alphabet):
    """best[j, s] is the optimum for the first j symbols, if only those in the set s may be kept."""
    best = np.zeros((len(text) + 1, 1 << alphabet), np.int32)
    for last, symbol in enumerate(text):
        bit, run = 1 << symbol, 0
        for allowed in range(1 << alphabet):
            best[last + 1, allowed] = best[last, allowed]
        for first in range(last, -1, -1):
            if text[first] == symbol:
                run += 1
                for allowed in range(1 << alphabet):
                    if allowed & bit:
                        with_run = best[first, allowed ^ bit] + run
                        best[last + 1, allowed] = max(best[last + 1, allowed], with_run)
    return best


@njit(cache=True)
def longest_runs(text, alphabet):
    """Whether each position is kept in one longest run subsequence."""
    best = table(text, alphabet)
    kept = np.zeros(len(text), np.bool_)
    end, allowed = len(text), (1 << alphabet) - 1
    while end > 0:
        if best[end, allowed] == best[end - 1, allowed]:
            end -= 1
            continue
        # A run ends here. It reaches back until the prefix before it supplies the rest.
        symbol, wanted = text[end - 1], best[end, allowed]
        allowed ^= 1 << symbol
        while best[end, allowed] < wanted:
            end -= 1
            if text[end] == symbol:
                kept[end] = True
                wanted -= 1
    return kept
