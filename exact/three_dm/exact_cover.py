"""Exact cover by backtracking (Algorithm X), always on the element with the fewest triples left."""

from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel


class Cover(NamedTuple):
    """A partial cover, chosen[:depth]. A triple is alive while it overlaps none of those.

    incident[start[e] : start[e + 1]] are the triples with element e, and options[e] counts those
    alive. Depth d has yet to try incident[cursor[d] : last[d]], and its choice has ruled out
    dropped[dropped_start[d] : dropped_start[d + 1]].
    """

    triples: Array
    incident: Array
    start: Array
    options: Array
    covered: int  # added to a covered element's options, so that it is never the scarcest
    alive: Array
    dropped: Array
    chosen: Array
    cursor: Array
    last: Array
    dropped_start: Array

    @classmethod
    def empty(cls, triples: Array, elements: int) -> "Cover":
        order = np.argsort(triples.ravel(), kind="stable")
        start = np.searchsorted(triples.ravel()[order], np.arange(elements + 1))
        depths = elements // 3
        return cls(
            triples=triples,
            incident=order // 3,
            start=start,
            options=np.diff(start),
            covered=2 * len(triples) + 2,
            alive=np.ones(len(triples), np.bool_),
            dropped=np.empty(len(triples), np.int64),
            chosen=np.zeros(depths, np.int64),
            cursor=np.zeros(depths, np.int64),
            last=np.zeros(depths, np.int64),
            dropped_start=np.zeros(depths + 1, np.int64),
        )


def exact_cover(triples: Array, elements: int, budget: Budget) -> Array | None:
    """The indices of triples that cover each element once, or None."""
    if elements % 3:
        return None
    cover = Cover.empty(triples, elements)
    found, _ = _search(cover, np.empty(0, np.int32), budget.flag)
    budget.checkpoint()
    return cover.chosen if found else None


def search_tree(triples: Array, elements: int, most_nodes: int, budget: Budget) -> Array | None:
    """The element that each node branches on, depth first, in a search that finds no cover.

    None if there is a cover or the search has too many nodes. `elements` is a multiple of 3.
    """
    tree = np.empty(most_nodes + 1, np.int32)
    found, nodes = _search(Cover.empty(triples, elements), tree, budget.flag)
    budget.checkpoint()
    return None if found or nodes > most_nodes else tree[:nodes]


@kernel
def _search(cover: Cover, tree: Array, flag: Array) -> tuple[bool, int]:
    """Search depth first. Returns whether `chosen` has become an exact cover, and the node count.

    Unless `tree` is empty, it records each node's element, and the search ends when it is full.
    """
    depth, descending, nodes = 0, True, 0
    # A depth is either entered afresh, or returned to because its last choice led nowhere.
    while depth >= 0 and not is_raised(flag):
        if not descending:
            _restore_conflicts(cover, depth)
        elif depth == len(cover.chosen):
            return True, nodes
        else:
            element = _branch_on_scarcest(cover, depth)
            if nodes < len(tree):
                tree[nodes] = element
            nodes += 1
            if nodes == len(tree):
                break
        descending = _choose_next(cover, depth)
        if descending:
            _drop_conflicts(cover, depth)
        depth += 1 if descending else -1
    return False, nodes


@inlined
def _branch_on_scarcest(cover: Cover, depth: int) -> int:
    """Let this depth try the triples of the first element with the fewest options; return it."""
    scarcest, fewest = 0, cover.options[0]
    for element in range(len(cover.options)):
        if cover.options[element] < fewest:
            scarcest, fewest = element, cover.options[element]
    cover.cursor[depth], cover.last[depth] = cover.start[scarcest], cover.start[scarcest + 1]
    return scarcest


@inlined
def _choose_next(cover: Cover, depth: int) -> bool:
    """Choose this depth's next living triple, and say whether there is one."""
    for place in range(cover.cursor[depth], cover.last[depth]):
        if cover.alive[cover.incident[place]]:
            cover.chosen[depth], cover.cursor[depth] = cover.incident[place], place + 1
            return True
    return False


@inlined
def _drop_conflicts(cover: Cover, depth: int) -> None:
    """Cover the chosen triple's elements, and drop every triple with one of them, itself too."""
    top = cover.dropped_start[depth]
    for side in range(3):
        element = cover.triples[cover.chosen[depth], side]
        cover.options[element] += cover.covered
        for place in range(cover.start[element], cover.start[element + 1]):
            triple = cover.incident[place]
            if cover.alive[triple]:
                cover.alive[triple], cover.dropped[top] = False, triple
                top += 1
                for other in range(3):
                    cover.options[cover.triples[triple, other]] -= 1
    cover.dropped_start[depth + 1] = top


@inlined
def _restore_conflicts(cover: Cover, depth: int) -> None:
    """Undo `_drop_conflicts`."""
    for place in range(cover.dropped_start[depth], cover.dropped_start[depth + 1]):
        triple = cover.dropped[place]
        cover.alive[triple] = True
        for side in range(3):
            cover.options[cover.triples[triple, side]] += 1
    for side in range(3):
        cover.options[cover.triples[cover.chosen[depth], side]] -= cover.covered
