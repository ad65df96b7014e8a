"""How often each string is an LCS, over all pairs of strings of given lengths.

Renaming symbols changes nothing, so only pairs whose symbols first appear in alphabetical order
are visited. One that uses k of σ symbols stands for σ!/(σ − k)! pairs.
"""

import math
from collections import Counter
from functools import partial
from itertools import product
from string import ascii_lowercase, digits
from typing import NamedTuple

import numpy as np

from seqopt.analysis.patterns import pattern_count
from seqopt.instances.values.codes import Array
from seqopt.runtime.arguments import whole_number
from seqopt.runtime.budget import Budget
from seqopt.runtime.counts import amount
from seqopt.runtime.errors import InputError, TooLargeError
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.supervisor import interruptibly
from seqopt.runtime.threads import run_all

SYMBOLS = digits + ascii_lowercase
MOST_PAIRS = 3e8  # a round limit on the time, which `max_size` replaces
MOST_STRINGS = 2_000_000  # a round limit on the memory: the result lists every string
LONGEST = 64  # keeps the counting of pairs quick for absurd lengths


class Pair(NamedTuple):
    """The pair of strings x and y being visited, and the tables that go with it."""

    symbols: Array  # x and then y
    used: Array  # used[p] counts the distinct symbols before position p
    in_x: Array  # the last places of each symbol, as `_note_last_places` writes them
    in_y: Array
    table: Array  # table[j, i] is the LCS length of y[:j] and x[:i]
    stack: Array

    @classmethod
    def first(cls, n: int, m: int, size: int) -> "Pair":
        """Both strings repeat the first symbol."""
        return cls(
            symbols=np.zeros(n + m, np.int64),
            used=np.minimum(np.arange(n + m + 1), 1),
            in_x=np.zeros((n + 1, size), np.int64),
            in_y=np.zeros((m + 1, size), np.int64),
            table=np.zeros((m + 1, n + 1), np.int64),
            stack=np.zeros((n * size + 1, 4), np.int64),
        )


def lcs_distribution(
    n: int,
    m: int,
    alphabet: int | str = 2,
    *,
    threads: int | None = None,
    max_size: float | None = None,
) -> dict[str, int]:
    """For each string, the number of pairs of lengths n and m that have it as an LCS.

    The alphabet is a size (the symbols are then 0 to 9 and a to z) or the symbols themselves.
    Shorter strings come first. `max_size` replaces the limit of 300 million pairs, counted up to
    renaming of symbols.

    >>> lcs_distribution(1, 2)
    {'': 2, '0': 3, '1': 3}
    """
    symbols = _symbols(alphabet)
    n, m = sorted(whole_number("a length", length, 0, LONGEST) for length in (n, m))
    size = len(symbols)
    _refuse_past(sum(size**k for k in range(n + 1)), MOST_STRINGS, "strings to list")
    _refuse_past(pattern_count(size, n + m), max_size or MOST_PAIRS, "pairs to visit")
    words = ["".join(word) for k in range(n + 1) for word in product(symbols, repeat=k)]
    budget = Budget(threads=threads)

    def count_part(part: int) -> Array:
        tally = np.zeros((min(size, n + m) + 1, len(words)), np.int64)
        _tally(Pair.first(n, m, size), tally, part, budget.threads, budget.flag)
        return tally

    tasks = [partial(count_part, part) for part in range(budget.threads)]
    tallies = interruptibly(lambda: run_all(tasks, budget, budget.threads), budget)
    return _counts_by_word(np.sum(tallies, axis=0), words, size)


def _refuse_past(count: int, most: float, unit: str) -> None:
    if count > most:
        raise TooLargeError(f"there are {amount(count)} {unit}, past the limit of {amount(most)}")


def _symbols(alphabet: int | str) -> str:
    if isinstance(alphabet, str) and 0 < len(alphabet) == len(set(alphabet)):
        return alphabet
    if isinstance(alphabet, int | np.integer) and 1 <= alphabet <= len(SYMBOLS):
        return SYMBOLS[:alphabet]
    raise InputError(
        f"the alphabet is a size from 1 to {len(SYMBOLS)} or a string of distinct symbols, "
        f"not {alphabet!r}"
    )


