"""The exact median of a few words, by a DP that prunes its cells by a bound from pairs.

A cell is a position in each word, and its level is their sum. Among m words each is in m - 1
pairs, so a cell's suffixes cost at least the sum of the pairs' median costs over m - 1.
"""

from typing import NamedTuple

import numpy as np

from seqopt.exact.dsssp.pairs import fill_suffix_costs, with_median_prices
from seqopt.exact.dsssp.words import Words, padded_letters, price_of
from seqopt.exact.hash_table import HashTable, find_or_add, has_room, hash_table
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.limits import refuse_past_fixed

COST, PARENT, LETTER, NEXT = range(4)
FIRST_CELLS = 2048  # round; the table is made anew, eight times as large, whenever it fills
MOST_CELLS = 20_000_000  # about 70 bytes each: 1.4 GB
OUT_OF_ROOM = -2


class Grid(NamedTuple):
    """The words, the pairs' suffix costs, and a node for each cell reached.

    The nodes of level d form a linked list that starts at first_node[d].
    """

    names: Array
    lengths: Array
    suffixes: Array
    cells: HashTable
    nodes: Array
    first_node: Array
    cutoff: int


def median_below(
    words: Words, column: Array, cutoff: int, budget: Budget
) -> tuple[int, Array] | None:
    """The cost and letters of a best label for two or more words, if that is below `cutoff`."""
    names, lengths = padded_letters(words, column)
    m, side = names.shape
    suffixes, room = np.zeros((m, m, side, side), np.int64), FIRST_CELLS
    while True:
        cells = hash_table(np.zeros((room + 1, m), np.int32), room)
        nodes, first_node = np.zeros((room + 1, 4), np.int64), np.full(lengths.sum() + 1, -1)
        grid = Grid(names, lengths, suffixes, cells, nodes, first_node, cutoff)
        last = _search(words, with_median_prices(words), grid, budget.flag)
        budget.checkpoint()
        if last != OUT_OF_ROOM:
            break
        room *= 8
        refuse_past_fixed(room, MOST_CELLS, "cells for one median")
    if last < 0:
        return None
    letters, node = [], last
    while node > 0:
        if nodes[node, LETTER] >= 0:
            letters.append(nodes[node, LETTER])
        node = nodes[node, PARENT]
    return int(nodes[last, COST]), np.array(letters[::-1], np.int64)


@kernel
def _search(words: Words, paired: Words, grid: Grid, flag: Array) -> int:
    """Expand the nodes level by level. Returns the last cell's node, -1 or OUT_OF_ROOM."""
    names, lengths, m = grid.names, grid.lengths, len(grid.names)
    for k in range(m):
        for other in range(k):
            a, b = names[k, : lengths[k]], names[other, : lengths[other]]
            fill_suffix_costs(paired, a, b, grid.suffixes[k, other])
    grid.first_node[0], grid.nodes[0, NEXT], count = 0 if grid.cutoff > 0 else -1, -1, 1
    for level in range(len(grid.first_node) - 1):
        node = grid.first_node[level]
        while node >= 0 and not is_raised(flag):
            count = _expand(words, grid, node, level, count)
            if count == OUT_OF_ROOM:
                return OUT_OF_ROOM
            node = grid.nodes[node, NEXT]
    return grid.first_node[-1]


@inlined
def _expand(words: Words, grid: Grid, node: int, level: int, count: int) -> int:
    """Delete one word's next letter, or write a letter against some words' next letters.

    With equal costs the letter is one that some word has next, and all such words take it.
    """
    m, cell, unfinished = len(grid.names), grid.cells.rows[node], 0
    for k in range(m):
        unfinished |= (cell[k] < grid.lengths[k]) << k
    for k in range(m):
        if unfinished >> k & 1 and count != OUT_OF_ROOM:
            count = _step(words, grid, node, level, 1 << k, -1, count)
    for choice in range(m if words.unit else len(words.price) - 1):
        letter, taking = grid.names[choice, cell[choice]] if words.unit else choice, 0
        for k in range(m if words.unit else 0):
            taking |= (grid.names[k, cell[k]] == letter) << k
        if letter < 0 or (words.unit and taking & (1 << choice) - 1):
            continue
        optional = unfinished & ~taking
        others = optional
        while count != OUT_OF_ROOM:
            if taking | others:
                count = _step(words, grid, node, level, taking | others, letter, count)
            if others == 0:
                break
            others = others - 1 & optional
    return count


@inlined
def _step(
    words: Words, grid: Grid, node: int, level: int, moving: int, letter: int, count: int
) -> int:
    """Reach the cell in which these words move on, unless pruned. Returns the node count."""
    m, nodes, cost = len(grid.names), grid.nodes, grid.nodes[node, COST]
    cell, after, pairs = grid.cells.rows[node], grid.cells.rows[count], 0
    for k in range(m):
        moves = moving >> k & 1
        after[k], level = cell[k] + moves, level + moves
        cost += price_of(words, grid.names[k, cell[k]] if moves else -1, letter)
        for other in range(k):
            pairs += grid.suffixes[k, other, after[k], after[other]]
    if pairs > (grid.cutoff - 1 - cost) * (m - 1):
        return count
    if count + 1 == len(nodes) or not has_room(grid.cells, count):
        return OUT_OF_ROOM
    child = find_or_add(grid.cells, count)
    if child == count:
        nodes[child, NEXT], grid.first_node[level] = grid.first_node[level], child
    if child == count or cost < nodes[child, COST]:
        nodes[child, COST], nodes[child, PARENT], nodes[child, LETTER] = cost, node, letter
    return count + (child == count)
