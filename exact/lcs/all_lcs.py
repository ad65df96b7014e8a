"""The graph of all longest common subsequences."""

import math
from collections.abc import Iterable
from typing import Any

from seqopt.exact.lcs import graph as two
from seqopt.exact.lcs.many import graph as many
from seqopt.instances.core.strings import StringsInstance
from seqopt.instances.graphs.dag import MOST_VERTICES, Dag
from seqopt.instances.graphs.string_graph import StringGraph
from seqopt.instances.problems.lcs import LCS
from seqopt.instances.values.codes import encode
from seqopt.instances.values.sequences import Symbols
from seqopt.runtime.budget import Budget
from seqopt.runtime.limits import refuse_past
from seqopt.runtime.supervisor import interruptibly
from seqopt.runtime.uncompiled import sooner

MOST_CELLS = 2e13  # of a pair's table: some minutes of sweeping
# How long several sequences take shows only on the way, and `all_lcs` has no time limit.
# This many steps of `dominant_levels` are some ten seconds of search.
MOST_STEPS = 6e10


def all_lcs(
    strings: Iterable[Any] | StringsInstance, *, max_size: float | None = None
) -> StringGraph:
    """The graph of all distinct LCSs of two or a few sequences, to count, list or sample them.

    For two sequences it takes O(n² / 64) time and O(n^1.5) bits beside the graph. `max_size`
    replaces the limit of ten million vertices, and a greater one raises that on work in step.

    >>> graph = all_lcs(["ABABCDDEE", "ABCBAEEDD"])
    >>> graph.length, graph.count, next(iter(graph))
    (5, 6, 'ABADD')
    """
    instance = strings if isinstance(strings, StringsInstance) else LCS(strings)
    most = max_size or MOST_VERTICES
    steps = MOST_STEPS * max(1, most / MOST_VERTICES)

    def graph() -> StringGraph:
        budget = Budget()
        return interruptibly(
            lambda: StringGraph.of(lcs_dag(instance.strings, budget, most, steps), budget, most),
            budget,
        )

    return sooner(graph, instance.is_small())


def lcs_dag(
    strings: list[Symbols],
    budget: Budget,
    most: float = MOST_VERTICES,
    most_steps: float = math.inf,
) -> Dag:
    """A deterministic graph of all LCSs, not yet minimal."""
    codes, alphabet = encode(strings)
    if len(codes) == 2:
        a, b = sorted(codes, key=len)
        refuse_past(len(a) * len(b), MOST_CELLS * max(1, most / MOST_VERTICES), "cells")
        depth, source, target, label = two.lcs_edges(a, b, len(alphabet), budget, most)
    else:
        depth, source, target, label = many.lcs_edges(codes, budget, most, most_steps)
    return Dag(depth, source, target, label, alphabet, isinstance(strings[0], str))
