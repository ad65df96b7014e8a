"""The least that two words can cost at one node, which is the cost of their median."""

import numpy as np

from seqopt.exact.dsssp.words import INFINITE, Words, price_of
from seqopt.instances.values.codes import Array
from seqopt.runtime.jit import inlined


def with_median_prices(words: Words) -> Words:
    """The same words, with prices under which the distance of two is the cost of their median.

    Two letters, or a letter and none, cost what it takes to edit both into the same thing.
    """
    if words.unit:
        return words
    price = np.array([(row + words.price).min(axis=1) for row in words.price])
    return words._replace(price=np.minimum(price, INFINITE))


@inlined
def fill_suffix_costs(paired: Words, a: Array, b: Array, table: Array) -> None:
    """Make table[i, j] the cost of the median of a[i:] and b[j:], at median prices."""
    for i in range(len(a), -1, -1):
        for j in range(len(b), -1, -1):
            best = 0 if i == len(a) and j == len(b) else INFINITE
            if i < len(a):
                best = min(best, table[i + 1, j] + price_of(paired, a[i], -1))
            if j < len(b):
                best = min(best, table[i, j + 1] + price_of(paired, b[j], -1))
            if i < len(a) and j < len(b):
                best = min(best, table[i + 1, j + 1] + price_of(paired, a[i], b[j]))
            table[i, j] = best
