"""The exact median of a few words, visiting only the cells of their grid that pairs leave in play.

A cell says how much of each word is explained. Among m words each is in m - 1 pairs, so the rest
costs at least the sum of the pairs' rests over m - 1.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.dsssp.pairs import between, fill_rests
from seqopt.exact.dsssp.words import Words, price_of
from seqopt.exact.hash_table import HashTable, find_or_add, has_room, hash_table
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.limits import refuse_past_fixed

COST, PARENT, LETTER, BEHIND = range(4)
FIRST_CELLS = 2048
MOST_CELLS = 20_000_000
OUT_OF_ROOM = -2


class Grid(NamedTuple):
    """names[k] is word k and then -1. The cells whose digits sum to d wait from waiting[d] on."""

    names: Array
    lengths: Array
    rests: Array
    cells: HashTable
    nodes: Array
    waiting: Array
    cutoff: int


def median_below(
    words: Words, column: Array, cutoff: int, budget: Budget
) -> tuple[int, Array] | None:
    """The cost and letters of a best label for two or more words, if that is below `cutoff`."""
    lengths, m = words.start[column + 1] - words.start[column], len(column)
    names = np.full((m, lengths.max() + 1), -1)
    for row, start, length in zip(names, words.start[column], lengths, strict=True):
        row[:length] = words.letters[start : start + length]
    rests, room = np.zeros((m, m, names.shape[1], names.shape[1]), np.int64), FIRST_CELLS
    while True:
        cells = hash_table(np.zeros((room + 1, m), np.int32), room)
        nodes, waiting = np.zeros((room + 1, 4), np.int64), np.full(lengths.sum() + 1, -1)
        last = _sweep(
            words,
            between(words),
            Grid(names, lengths, rests, cells, nodes, waiting, cutoff),
            budget.flag,
        )
        budget.checkpoint()
        if last != OUT_OF_ROOM:
            break
        refuse_past_fixed(room := 8 * room, MOST_CELLS, "cells for one median")
    letters, node = [], last
    while node > 0:
        letters += [nodes[node, LETTER]] if nodes[node, LETTER] >= 0 else []
        node = nodes[node, PARENT]
    return None if last < 0 else (int(nodes[last, COST]), np.array(letters[::-1], np.int64))


@kernel
def _sweep(words: Words, paired: Words, grid: Grid, flag: Array) -> int:
    """The node of the last cell, or -1. Every step raises the sum of the digits."""
    names, lengths, m = grid.names, grid.lengths, len(grid.names)
    for k in range(m):
        for other in range(k):
            fill_rests(
                paired, names[k, : lengths[k]], names[other, : lengths[other]], grid.rests[k, other]
            )
    grid.waiting[0], grid.nodes[0, BEHIND], made = 0 if grid.cutoff > 0 else -1, -1, 1
    for level in range(len(grid.waiting) - 1):
        node = grid.waiting[level]
        while node >= 0 and not is_raised(flag):
            made = _expand(words, grid, node, level, made)
            if made == OUT_OF_ROOM:
                return OUT_OF_ROOM
            node = grid.nodes[node, BEHIND]
    return grid.waiting[-1]


@inlined
def _expand(words: Words, grid: Grid, node: int, level: int, made: int) -> int:
    """Delete one word's next letter, or write a letter against some words' next letters.

    With equal costs the letter is one that some word has next, and all such words take it.
    """
    m, cell, unfinished = len(grid.names), grid.cells.rows[node], 0
    for k in range(m):
        unfinished |= (cell[k] < grid.lengths[k]) << k
    for k in range(m):
        if unfinished >> k & 1 and made != OUT_OF_ROOM:
            made = _step(words, grid, node, level, 1 << k, -1, made)
    for choice in range(m if words.unit else len(words.price) - 1):
        letter, taking = grid.names[choice, cell[choice]] if words.unit else choice, 0
        for k in range(m if words.unit else 0):
            taking |= (grid.names[k, cell[k]] == letter) << k
        if letter < 0 or (words.unit and taking & (1 << choice) - 1):
            continue
        optional = unfinished & ~taking
        others = optional
        while made != OUT_OF_ROOM:
            if taking | others:
                made = _step(words, grid, node, level, taking | others, letter, made)
            if others == 0:
                break
            others = others - 1 & optional
    return made


@inlined
def _step(
    words: Words, grid: Grid, node: int, level: int, moving: int, letter: int, made: int
) -> int:
    """Reach the cell in which these words have moved on, unless it is out of play."""
    m, nodes, cost = len(grid.names), grid.nodes, grid.nodes[node, COST]
    cell, after, pairs = grid.cells.rows[node], grid.cells.rows[made], 0
    for k in range(m):
        moves = moving >> k & 1
        after[k], level = cell[k] + moves, level + moves
        cost += price_of(words, grid.names[k, cell[k]] if moves else -1, letter)
        for other in range(k):
            pairs += grid.rests[k, other, after[k], after[other]]
    if pairs > (grid.cutoff - 1 - cost) * (m - 1):
        return made
    if made + 1 == len(nodes) or not has_room(grid.cells, made):
        return OUT_OF_ROOM
    child = find_or_add(grid.cells, made)
    if child == made:
        nodes[child, BEHIND], grid.waiting[level] = grid.waiting[level], child
    if child == made or cost < nodes[child, COST]:
        nodes[child, COST], nodes[child, PARENT], nodes[child, LETTER] = cost, node, letter
    return made + (child == made)