def _counts_by_word(tally: Array, words: list[str], size: int) -> dict[str, int]:
    """Each word's count. Renamings of a word divide its total equally."""
    patterns = [tuple(map(word.index, word)) for word in words]
    totals: Counter[tuple[int, ...]] = Counter()
    for used, word in zip(*np.nonzero(tally), strict=True):
        totals[patterns[word]] += int(tally[used, word]) * math.perm(size, used)
    each = {pattern: totals[pattern] // count for pattern, count in Counter(patterns).items()}
    return {word: each[pattern] for word, pattern in zip(words, patterns, strict=True)}


@kernel
def _tally(pair: Pair, tally: Array, part: int, parts: int, flag: Array) -> None:
    """Count in tally[k, w] the canonical pairs with k symbols that have word number w as an LCS.

    Of `parts` threads this is number `part`, and it takes every `parts`-th string x.
    """
    n, end = len(pair.in_x) - 1, len(pair.symbols)
    x, y = pair.symbols[:n], pair.symbols[n:]
    x_number = 0
    while True:
        if x_number % parts == part:
            _note_last_places(x, 0, pair.in_x)
            changed = 0
            # The tables are still right for y[:changed].
            while changed >= 0 and not is_raised(flag):
                _note_last_places(y, changed, pair.in_y)
                _fill_rows(x, y, changed, pair.table)
                _count_each_lcs(pair, pair.used[n], tally[pair.used[end]])
                changed = _advance(pair, n, end) - n
        x_number += 1
        if is_raised(flag) or _advance(pair, 0, n) < 0:
            return


@inlined
def _advance(pair: Pair, first: int, last: int) -> int:
    """Step symbols[first:last] to the next canonical string. Returns the place raised, or -1."""
    symbols, used, size = pair.symbols, pair.used, pair.in_x.shape[1]
    for place in range(last - 1, first - 1, -1):
        if symbols[place] < min(used[place], size - 1):
            symbols[place] += 1
            used[place + 1] = max(used[place], symbols[place] + 1)
            for later in range(place + 1, len(symbols)):
                symbols[later], used[later + 1] = 0, used[later]
            return place
    return -1


@inlined
def _note_last_places(string: Array, start: int, last: Array) -> None:
    """last[i, c]: the length of the longest prefix of string[:i] that ends in c, or 0."""
    for i in range(start, len(string)):
        for symbol in range(last.shape[1]):
            last[i + 1, symbol] = last[i, symbol]
        last[i + 1, string[i]] = i + 1


@inlined
def _fill_rows(x: Array, y: Array, start: int, table: Array) -> None:
    """The textbook LCS recurrence, for the rows of the symbols y[start:]."""
    for j in range(start, len(y)):
        for i in range(len(x)):
            diagonal = table[j, i] + (x[i] == y[j])
            table[j + 1, i + 1] = max(diagonal, table[j, i + 1], table[j + 1, i])


@inlined
def _count_each_lcs(pair: Pair, symbols: int, tally: Array) -> None:
    """Add 1 to the tally of each distinct LCS of the pair.

    The LCSs are spelled backwards, each symbol at its last places, so that none comes twice.
    A word's number is its value with the digits 1 to σ, which is its rank by length and then name.
    """
    in_x, in_y, table, stack = pair.in_x, pair.in_y, pair.table, pair.stack
    size = in_x.shape[1]
    stack[0, 0], stack[0, 1], stack[0, 2], stack[0, 3] = len(in_x) - 1, len(in_y) - 1, 0, 1
    height = 1
    # Each entry is the end of an LCS, whose rest is an LCS of x[:i] and y[:j].
    while height:
        height -= 1
        i, j, word, power = stack[height, 0], stack[height, 1], stack[height, 2], stack[height, 3]
        if table[j, i] == 0:
            tally[word] += 1
            continue
        for symbol in range(symbols):
            p, q = in_x[i, symbol], in_y[j, symbol]
            if table[q, p] == table[j, i]:
                stack[height, 0], stack[height, 1] = p - 1, q - 1
                stack[height, 2], stack[height, 3] = word + (symbol + 1) * power, power * size
                height += 1
