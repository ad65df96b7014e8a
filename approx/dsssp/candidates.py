"""A network of the nodes and forks that several trees suggest, from which a solver picks a tree.

A vertex is a set of sequences that are on one branch, with a position in each. Every candidate
set follows every tree for as long as that tree keeps it on one branch, so the solver can take one
tree's alignment with another's forks, and move a fork up or down.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise

import numpy as np

from seqopt.approx.dsssp.labels import Labeller
from seqopt.approx.dsssp.segments import Members, Segment
from seqopt.formulations.core.network import END, Network
from seqopt.formulations.dsssp.candidates import Candidates

Vertex = tuple[tuple[int, ...], tuple[int, ...]]  # the unfinished sequences, and their positions


def candidate_sets(trees: list[Segment]) -> set[Members]:
    """The sets of sequences below each fork, also with neighbouring forks swapped."""
    found = set()
    for segment, parent in (pair for tree in trees for pair in tree.walk()):
        found.add(segment.member_set)
        for a, b in combinations(segment.children[:4], 2):
            found.add(a.member_set | b.member_set)
        if parent is not None and segment.children:
            found.update(parent.member_set - s.member_set for s in [segment, *segment.children])
    return found


def network(trees: list[Segment], labeller: Labeller) -> Candidates:
    encoded, sets = labeller.encoded, candidate_sets(trees)
    lengths = list(map(len, encoded.sequences))
    number: dict[Vertex, int] = {((), ()): END}
    arcs: dict[tuple[int, int, int], tuple[int, str | None, list[int]]] = {}

    def vertex(members: list[int], positions: list[int]) -> int:
        kept = [k for k, s in enumerate(members) if positions[k] < lengths[s]]
        key = tuple(members[k] for k in kept), tuple(positions[k] for k in kept)
        return number.setdefault(key, len(number) - 1)

    vertex(list(range(len(lengths))), [0] * len(lengths))
    reached: dict[Members, set[tuple[int, ...]]] = {}
    for members in sorted(sets, key=sorted):
        order, reached[members] = sorted(members), {(0,) * len(members)}
        for cells, hints in (_projection(tree, order) for tree in trees):
            positions = [[0] * len(order), *(cells > 0).cumsum(axis=0).tolist()]
            reached[members].update(map(tuple, positions))
            steps = zip(cells, hints.tolist(), pairwise(positions), strict=True)
            for row, hint, (before, after) in steps:
                key = vertex(order, before), vertex(order, after), END
                if key not in arcs:
                    unfinished = np.less(before, [lengths[s] for s in order])
                    cost, label = labeller.best(np.sort(row[unfinished]), hint)
                    placing = [s for s, word in zip(order, row, strict=True) if word]
                    arcs[key] = encoded.node_cost + cost, encoded.text[label], placing
    for members, part in _splits(sets):
        order = sorted(members)
        sides = [[k for k, s in enumerate(order) if (s in part) == side] for side in (True, False)]
        for places in sorted(reached[members]):
            labeller.budget.checkpoint()
            heads = [vertex([order[k] for k in s], [places[k] for k in s]) for s in sides]
            if END not in heads:
                arcs[vertex(order, list(places)), heads[0], heads[1]] = 0, None, []
    costs, labels, placed = zip(*arcs.values(), strict=True)
    ends = np.array(list(arcs))
    graph = Network(np.arange(len(number) - 1), ends[:, 0], ends[:, 1:], np.array(costs))
    return Candidates(len(lengths), graph, labels, placed)


def _projection(tree: Segment, members: list[int]) -> tuple[np.ndarray, np.ndarray]:
    """The words and the hints of the nodes that all these sequences pass and one uses."""
    cells, hints = [np.empty((0, len(members)), np.int64)], [np.empty(0, np.int64)]
    below = [tree]
    while holders := [s for s in below if s.member_set.issuperset(members)]:
        own = holders[0]
        order = np.argsort(own.members)
        cells.append(own.cells[:, order[np.searchsorted(own.members[order], members)]])
        hints.append(own.hints)
        below = own.children
    used = (joined := np.vstack(cells)).any(axis=1)
    return joined[used], np.concatenate(hints)[used]


def _splits(sets: set[Members]) -> Iterator[tuple[Members, Members]]:
    """Each set with each of its parts that, like the remainder, is among the sets."""
    for members in sorted(sets, key=sorted):
        for part in sorted(sets, key=sorted):
            if part < members and min(members) in part and members - part in sets:
                yield members, part
