"""The threshold-and-arborescence baseline (section 7.2 of the paper).

Two names are the same signatory if they are equal, or follow the same signatory and are closer
than the threshold. The tree is a heaviest spanning arborescence of "follows", less the nodes on no
sequence's path. It can leave a sequence fewer nodes than names, for which the error is not
defined; that sequence's last names are then added below.
"""

from collections import Counter, defaultdict
from itertools import pairwise

import numpy as np

from seqopt.approx.dsssp.labels import best_word
from seqopt.exact.dsssp.words import Encoded, distance_table
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.runtime.budget import Budget


def arborescence_tree(encoded: Encoded, threshold: int, budget: Budget) -> SummaryTree:
    sequences = [[ROOT, *words.tolist()] for words in encoded.sequences]
    person = _signatories(sequences, encoded, threshold, budget)
    follows = Counter(pair for s in sequences for pair in set(pairwise(person[w] for w in s)))
    above = _heaviest_arborescence(follows)
    spellings = defaultdict(list)
    for word in (word for sequence in sequences for word in sequence[1:]):
        spellings[person[word]].append(word)

    parent: list[int] = []
    words: list[int] = []
    node_of, depth, end = {ROOT: ROOT}, {ROOT: 0}, []

    def add(below: int, word: int) -> int:
        parent.append(below)
        words.append(word)
        depth[len(words) - 1] = depth[below] + 1
        return len(words) - 1

    for sequence in sequences:
        missing = [person[sequence[-1]]]
        while missing[-1] not in node_of:
            missing.append(above[missing[-1]])
        for upper, lower in pairwise(reversed(missing)):
            row = np.array(spellings[lower])
            node_of[lower] = add(node_of[upper], best_word(encoded.words, row, row[0], len(row))[1])
        node = node_of[missing[0]]
        for word in sequence[1 + depth[node] :]:
            node = add(node, word)
        end.append(node)
    return SummaryTree(parent=parent, label=[encoded.text[word] for word in words], end=end)


def _signatories(
    sequences: list[list[int]], encoded: Encoded, threshold: int, budget: Budget
) -> dict[int, int]:
    """For each word, the one that stands for all spellings of the same person."""
    from networkx.utils import UnionFind

    same, after = UnionFind(), defaultdict(set)
    for first, second in (pair for sequence in sequences for pair in pairwise(sequence)):
        after[first].add(second)
    pending = [word for word, followers in after.items() if len(followers) > 1]
    while pending:
        budget.checkpoint()
        followers = np.array(sorted(after[same[pending.pop()]]), np.int64)
        close = distance_table(encoded.words, followers, followers, budget) < threshold
        joined = set()
        for i, j in np.argwhere(close).tolist():
            if (a := same[int(followers[i])]) != (b := same[int(followers[j])]):
                same.union(a, b)
                after[same[a]] = after.pop(a, set()) | after.pop(b, set())
                joined.add(a)
        pending += {same[word] for word in joined}
    return {word: same[word] for sequence in sequences for word in sequence}


def _heaviest_arborescence(weights: Counter[tuple[int, int]]) -> dict[int, int]:
    """Each signatory's parent. Only cycles need Edmonds's algorithm, which is slow in networkx."""
    import networkx

    graph = networkx.DiGraph()
    graph.add_weighted_edges_from((u, v, n) for (u, v), n in weights.items() if u != v)
    above: dict[int, int] = {}
    for group in networkx.strongly_connected_components(graph):
        entering = {}
        for u, v, n in sorted(graph.in_edges(group, data="weight"), key=lambda edge: edge[2]):
            if u not in group:
                entering[v] = u, n
        if len(group) == 1:
            above |= {v: u for v, (u, _) in entering.items()}
            continue
        part = graph.subgraph(group).copy()
        part.add_weighted_edges_from((ROOT, v, n) for v, (_, n) in entering.items())
        for u, v in networkx.maximum_spanning_arborescence(part).edges:
            above[v] = entering[v][0] if u == ROOT else u
    return above
