"""Largest clique. A certificate numbers the vertices from 0, in the instance's order."""

from collections.abc import Iterator
from typing import Any

from ..kinds.branch_tree import walk
from ..problem import Argument, Problem
from ..reading import Certificate
from ..values import field, listed, name, require, whole, wholes


class Clique(Problem):
    fields = ("vertices", "edges", "k")

    def __init__(self, instance: dict[str, Any]) -> None:
        self.target = None if instance.get("k") is None else whole(instance["k"], 1)
        ends = [name(end) for edge in listed(field(instance, "edges")) for end in listed(edge, 2)]
        names = list(map(name, listed(instance.get("vertices", [])))) or dict.fromkeys(ends)
        self.number = {vertex: i for i, vertex in enumerate(names)}
        require(len(self.number) == len(names), "a vertex is listed twice")
        require(self.number.keys() >= set(ends), "an edge ends at a vertex that is not listed")
        self.neighbours: list[set[int]] = [set() for _ in names]
        for u, v in zip(ends[::2], ends[1::2], strict=True):
            if u != v:
                self.neighbours[self.number[u]].add(self.number[v])
                self.neighbours[self.number[v]].add(self.number[u])

    def value(self, solution: Any, certificate: Certificate) -> int:
        names = list(map(name, listed(field(solution, "vertices"))))
        chosen = {self.number[vertex] for vertex in names if vertex in self.number}
        require(len(chosen) == len(names), "a vertex of the solution is unknown or repeated")
        for v in chosen:
            require(chosen - self.neighbours[v] == {v}, "the solution is not a clique")
        return len(chosen)

    def arguments(self) -> dict[str, Argument]:
        return {"counting": lambda *_: len(self.number), "branch-tree": self.by_branch_trees}

    def by_branch_trees(self, claimed: Any, certificate: Certificate) -> int:
        """The next line puts all the vertices in order, as two lists: the outer ones and the core.

        A clique is within the core, or is an outer vertex with some of that one's later neighbours.
        Each of these cases has a tree, so a large sparse graph needs only small tables.
        """
        outer, core = map(wholes, listed(certificate.next_line(), 2))
        require(sorted(outer + core) == list(range(len(self.number))), "list each vertex once")
        place, bound = {v: i for i, v in enumerate(outer + core)}, whole(claimed)
        for v in outer:
            later = [u for u in self.neighbours[v] if place[u] > place[v]]
            self.check_tree(sorted(later, key=place.__getitem__), bound - 1, certificate)
        self.check_tree(core, bound, certificate)
        return bound

    def check_tree(self, vertices: list[int], bound: int, certificate: Certificate) -> None:
        """Check that no clique among these vertices is larger than the bound.

        A node claims that no clique of its candidates is larger than `most`. Its line lists some,
        by their places in `vertices`. Each in turn is taken, which makes a child, and then left
        out. The rest must need at most `most` colours, for a clique has no colour twice.
        """
        certificate.spend(len(vertices) ** 2)
        rows = (self.neighbours[v] for v in vertices)
        adjacent = [sum(1 << i for i, u in enumerate(vertices) if u in row) for row in rows]
        everything = (1 << len(vertices)) - 1  # sets of vertices are the bits of integers
        apart = [everything & ~row & ~(1 << i) for i, row in enumerate(adjacent)]

        def children(node: tuple[int, int], line: Any) -> Iterator[tuple[int, int]]:
            candidates, most = node
            certificate.spend(candidates.bit_count() * (2 + len(vertices) // 1000))
            rest = candidates
            for v in wholes(line, None, 0, len(vertices) - 1):
                require(rest >> v & 1, "it branches on a vertex that is no candidate")
                rest ^= 1 << v
            require(colours(rest, apart) <= most, "the other candidates need too many colours")
            for v in line:
                yield candidates & adjacent[v], most - 1
                candidates ^= 1 << v

        walk((everything, bound), children, certificate)


def colours(uncoloured: int, apart: list[int]) -> int:
    """The size of a greedy colouring. `apart[v]` has the vertices that may share v's colour."""
    count = 0
    while uncoloured:
        count, can_take_it = count + 1, uncoloured
        while can_take_it:
            v = can_take_it.bit_length() - 1
            uncoloured ^= 1 << v
            can_take_it &= apart[v]
    return count
