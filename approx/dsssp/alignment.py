"""A labelled tree as segments: where each sequence best places its names along its path."""

import numpy as np

from seqopt.approx.dsssp.segments import Segment
from seqopt.exact.dsssp.words import EMPTY, Lexicon, distance_table
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget


def of_tree(tree: SummaryTree, lexicon: Lexicon, budget: Budget) -> Segment:
    """The tree's error is no greater for this. Nodes at which nobody places a name are left out."""
    labels = np.array([lexicon.add_text(label) for label in tree.label], np.int64)
    words_at: dict[int, dict[int, int]] = {node: {} for node in [ROOT, *range(len(labels))]}
    for s, node in enumerate(tree.end):
        path = []
        while node != ROOT:
            path.append(node)
            node = tree.parent[node]
        path.reverse()
        for node, word in zip(
            path, _placed(lexicon, lexicon.sequences[s], labels[path], budget), strict=True
        ):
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


def _placed(lexicon: Lexicon, names: Array, labels: Array, budget: Budget) -> list[int]:
    """The word at each node. cost[i][p] is for i names on the first p nodes, less all skips."""
    distances = distance_table(lexicon.words, np.append(names, EMPTY), labels, budget)
    cost = [np.zeros(len(labels) + 1)]
    for extra in (distances[:-1] - distances[-1]).astype(float):
        cost.append(np.append(np.inf, np.minimum.accumulate(cost[-1][:-1] + extra)))
    words, i = [], len(names)
    for p in range(len(labels), 0, -1):
        places = bool(i) and cost[i][p] < cost[i][p - 1]
        i -= places
        words.append(int(names[i]) if places else EMPTY)
    return words[::-1]
