"""One key for all states that differ only by relabelling symbols and reordering strings.

A window's code is its digits in base σ; one that lacks its last symbol has σ^window added. A
state's key is its codes in base σ^window + σ^(window - 1).
"""

import math
from itertools import permutations
from typing import NamedTuple

import numpy as np

from seqopt.exact.sorting import insert_sorted
from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import TooLargeError
from seqopt.runtime.jit import inlined
from seqopt.runtime.limits import refuse_past

MOST_TABLE_CELLS = 300_000_000  # up to 8 bytes each: 2.4 GB


class Shape(NamedTuple):
    """The sizes of a state, and the tables that give its key.

    The smaller symmetry group (relabellings, or orders of strings) is tried in full.
    """

    size: int  # of the alphabet
    strings: int
    full: int  # the number of full windows
    base: int
    relabelled: Array  # each code under each relabelling, if those are searched
    orders: Array  # else the orders of the strings
    digits: Array  # and each code's symbols, with -1 for a missing one


def make_shape(size: int, strings: int, window: int) -> Shape:
    full, base = size**window, size**window + size ** (window - 1)
    if base**strings >= 2**63:
        raise TooLargeError("has states that do not fit in 63 bits")
    by_labels = math.factorial(size) <= math.factorial(strings)
    searched = math.factorial(min(size, strings))
    cells = base * window * (searched if by_labels else 1) + searched
    refuse_past(cells, MOST_TABLE_CELLS, "table cells")
    numbers = np.append(np.arange(full), np.arange(base - full) * size)
    places = size ** np.arange(window)[::-1]
    digits = (numbers[:, None] // places % size).astype(np.int16)
    digits[full:, -1] = -1
    nothing = np.empty((0, 0), np.int64)
    if not by_labels:
        orders = np.array(list(permutations(range(strings))))
        return Shape(size, strings, full, base, nothing, orders, digits)
    labellings = permutations(range(size))
    relabelled = np.array([np.array([*names, 0])[digits] @ places for names in labellings])
    relabelled[:, full:] = full + relabelled[:, full:] // size
    return Shape(size, strings, full, base, relabelled, nothing, digits)


@inlined
def least_relabelling(shape: Shape, codes: Array, work: Array) -> int:
    """The least key over all relabellings; under each, sorting the codes gives the best order."""
    least, relabelled = 2**63 - 1, shape.relabelled
    for names in range(len(relabelled)):
        for k in range(len(codes)):
            insert_sorted(work, k, relabelled[names, codes[k]])
        key = 0
        for k in range(len(codes)):
            key = key * shape.base + work[k]
        least = min(least, key)
    return least


@inlined
def least_order(shape: Shape, codes: Array, names: Array) -> int:
    """The least key over all orders of the strings; in each, symbols are named as they occur."""
    least, digits, orders = 2**63 - 1, shape.digits, shape.orders
    for order in range(len(orders)):
        for symbol in range(shape.size):
            names[symbol] = -1
        key = named = 0
        for k in range(len(codes)):
            old, code = codes[orders[order, k]], 0
            for place in range(digits.shape[1]):
                symbol = digits[old, place]
                if symbol < 0:
                    code += shape.full
                    break
                if names[symbol] < 0:
                    names[symbol] = named
                    named += 1
                code = code * shape.size + names[symbol]
            key = key * shape.base + code
        least = min(least, key)
    return least
