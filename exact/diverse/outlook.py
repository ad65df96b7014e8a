"""Upper bounds on what K partial paths can still gain, for pruning."""

from typing import NamedTuple

import numpy as np

from seqopt.exact.diverse.sum_table import SumTable
from seqopt.instances.graphs.core import Core
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel

MOST_VERTEX_PAIRS = 50_000_000


class Outlook(NamedTuple):
    """apart[pair_start[d] + u · width + v] is the most that paths from u and v can still differ.

    pair_start[d] is -1 in very wide layers. later[d] bounds the sum gained after layer d's block.
    """

    pair_start: Array
    apart: Array
    later: Array
    block_end: Array
    sums: SumTable


def make_outlook(core: Core, sums: SumTable, block_bounds: Array, budget: Budget) -> Outlook:
    pairs = np.diff(core.layer_start) ** 2
    order = np.argsort(pairs, kind="stable")
    pairs[order[np.cumsum(pairs[order]) > MOST_VERTEX_PAIRS]] = 0
    pair_start = np.where(pairs > 0, np.cumsum(pairs) - pairs, -1)
    lengths = np.diff(core.block_start)
    later = np.repeat(block_bounds.sum() - np.cumsum(block_bounds), lengths)
    block_end = np.repeat(core.block_start[1:], lengths)
    outlook = Outlook(
        pair_start,
        np.zeros(pairs.sum(), np.int32),
        np.append(later, 0).astype(np.int64),
        np.append(block_end, core.block_start[-1]),
        sums,
    )
    _fill(core, outlook, budget.flag)
    budget.checkpoint()
    return outlook


@inlined
def most_apart(core: Core, outlook: Outlook, layer: int, u: int, v: int) -> int:
    """A bound on how far paths from u and v can still differ: in a very wide layer, everywhere."""
    if outlook.pair_start[layer] < 0:
        return len(core.layer_start) - 2 - layer
    first = core.layer_start[layer]
    width = core.layer_start[layer + 1] - first
    return outlook.apart[outlook.pair_start[layer] + (u - first) * width + v - first]


@kernel
def _fill(core: Core, outlook: Outlook, flag: Array) -> None:
    """Fill `apart` from the last layer back: each pair of vertices takes its best pair of edges."""
    pair_start, apart = outlook.pair_start, outlook.apart
    for layer in range(len(core.layer_start) - 3, -1, -1):
        if pair_start[layer] < 0:
            continue
        first = core.layer_start[layer]
        width = core.layer_start[layer + 1] - first
        for e in range(core.layer_edge_start[layer], core.layer_edge_start[layer + 1]):
            if is_raised(flag):
                return
            row = pair_start[layer] + (core.source[e] - first) * width - first
            for f in range(core.layer_edge_start[layer], core.layer_edge_start[layer + 1]):
                rest = most_apart(core, outlook, layer + 1, core.target[e], core.target[f])
                gain = rest + (core.slot[e] != core.slot[f])
                apart[row + core.source[f]] = max(apart[row + core.source[f]], gain)
