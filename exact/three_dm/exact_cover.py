"""Exact cover by backtracking: always branch on the element with the fewest triples left."""

from typing import NamedTuple

import numpy as np

from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.limits import refuse_past


class Cover(NamedTuple):
    """A partial cover, chosen[:depth]. A triple is alive while it meets none of those.

    holders[start[e] : start[e + 1]] are the triples with element e, and options[e] counts the
    living ones. Depth d has yet to try holders[cursor[d] : last[d]], and its choice has killed
    dropped[floors[d] : floors[d + 1]].
    """

    triples: Array
    holders: Array
    start: Array
    options: Array
    covered: int  # added to a covered element's options, so that it is never the scarcest
    alive: Array
    dropped: Array
    chosen: Array
    cursor: Array
    last: Array
    floors: Array

    @classmethod
    def empty(cls, triples: Array, elements: int) -> "Cover":
        order = np.argsort(triples.ravel(), kind="stable")
        start = np.searchsorted(triples.ravel()[order], np.arange(elements + 1))
        depths = elements // 3
        return cls(
            triples=triples,
            holders=order // 3,
            start=start,
            options=np.diff(start),
            covered=2 * len(triples) + 2,
            alive=np.ones(len(triples), np.bool_),
            dropped=np.empty(len(triples), np.int64),
            chosen=np.zeros(depths, np.int64),
            cursor=np.zeros(depths, np.int64),
            last=np.zeros(depths, np.int64),
            floors=np.zeros(depths + 1, np.int64),
        )


def exact_cover(
    triples: Array, elements: int, budget: Budget, most_steps: int = 2**62
) -> Array | None:
    """The indices of triples that cover each element once, or None."""
    if elements % 3:
        return None
    cover = Cover.empty(triples, elements)
    found, steps = _search(cover, most_steps, budget.flag)
    budget.checkpoint()
    refuse_past(steps, most_steps, "steps or more")
    return cover.chosen if found else None


@kernel
def _search(cover: Cover, most_steps: int, flag: Array) -> tuple[bool, int]:
    """Whether `chosen` has become an exact cover, and the number of steps taken."""
    depth, steps, descending = 0, 0, True
    # A depth is either entered afresh, or returned to because its last choice led nowhere.
    while depth >= 0 and steps <= most_steps and not is_raised(flag):
        steps += 1
        if not descending:
            _take_back(cover, depth)
        elif depth == len(cover.chosen):
            return True, steps
        else:
            _branch_on_scarcest(cover, depth)
        descending = _choose_next(cover, depth)
        if descending:
            _drop_rivals(cover, depth)
        depth += 1 if descending else -1
    return False, steps


@inlined
def _branch_on_scarcest(cover: Cover, depth: int) -> None:
    """Let this depth try the triples of the first element with the fewest options."""
    scarcest, fewest = 0, cover.options[0]
    for element in range(len(cover.options)):
        if cover.options[element] < fewest:
            scarcest, fewest = element, cover.options[element]
    cover.cursor[depth], cover.last[depth] = cover.start[scarcest], cover.start[scarcest + 1]


@inlined
def _choose_next(cover: Cover, depth: int) -> bool:
    """Choose this depth's next living triple, and say whether there is one."""
    for place in range(cover.cursor[depth], cover.last[depth]):
        if cover.alive[cover.holders[place]]:
            cover.chosen[depth], cover.cursor[depth] = cover.holders[place], place + 1
            return True
    return False


@inlined
def _drop_rivals(cover: Cover, depth: int) -> None:
    """Cover the chosen triple's elements, and kill every triple with one of them, itself too."""
    top = cover.floors[depth]
    for side in range(3):
        element = cover.triples[cover.chosen[depth], side]
        cover.options[element] += cover.covered
        for place in range(cover.start[element], cover.start[element + 1]):
            rival = cover.holders[place]
            if cover.alive[rival]:
                cover.alive[rival], cover.dropped[top] = False, rival
                top += 1
                for other in range(3):
                    cover.options[cover.triples[rival, other]] -= 1
    cover.floors[depth + 1] = top


@inlined
def _take_back(cover: Cover, depth: int) -> None:
    """Undo `_drop_rivals`."""
    for place in range(cover.floors[depth], cover.floors[depth + 1]):
        rival = cover.dropped[place]
        cover.alive[rival] = True
        for side in range(3):
            cover.options[cover.triples[rival, side]] += 1
    for side in range(3):
        cover.options[cover.triples[cover.chosen[depth], side]] -= cover.covered
