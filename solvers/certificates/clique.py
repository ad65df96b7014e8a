"""Finding certificates for `clique`: branch trees, for the least bound whose trees fit.

The checker colours from the last vertex to the first, and the kernels from the first to the last.
So orders are reversed when they are written, and places are counted from the other end.
"""

from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np

from seqopt.checker.reading import MOST_STEPS, STEPS_PER_LINE
from seqopt.exact.clique.orders import by_degeneracy
from seqopt.exact.clique.sparse import SparseGraph
from seqopt.exact.clique.tree import Size, Tree, branch_tree
from seqopt.instances.problems.clique import Clique
from seqopt.instances.values.numbers import Number
from seqopt.runtime.errors import TooLargeError
from seqopt.runtime.limits import CERTIFICATE_BYTES
from seqopt.solvers.algorithms.clique.search import is_dense, order_by_sets
from seqopt.solvers.engine.certifiers import Proof
from seqopt.solvers.engine.run import Run

# The size allowed is divided by each in turn, so that an early stop leaves a good bound.
DIVISORS = (100, 10, 1)
# For the lines, and again for the colourings. They are then checked within a minute.
STEPS = MOST_STEPS // 10


class Prover(Protocol):
    width: int  # the most vertices in any one tree

    def prove(self, bound: int, most: Size) -> Proof | None:
        """A proof of the bound, if one of this size is found."""


def find(instance: Clique, goal: Number | None, run: Run) -> Iterator[Proof]:
    wanted = int(goal or 0)
    prover = Dense(instance, wanted, run) if is_dense(instance) else Sparse(instance, run)
    most, proved = _most_size(prover.width, len(instance.vertices)), len(instance.vertices)
    for divisor in DIVISORS:
        share = Size(most.branches // divisor, most.candidates // divisor)
        if proof := _least_bound(prover, wanted, proved, share):
            yield proof
            if (proved := int(proof.bound or 0)) == wanted:
                return
    raise TooLargeError(
        f"found no branch tree for the bound {proved - 1} that is quick to check and within "
        f"{CERTIFICATE_BYTES.most:,} bytes ({CERTIFICATE_BYTES.variable})"
    )


def _most_size(width: int, vertices: int) -> Size:
    """What fits the file and the checker's steps."""
    for_vertices = 100 + vertices * (len(str(vertices)) + 4)  # the order, and a root for each
    per_branch = len(str(width)) + 4  # its vertex, a comma, and its child's brackets and line end
    fitting = max(CERTIFICATE_BYTES.most - for_vertices, 0) // per_branch
    return Size(min(fitting, STEPS // STEPS_PER_LINE), STEPS // (2 + width // 1000))


def _least_bound(prover: Prover, wanted: int, proved: int, most: Size) -> Proof | None:
    """A proof of the wanted bound, or else by bisection of the least one that is below `proved`."""
    best, bound, failed = None, wanted, wanted - 1
    while failed < bound < proved:
        if proof := prover.prove(bound, most):
            best, proved = proof, bound
        else:
            failed = bound
        bound = (failed + proved) // 2
    return best


class Dense:
    """All the vertices are in the core, in the first of the search's orders whose tree fits."""

    def __init__(self, instance: Clique, wanted: int, run: Run) -> None:
        adjacent = instance.adjacency()
        orders = [order_by_sets(adjacent, wanted, run), by_degeneracy(adjacent)]
        self.orders = [order.vertices for order in orders if order]
        self.adjacent, self.width, self.run = adjacent, len(adjacent), run

    def prove(self, bound: int, most: Size) -> Proof | None:
        for order in self.orders:
            if tree := branch_tree(self.adjacent[np.ix_(order, order)], bound, most, self.run):
                return Proof("branch-tree", bound, self._lines(order[::-1].tolist(), tree))
        return None

    def _lines(self, core: list[int], tree: Tree) -> Iterator[Any]:
        yield [[], core]
        yield from _tree_lines(tree, self.width)


class Sparse:
    """All the vertices are outer ones, in degeneracy order. Most of their trees are one leaf."""

    def __init__(self, instance: Clique, run: Run) -> None:
        self.graph = SparseGraph(len(instance.vertices), instance.numbered_edges())
        self.width, self.run = int(self.graph.bounds.max()), run
        self.graph.tighten_bounds(run)  # by the very colourings that the checker will find
        self.place = np.argsort(self.graph.order)

    def prove(self, bound: int, most: Size) -> Proof | None:
        trees = {}
        for vertex, successors, adjacent, by_colouring in self.graph.neighbourhoods():
            if by_colouring <= bound:
                break
            order = np.argsort(self.place[successors])
            tree = branch_tree(adjacent[np.ix_(order, order)], bound - 1, most, self.run)
            if tree is None:
                return None
            trees[vertex] = _tree_lines(tree, len(order))
            most = Size(most.branches - tree.size.branches, most.candidates - tree.size.candidates)
        return Proof("branch-tree", bound, self._lines(trees))

    def _lines(self, trees: dict[int, Iterator[list[int]]]) -> Iterator[Any]:
        outer = self.graph.order[::-1].tolist()
        yield [outer, []]
        for vertex in outer:
            yield from trees.get(vertex, [[]])
        yield []  # the tree of the empty core


def _tree_lines(tree: Tree, vertices: int) -> Iterator[list[int]]:
    for branches in tree.nodes():
        yield [vertices - 1 - place for place in branches.tolist()]
