"""Upper bounds on the distance that K partial paths can still gain, for pruning."""

from typing import NamedTuple

import numpy as np

from seqopt.exact.diverse.sum_table import SumTable
from seqopt.instances.graphs.core import Core
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel

MOST_VERTEX_PAIRS = 50_000_000  # 4 bytes each: 200 MB


class GainBounds(NamedTuple):
    """Bounds for each pair of vertices of a layer, and for the blocks after it.

    Paths from u and v in layer d differ in at most apart[pair_start[d] + u · width + v] positions;
    pair_start[d] is -1 in very wide layers. later[d] bounds the sum gained after layer d's block.
    """

    pair_start: Array
    apart: Array
    later: Array
    block_end: Array
    sums: SumTable


def gain_bounds(core: Core, sums: SumTable, block_bounds: Array, budget: Budget) -> GainBounds:
    pairs = np.diff(core.layer_start) ** 2
    order = np.argsort(pairs, kind="stable")
    pairs[order[np.cumsum(pairs[order]) > MOST_VERTEX_PAIRS]] = 0
    pair_start = np.where(pairs > 0, np.cumsum(pairs) - pairs, -1)
    lengths = np.diff(core.block_start)
    later = np.repeat(block_bounds.sum() - np.cumsum(block_bounds), lengths)
    later = np.append(later, 0).astype(np.int64)
    block_end = np.append(np.repeat(core.block_start[1:], lengths), core.block_start[-1])
    apart = np.zeros(pairs.sum(), np.int32)
    bounds = GainBounds(pair_start, apart, later, block_end, sums)
    _fill(core, bounds, budget.flag)
    budget.checkpoint()
    return bounds


@inlined
def max_distance(core: Core, bounds: GainBounds, layer: int, u: int, v: int) -> int:
    """An upper bound on the distance between a path from u and one from v."""
    if bounds.pair_start[layer] < 0:
        return len(core.layer_start) - 2 - layer
    first = core.layer_start[layer]
    width = core.layer_start[layer + 1] - first
    return bounds.apart[bounds.pair_start[layer] + (u - first) * width + v - first]


@kernel
def _fill(core: Core, bounds: GainBounds, flag: Array) -> None:
    """Fill `apart` from the last layer back: each pair of vertices takes its best pair of edges."""
    pair_start, apart = bounds.pair_start, bounds.apart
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
                rest = max_distance(core, bounds, layer + 1, core.target[e], core.target[f])
                gain = rest + (core.slot[e] != core.slot[f])
                apart[row + core.source[f]] = max(apart[row + core.source[f]], gain)
