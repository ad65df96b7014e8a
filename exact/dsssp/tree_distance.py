"""Ordered tree edit distance, by Zhang and Shasha's algorithm."""

from typing import NamedTuple

import numpy as np

from seqopt.exact.dsssp.words import Encoded, Words, edit_cost
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.codes import Array
from seqopt.runtime.arguments import require_type
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.limits import refuse_past_fixed
from seqopt.runtime.supervisor import interruptibly

MOST_NODE_PAIRS = 200_000_000  # 8 bytes each: 1.6 GB


class Postorder(NamedTuple):
    """A tree's nodes in postorder, so the subtree of v is the nodes leftmost[v] to v."""

    word: Array
    length: Array  # of the word, which is what adding or removing the node costs
    leftmost: Array
    key_roots: Array  # the top node over each leftmost leaf


class Distances(NamedTuple):
    """The two DP tables: trees[i, j] is between the subtrees of i and j.

    forests[i, j] is between the nodes before i and before j, within the two current subtrees.
    """

    trees: Array
    forests: Array


def tree_distance(tree: SummaryTree | dict, truth: SummaryTree | dict) -> int:
    """The ordered edit distance between two summary trees of the same sequences.

    Relabelling a node costs the labels' edit distance; adding or removing one, its label's length.
    Siblings in `tree` are first ordered to follow the order of the sequences in `truth`.

    >>> a = SummaryTree(parent=[-1, 0], label=["Ann", "Bob"], end=[1])
    >>> tree_distance(a, SummaryTree(parent=[-1], label=["Rob"], end=[0]))
    4
    """
    ours, theirs = (SummaryTree(**t) if isinstance(t, dict) else t for t in (tree, truth))
    for given in (ours, theirs):
        require_type(given, SummaryTree, "a SummaryTree, such as a result's .solution")
    if len(ours.end) != len(theirs.end):
        raise InputError("the two trees summarise different numbers of sequences")
    refuse_past_fixed(len(ours.parent) * len(theirs.parent), MOST_NODE_PAIRS, "pairs of nodes")
    place = {node: rank for rank, node in enumerate([ROOT, *theirs.preorder()])}
    encoded = Encoded(DSSSP([list(filter(None, ours.label + theirs.label))], node_cost=0))
    a, b = (encoded.numbered([*t.label, ""]) for t in (ours, theirs))
    first = _postorder(_ordered_children(ours, [place[v] for v in theirs.end]), a, encoded)
    second = _postorder(theirs.children(), b, encoded)
    budget = Budget()
    n, m = len(first.word), len(second.word)
    table = Distances(np.zeros((n, m), np.int32), np.zeros((n + 1, m + 1), np.int32))
    interruptibly(lambda: _fill(encoded.words, first, second, table, budget.flag), budget)
    return int(table.trees[-1, -1])


def _ordered_children(tree: SummaryTree, ranks: list[int]) -> list[list[int]]:
    """Each node's children, ordered to follow the ranks of their sequences."""
    children = tree.children()
    below: list[list[int]] = [[] for _ in children]
    for node, rank in zip(tree.end, ranks, strict=True):
        below[node].append(rank)
    for node in reversed(tree.preorder()):
        below[tree.parent[node]] += below[node]
    for siblings in children:
        siblings.sort(key=lambda v: sum(below[v]) / max(len(below[v]), 1))
        for i in [*range(len(siblings) - 1)] * len(siblings):
            if np.sign(np.subtract.outer(below[siblings[i]], below[siblings[i + 1]])).sum() > 0:
                siblings[i : i + 2] = siblings[i + 1], siblings[i]
    return children


def _postorder(children: list[list[int]], labels: Array, encoded: Encoded) -> Postorder:
    order, stack = [], [ROOT]
    while stack:
        order.append(stack.pop())
        stack += children[order[-1]]
    order.reverse()
    leftmost: dict[int, int] = {}
    for place, node in enumerate(order):
        leftmost[node] = leftmost[children[node][0]] if children[node] else place
    highest = {leaf: place for place, leaf in enumerate(leftmost.values())}
    return Postorder(
        word=labels[order],
        length=np.diff(encoded.words.start)[labels[order]],
        leftmost=np.array(list(leftmost.values())),
        key_roots=np.array(sorted(highest.values())),
    )


@kernel
def _fill(words: Words, a: Postorder, b: Postorder, table: Distances, flag: Array) -> None:
    """Compare all pairs of key roots, lower ones first, which gives every pair of subtrees."""
    for u in a.key_roots:
        for v in b.key_roots:
            if is_raised(flag):
                return
            _compare(words, a, b, table, u, v)


@inlined
def _compare(words: Words, a: Postorder, b: Postorder, table: Distances, u: int, v: int) -> None:
    """Fill the forests under u and v. The last node is removed, or added, or the two are paired.

    Two forests that are whole subtrees give an entry of `trees`; other pairs use an earlier one.
    """
    trees, forests = table
    top, left = a.leftmost[u], b.leftmost[v]
    forests[top, left] = 0
    for j in range(left, v + 1):
        forests[top, j + 1] = forests[top, j] + b.length[j]
    for i in range(top, u + 1):
        removing = a.length[i]
        forests[i + 1, left] = forests[i, left] + removing
        for j in range(left, v + 1):
            best = min(forests[i, j + 1] + removing, forests[i + 1, j] + b.length[j])
            if a.leftmost[i] == top and b.leftmost[j] == left:
                best = min(best, forests[i, j] + edit_cost(words, a.word[i], b.word[j]))
                trees[i, j] = best
            else:
                best = min(best, forests[a.leftmost[i], b.leftmost[j]] + trees[i, j])
            forests[i + 1, j + 1] = best
