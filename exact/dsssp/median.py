"""The exact median: a string with the least total edit distance from given ones."""

import math
from typing import NamedTuple

import numpy as np

from seqopt.exact.dsssp.words import INFINITE, Encoded, Words, length_of, price_of
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel


class Grid(NamedTuple):
    """The DP table. A cell is a position in each distinct word, numbered by `stride`."""

    distinct: Array
    weight: Array  # how often each word occurs
    stride: Array
    cost: Array  # of the best label for the words' suffixes
    jump: Array  # how many cells on the best step leads
    written: Array  # the letter of the label that it writes, or -1


class NextLetters(NamedTuple):
    """The words that are unfinished in the current cell, and scratch for their subsets."""

    which: Array
    letter: Array
    price: Array  # of a letter that is written against a subset
    jump: Array  # how many cells on that leads


def median_cells(encoded: Encoded, column: Array) -> int:
    return math.prod(len(encoded.text[word]) + 1 for word in set(column.tolist()))


@kernel
def median(words: Words, column: Array, flag: Array) -> tuple[int, Array]:
    """The cost and letters of the best label for these words, empty ones included.

    It is a shortest path through the grid. A step either deletes one word's next letter, or writes
    a letter of the label against the next letters of some of the words.
    """
    distinct, weight = np.zeros(len(column), np.int64), np.zeros(len(column), np.int64)
    count = _count_words(column, distinct, weight)
    stride = np.full(count + 1, 1, np.int64)
    for k in range(count):
        stride[k + 1] = stride[k] * (length_of(words, distinct[k]) + 1)
    cells = stride[count]
    cost, jump = np.zeros(cells, np.int64), np.zeros(cells, np.int32)
    grid = Grid(distinct, weight, stride, cost, jump, np.zeros(cells, np.int32))
    which, letter = np.zeros(count, np.int64), np.zeros(count, np.int64)
    ahead = NextLetters(
        which, letter, np.zeros(1 << count, np.int64), np.zeros(1 << count, np.int64)
    )
    label = np.empty(min(len(words.letters), int(cells)), np.int64)
    # Every step leads to a later cell, and those are done.
    for cell in range(cells - 2, -1, -1):
        if is_raised(flag):
            return 0, label[:0]
        unfinished = _look_ahead(words, grid, cell, ahead)
        _try_deleting(words, grid, cell, ahead, unfinished)
        # With equal costs, only a letter that one of the words has next is worth writing.
        for choice in range(unfinished if words.unit else len(words.price) - 1):
            _try_writing(
                words, grid, cell, ahead, unfinished, letter[choice] if words.unit else choice
            )
    return cost[0], label[: _spell(grid, label)]


@inlined
def _count_words(column: Array, distinct: Array, weight: Array) -> int:
    """List the distinct words and how often each occurs. Returns their number."""
    count = 0
    for word in column:
        k = 0
        while k < count and distinct[k] != word:
            k += 1
        distinct[k], count = word, max(count, k + 1)
        weight[k] += 1
    return count


@inlined
def _look_ahead(words: Words, grid: Grid, cell: int, ahead: NextLetters) -> int:
    """List the unfinished words and their next letters. Returns their number."""
    unfinished = 0
    for k in range(len(ahead.which)):
        place = words.start[grid.distinct[k]] + cell % grid.stride[k + 1] // grid.stride[k]
        if place < words.start[grid.distinct[k] + 1]:
            ahead.which[unfinished], ahead.letter[unfinished] = k, words.letters[place]
            unfinished += 1
    return unfinished


@inlined
def _try_deleting(words: Words, grid: Grid, cell: int, ahead: NextLetters, unfinished: int) -> None:
    """Start the cell with the best step that deletes one word's next letter."""
    grid.cost[cell], grid.written[cell] = INFINITE, -1
    for u in range(unfinished):
        weight, jump = grid.weight[ahead.which[u]], grid.stride[ahead.which[u]]
        total = weight * price_of(words, ahead.letter[u], -1) + grid.cost[cell + jump]
        if total < grid.cost[cell]:
            grid.cost[cell], grid.jump[cell] = total, jump


@inlined
def _try_writing(
    words: Words, grid: Grid, cell: int, ahead: NextLetters, unfinished: int, letter: int
) -> None:
    """Try the letter against each subset of the next letters; the other words insert it."""
    best, inserting = grid.cost[cell], price_of(words, -1, letter)
    ahead.price[0] = len(grid.weight) * inserting  # it has an entry for each word of the column
    # The subsets of the first u words are done; adding word u to each gives as many more.
    for u in range(unfinished):
        weight, stride = grid.weight[ahead.which[u]], grid.stride[ahead.which[u]]
        change = weight * (price_of(words, ahead.letter[u], letter) - inserting)
        for rest in range(1 << u):
            price, jump = ahead.price[rest] + change, ahead.jump[rest] + stride
            ahead.price[rest + (1 << u)], ahead.jump[rest + (1 << u)] = price, jump
            if price + grid.cost[cell + jump] < best:
                best = price + grid.cost[cell + jump]
                grid.jump[cell], grid.written[cell] = jump, letter
    grid.cost[cell] = best


@inlined
def _spell(grid: Grid, label: Array) -> int:
    """Write the letters along the best path, if there is one, and return their number."""
    length = cell = 0
    while cell < len(grid.cost) - 1 and grid.cost[0] < INFINITE:
        if grid.written[cell] >= 0:
            label[length] = grid.written[cell]
            length += 1
        cell += grid.jump[cell]
    return length
