"""The states of the matching process, up to relabelling symbols and reordering strings.

A full state is a window on each string. A move picks a symbol and drops the head of every string
that starts otherwise. New last symbols are then drawn one string at a time, through partial
states, so a move costs σ links for each string and not σ^d in all.

A window's code is its digits in base σ; one that lacks its last symbol has σ^window added. A
state's key is its codes in base σ^window + σ^(window - 1).
"""

import math
from functools import partial
from itertools import permutations
from typing import NamedTuple

import numpy as np

from seqopt.exact.jit import is_raised, kernel
from seqopt.exact.threads import run_in_parts
from seqopt.instances.budget import Budget
from seqopt.instances.codes import Array
from seqopt.instances.errors import TooLargeError
from seqopt.instances.limits import refuse_past

BATCH = 200_000
MOST_TABLE_CELLS = 300_000_000


class Shape(NamedTuple):
    """One of the two symmetries is searched in full, and the other undone directly."""

    size: int
    strings: int
    full: int  # the number of full windows
    base: int
    relabelled: Array  # each code under each relabelling, if those are searched
    orders: Array  # else the orders of the strings
    digits: Array  # and each code's symbols, with -1 for a missing one


class States(NamedTuple):
    """Sorted by how many symbols are missing: states starts[k]:starts[k + 1] lack k.

    links[s, c] is where symbol c leads: a move from a full state, else a draw. It is -1 for the
    move that would drop nothing. `missing` says how many symbols a state lacks.
    """

    keys: Array
    links: Array
    missing: Array
    starts: Array


def estimated_states(size: int, strings: int, window: int) -> float:
    """Each symmetry's orbits counted exactly, and the other taken to act freely."""
    full, short = size**window, size ** (window - 1)
    unordered = math.comb(full + short + strings - 1, strings)
    patterns = [1] + [0] * size  # by the number of distinct symbols
    totals = [1]
    for _ in range(strings * window):
        patterns = [0, *(k * patterns[k] + patterns[k - 1] for k in range(1, size + 1))]
        totals.append(sum(patterns))
    unlabelled = sum(math.comb(strings, k) * totals[-1 - k] for k in range(strings + 1))
    return max(unordered // math.factorial(size), unlabelled // math.factorial(strings), 1)


def make_shape(size: int, strings: int, window: int) -> Shape:
    full, base = size**window, size**window + size ** (window - 1)
    if base**strings >= 2**63:
        raise TooLargeError("has states that do not fit in 63 bits")
    by_labels = math.factorial(size) <= math.factorial(strings)
    searched = math.factorial(min(size, strings))
    refuse_past(
        base * window * (searched if by_labels else 1) + searched, MOST_TABLE_CELLS, "table cells"
    )
    numbers = np.append(np.arange(full), np.arange(base - full) * size)
    places = size ** np.arange(window)[::-1]
    digits = (numbers[:, None] // places % size).astype(np.int16)
    digits[full:, -1] = -1
    nothing = np.empty((0, 0), np.int64)
    if not by_labels:
        return Shape(
            size, strings, full, base, nothing, np.array(list(permutations(range(strings)))), digits
        )
    relabelled = np.array(
        [np.array([*names, 0])[digits] @ places for names in permutations(range(size))]
    )
    relabelled[:, full:] = full + relabelled[:, full:] // size
    return Shape(size, strings, full, base, relabelled, nothing, digits)


def all_states(shape: Shape, most: float, budget: Budget) -> States:
    """Breadth first from the state in which all windows are equal and constant."""
    keys, buckets = np.zeros(1024, np.int64), np.full(1, -1, np.int32)
    links: list[Array] = []
    done, count = 0, 1
    while done < count:
        batch = keys[done : min(count, done + BATCH)]
        reached = np.empty((len(batch), shape.size), np.int64)
        threads = budget.threads if len(batch) > 2000 else 1
        follow = partial(_follow, shape, batch, reached, budget.flag)
        run_in_parts(follow, 0, len(batch), budget, threads)
        budget.checkpoint()
        if (needed := count + reached.size) > len(keys):
            keys = np.resize(keys, needed * 3 // 2)
        if 3 * needed > 2 * len(buckets):
            buckets = np.full(1 << (2 * needed).bit_length(), -1, np.int32)
            _number(keys[:count].copy(), keys, buckets, 0)
        done, count = done + len(batch), _number(reached.reshape(-1), keys, buckets, count)
        links.append(reached.astype(np.int32))
        refuse_past(count, most, "states or more")
    del buckets
    return _sorted(shape, keys[:count], np.concatenate(links))


def _sorted(shape: Shape, keys: Array, links: Array) -> States:
    missing = np.zeros(len(keys), np.int8)
    for k in range(shape.strings):
        missing += keys // shape.base**k % shape.base >= shape.full
    order = np.lexsort((keys, missing))
    place = np.full(len(keys) + 1, -1, np.int32)
    place[order] = np.arange(len(keys))
    starts = np.searchsorted(missing[order], np.arange(shape.strings + 2))
    return States(keys[order], place[links[order]], missing[order], starts)


@kernel
def _number(wanted: Array, keys: Array, buckets: Array, count: int) -> int:
    """Replace each key by its index, giving new ones the next. Returns the new count."""
    for place in range(len(wanted)):
        key = wanted[place]
        if key >= 0:
            bucket = (key * 0x1E3779B97F4A7C15 & 0x7FFFFFFFFFFFFFFF) >> 24 & len(buckets) - 1
            while buckets[bucket] >= 0 and keys[buckets[bucket]] != key:
                bucket = bucket + 1 & len(buckets) - 1
            if buckets[bucket] < 0:
                buckets[bucket], keys[count] = count, key
                count += 1
            wanted[place] = buckets[bucket]
    return count


@kernel
def _follow(shape: Shape, keys: Array, reached: Array, flag: Array, first: int, last: int) -> None:
    d, size, tails = shape.strings, shape.size, shape.full // shape.size
    codes, after, work = (
        np.empty(d, np.int64),
        np.empty(d, np.int64),
        np.empty(max(d, size), np.int64),
    )
    for state in range(first, last):
        if is_raised(flag):
            return
        key, short = keys[state], -1
        for k in range(d - 1, -1, -1):
            key, codes[k] = divmod(key, shape.base)
            short = k if codes[k] >= shape.full else short
        for symbol in range(size):
            changed = False
            for k in range(d):
                after[k] = codes[k]
                if k == short:
                    after[k] = (codes[k] - shape.full) * size + symbol
                elif short < 0 and codes[k] // tails != symbol:
                    after[k] = shape.full + codes[k] % tails
                changed |= after[k] != codes[k]
            if not changed:
                reached[state, symbol] = -1
            elif len(shape.relabelled):
                reached[state, symbol] = _least_relabelling(
                    shape.relabelled, shape.base, after, work
                )
            else:
                reached[state, symbol] = _least_order(shape, after, work)


@kernel
def _least_relabelling(relabelled: Array, base: int, codes: Array, work: Array) -> int:
    least = 2**63 - 1
    for names in range(len(relabelled)):
        for k in range(len(codes)):
            code, place = relabelled[names, codes[k]], k
            while place and work[place - 1] > code:
                work[place] = work[place - 1]
                place -= 1
            work[place] = code
        key = 0
        for k in range(len(codes)):
            key = key * base + work[k]
        least = min(least, key)
    return least


@kernel
def _least_order(shape: Shape, codes: Array, names: Array) -> int:
    """In each order, symbols are named as they first occur."""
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
