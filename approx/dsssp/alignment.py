"""Turning a labelled tree into segments, by aligning each sequence with its path."""

import numpy as np

from seqopt.approx.dsssp.segments import Segment
from seqopt.exact.dsssp.words import EMPTY, Encoded, distance_table
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget


def of_tree(tree: SummaryTree, encoded: Encoded, budget: Budget) -> Segment:
    """The tree as segments, with no greater error. Nodes that hold no name are left out."""
    labels = np.array([encoded.add_text(label) for label in tree.label], np.int64)
    words_at: dict[int, dict[int, int]] = {node: {} for node in [ROOT, *range(len(labels))]}
    for s, node in enumerate(tree.end):
        path = []
        while node != ROOT:
            path.append(node)
            node = tree.parent[node]
        path.reverse()
        words = _placed(encoded, encoded.sequences[s], labels[path], budget)
        for node, word in zip(path, words, strict=True):
            words_at[node][s] = word
    children, ending, below = tree.children(), tree.endings(), dict[int, Segment]()
    for node in [*reversed(tree.preorder()), ROOT]:
        parts = [below.pop(child) for child in children[node] if child in below]
        parts += [Segment.of_sequence(number - 1, labels[:0]) for number in ending.get(node, [])]
        if parts:
            members = np.concatenate([part.members for part in parts])
            row = np.array([[words_at[node].get(s, EMPTY) for s in members.tolist()]], np.int64)
            hints = labels[[node]] if row.any() else labels[:0]
            below[node] = Segment(members, row[: len(hints)], hints).over(parts)
    return below[ROOT]


def _placed(encoded: Encoded, names: Array, labels: Array, budget: Budget) -> list[int]:
    """The word at each node in a best alignment of the names with the path's labels."""
    distances = distance_table(encoded.words, np.append(names, EMPTY), labels, budget)
    # cost[i][p] places i names on the first p nodes, counted against skipping them all.
    cost = [np.zeros(len(labels) + 1)]
    for extra in (distances[:-1] - distances[-1]).astype(float):
        cost.append(np.append(np.inf, np.minimum.accumulate(cost[-1][:-1] + extra)))
    words, i = [], len(names)
    for p in range(len(labels), 0, -1):
        if i and cost[i][p] < cost[i][p - 1]:
            i -= 1
            words.append(int(names[i]))
        else:
            words.append(EMPTY)
    return words[::-1]
