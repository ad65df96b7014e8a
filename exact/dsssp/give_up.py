"""Edit distance with give-up: the optimal tree for two sequences under unit costs (Theorem 4.1)."""

import numpy as np

from seqopt.exact.dsssp.words import EMPTY, Encoded, Words, edit_cost
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import kernel

FIRST, SECOND, BOTH = 1, 2, 3  # which sequences place a name; the move 0 gives up


def bifurcation(encoded: Encoded, budget: Budget) -> SummaryTree:
    """The optimal tree: a shared path, and then a branch for each sequence."""
    x, y = encoded.sequences
    moves = _fill(encoded.words, x, y, encoded.node_cost, budget.flag)
    budget.checkpoint()
    words, i, j = [], 0, 0
    while move := int(moves[i, j]):
        words.append(x[i] if move & FIRST else y[j])
        i, j = i + bool(move & FIRST), j + bool(move & SECOND)
    parent, end = list(range(ROOT, len(words) - 1)), []
    fork = len(words) - 1
    for branch in (x[i:], y[j:]):
        node = fork
        for word in branch:
            parent.append(node)
            words.append(word)
            node = len(words) - 1
        end.append(node)
    return SummaryTree(parent=parent, label=[encoded.text[word] for word in words], end=end)


@kernel
def _fill(words: Words, x: Array, y: Array, node_cost: int, flag: Array) -> Array:
    """The best move from each pair of suffixes x[i:] and y[j:].

    Either they give up and branch, paying a node for each name, or they share one more node, where
    one or both place a name. `row` holds the costs for x[i:] past j, and up to j for x[i + 1 :].
    """
    moves = np.zeros((len(x) + 1, len(y) + 1), np.int8)
    row = np.empty(len(y) + 1, np.int64)
    for j in range(len(y) + 1):
        row[j] = node_cost * (len(y) - j)
    for i in range(len(x) - 1, -1, -1):
        if is_raised(flag):
            break
        diagonal, skipping = row[len(y)], edit_cost(words, EMPTY, x[i])
        row[len(y)] = node_cost * (len(x) - i)
        for j in range(len(y) - 1, -1, -1):
            best = node_cost * (len(x) - i + len(y) - j)
            for move, rest in (
                (FIRST, row[j] + skipping),
                (SECOND, row[j + 1] + edit_cost(words, EMPTY, y[j])),
            ):
                if node_cost + rest < best:
                    best, moves[i, j] = node_cost + rest, move
            if node_cost + diagonal < best:
                both = node_cost + diagonal + edit_cost(words, y[j], x[i])
                if both < best:
                    best, moves[i, j] = both, BOTH
            diagonal, row[j] = row[j], best
    return moves
