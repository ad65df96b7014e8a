"""The tree of a search for cliques, written down so that the checker of certificates can follow it.

It prunes by greedy colourings alone, since the checker knows no unit propagation.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from seqopt.exact.clique.bitsets import bitsets, flip
from seqopt.exact.clique.colouring import Colouring, take_colour
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel


class Size(NamedTuple):
    """A tree's branches, and the candidates of the nodes that they lead to, added up."""

    branches: int
    candidates: int


class Tree(NamedTuple):
    """`entries` has for each node, depth first, its number of branches and then their vertices."""

    entries: Array
    size: Size

    def nodes(self) -> Iterator[Array]:
        """The vertices that each node branches on."""
        place = 0
        while place < len(self.entries):
            end = place + 1 + int(self.entries[place])
            yield self.entries[place + 1 : end]
            place = end


class Path(NamedTuple):
    """Depth d has candidates[d], and has yet to branch on entries[cursor[d] : end[d]]."""

    candidates: Array
    cursor: Array
    end: Array


def branch_tree(adjacent: Array, bound: int, most: Size, budget: Budget) -> Tree | None:
    """A tree that shows that no clique is larger than the bound, if one of this size is found."""
    rows = bitsets(adjacent)
    size, words = rows.shape
    path = Path(np.zeros((size + 2, words), np.uint64), *np.zeros((2, size + 2), np.int64))
    path.candidates[0] = bitsets(np.ones((1, size), np.bool_))[0]
    entries = np.empty(2 * most.branches + size + 2, np.int32)  # untouched pages cost nothing
    colouring = Colouring.empty(size, words, by_size=False)
    used, candidates = _grow(rows, path, colouring, bound, most, entries, budget.flag)
    budget.checkpoint()
    return Tree(entries[:used].copy(), Size(used // 2, candidates)) if used else None


@kernel
def _grow(
    rows: Array, path: Path, work: Colouring, bound: int, most: Size, entries: Array, flag: Array
) -> tuple[int, int]:
    """Fill in the tree. Returns its numbers of entries and of candidates, or zeros on failure."""
    depth = used = branches = candidates = 0
    while depth >= 0:
        if depth > bound or is_raised(flag):
            return 0, 0
        coloured = _write_node(rows, path.candidates[depth], work, bound - depth, entries, used)
        branches += entries[used]
        candidates += coloured if depth else 0
        if branches > most.branches or candidates > most.candidates:
            return 0, 0
        path.cursor[depth] = used + 1
        path.end[depth] = used = used + 1 + entries[used]
        while depth >= 0 and path.cursor[depth] == path.end[depth]:
            depth -= 1
        if depth >= 0:
            _take_next(rows, path, entries, depth)
            depth += 1
    return used, candidates


@inlined
def _write_node(
    rows: Array, candidates: Array, work: Colouring, allowed: int, entries: Array, used: int
) -> int:
    """Branch on the vertices past the allowed colours, the last first. Counts the candidates."""
    for w in range(len(candidates)):
        work.uncoloured[w] = candidates[w]
    count = 0
    while take_colour(rows, work, count):
        count += 1
    coloured = np.int64(work.start[count])
    entries[used] = coloured - np.int64(work.start[min(allowed, count)])
    for k in range(entries[used]):
        entries[used + 1 + k] = work.members[coloured - 1 - k]
    return int(coloured)


@inlined
def _take_next(rows: Array, path: Path, entries: Array, depth: int) -> None:
    """Give the next depth the candidates of this one's next branch."""
    vertex = entries[path.cursor[depth]]
    path.cursor[depth] += 1
    flip(path.candidates[depth], vertex)
    for w in range(rows.shape[1]):
        path.candidates[depth + 1, w] = path.candidates[depth, w] & rows[vertex, w]
