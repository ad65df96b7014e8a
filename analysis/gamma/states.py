"""The states of the matching process, up to relabelling symbols and reordering strings.

A full state is a window on each string. A move picks a symbol and drops the head of every string
that starts otherwise. New last symbols are then drawn one string at a time, through partial
states, so a move costs σ links for each string and not σ^d in all.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from seqopt.analysis.gamma.canonical import Shape, least_order, least_relabelling
from seqopt.analysis.patterns import pattern_count
from seqopt.exact.hash_table import HashTable, find_or_add, has_room, hash_table
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.limits import refuse_past
from seqopt.runtime.threads import run_in_parts

BATCH = 200_000  # states expanded between two checks of the memory limit


class States(NamedTuple):
    """The state graph. The states starts[k]:starts[k + 1] are those that lack k symbols.

    links[s, c] is where symbol c leads: a move from a full state, else a draw. It is -1 for the
    move that would drop nothing. `missing` says how many symbols a state lacks.
    """

    keys: Array
    links: Array
    missing: Array
    starts: Array


def estimated_states(size: int, strings: int, window: int) -> float:
    """About how many states there are, from the exact orbit count of each symmetry alone."""
    full, short = size**window, size ** (window - 1)
    unordered = math.comb(full + short + strings - 1, strings)
    unlabelled = sum(
        math.comb(strings, k) * pattern_count(size, strings * window - k)
        for k in range(strings + 1)
    )
    return max(unordered // math.factorial(size), unlabelled // math.factorial(strings), 1)


def all_states(shape: Shape, most: float, budget: Budget) -> States:
    """The reachable states, breadth first from that with equal and constant windows."""
    table = hash_table(np.zeros((1, 1), np.int64), 1, filled=1)  # each row is one key
    links: list[Array] = []
    done, count = 0, 1
    while done < count:
        batch = table.rows[done : min(count, done + BATCH), 0]
        reached = np.empty((len(batch), shape.size), np.int64)
        threads = budget.threads if len(batch) > 2000 else 1
        follow = partial(_follow, shape, batch, reached, budget.flag)
        run_in_parts(follow, 0, len(batch), budget, threads)
        budget.checkpoint()
        if (needed := count + reached.size) > len(table.rows):
            table = table._replace(rows=np.resize(table.rows, (needed * 3 // 2, 1)))
        if not has_room(table, needed):
            table = hash_table(table.rows, needed, filled=count)
        done, count = done + len(batch), _number(reached.reshape(-1), table, count)
        links.append(reached.astype(np.int32))
        refuse_past(count, most, "states or more")
    keys = table.rows[:count, 0]
    del table
    return _sorted(shape, keys, np.concatenate(links))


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
def _number(wanted: Array, table: HashTable, count: int) -> int:
    """Replace each key by its index, giving new ones the next. Returns the new count."""
    for place in range(len(wanted)):
        if wanted[place] >= 0:
            table.rows[count, 0] = wanted[place]
            wanted[place] = find_or_add(table, count)
            if wanted[place] == count:
                count += 1
    return count


@kernel
def _follow(shape: Shape, keys: Array, reached: Array, flag: Array, first: int, last: int) -> None:
    """For states first:last, write the canonical key that each symbol leads to, or else -1."""
    codes, after = np.empty(shape.strings, np.int64), np.empty(shape.strings, np.int64)
    work = np.empty(max(shape.strings, shape.size), np.int64)
    for state in range(first, last):
        if is_raised(flag):
            return
        short = _decode(shape, keys[state], codes)
        for symbol in range(shape.size):
            if not _apply(shape, codes, short, symbol, after):
                reached[state, symbol] = -1
            elif len(shape.relabelled):
                reached[state, symbol] = least_relabelling(shape, after, work)
            else:
                reached[state, symbol] = least_order(shape, after, work)


@inlined
def _decode(shape: Shape, key: int, codes: Array) -> int:
    """Write the key's codes. Returns the first string whose window lacks a symbol, or -1."""
    short = -1
    for k in range(shape.strings - 1, -1, -1):
        key, codes[k] = divmod(key, shape.base)
        if codes[k] >= shape.full:
            short = k
    return short


@inlined
def _apply(shape: Shape, codes: Array, short: int, symbol: int, after: Array) -> bool:
    """Draw the symbol for string `short`, or in a full state move on it. False if nothing drops."""
    tails, changed = shape.full // shape.size, False
    for k in range(shape.strings):
        after[k] = codes[k]
        if k == short:
            after[k] = (codes[k] - shape.full) * shape.size + symbol
        elif short < 0 and codes[k] // tails != symbol:
            after[k] = shape.full + codes[k] % tails
        changed |= after[k] != codes[k]
    return changed
