"""Choosing K among a few thousand listed strings, by branch and bound on their distances."""

from typing import NamedTuple

import numpy as np

from seqopt.exact.clique.parallel import clique_of_size
from seqopt.instances.graphs.core import Core
from seqopt.instances.values.codes import Array
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import inlined, kernel
from seqopt.runtime.reporter import Reporter


class Selection(NamedTuple):
    """The stack of the depth-first search for Max-Sum.

    At depth d, chosen[:d] have the sum value[d], and pool[d, : pool_size[d]] may join them.
    """

    matrix: Array
    farthest: Array  # farthest[v, t] is the sum of the t greatest distances from v
    chosen: Array
    value: Array
    pool: Array
    pool_size: Array
    gain: Array  # gain[d, v] is the sum of distances from v to chosen[:d]
    potential: Array  # twice the most that each candidate in the current pool can add

    @classmethod
    def empty(cls, matrix: Array, k: int) -> "Selection":
        size = len(matrix)
        farthest = np.zeros((size, k), np.int64)
        farthest[:, 1:] = np.sort(matrix, axis=1)[:, :-k:-1].cumsum(axis=1)
        value, pool_size = np.zeros((2, k + 1), np.int64)
        pool, gain = np.zeros((2, k + 1, size), np.int64)
        pool[0], pool_size[0] = np.arange(size), size
        chosen, potential = np.empty(k, np.int64), np.empty(size, np.int64)
        return cls(matrix, farthest, chosen, value, pool, pool_size, gain, potential)


def select(
    core: Core, paths: Array, k: int, measure: str, low: int, high: int, reporter: Reporter
) -> None:
    """Report ever better choices above `low`, until one reaches `high` or is proved optimal."""
    matrix = _distances(np.ascontiguousarray(core.slot[paths], np.int32), reporter.flag)
    reporter.checkpoint()
    if measure == "sum":
        chosen = np.empty(k, np.int64)
        if (value := _best_sum(Selection.empty(matrix, k), low, chosen, reporter.flag)) > low:
            low = value
            reporter.offer(paths[chosen])
    else:
        # K strings at least `low + 1` apart are a clique.
        while low < high and len(chosen := clique_of_size(matrix > low, k, reporter)):
            low = int(matrix[np.ix_(chosen, chosen)][np.triu_indices(k, 1)].min())
            reporter.offer(paths[chosen])
    if low < high:
        reporter.checkpoint()
        reporter.prove(low)


@kernel
def _distances(slots: Array, flag: Array) -> Array:
    """The Hamming distance of every two rows. It is left unfinished if the flag is raised."""
    matrix = np.zeros((len(slots), len(slots)), np.int32)
    for i in range(len(slots)):
        if is_raised(flag):
            break
        for j in range(i):
            distance = 0
            for layer in range(slots.shape[1]):
                distance += slots[i, layer] != slots[j, layer]
            matrix[i, j] = matrix[j, i] = distance
    return matrix


@kernel
def _best_sum(selection: Selection, low: int, best: Array, flag: Array) -> int:
    """The greatest sum above `low`, whose strings are written to `best`; or else `low`.

    It branches on the candidate of greatest potential: first with it, then without.
    """
    k, depth = len(best), 0
    while depth >= 0 and not is_raised(flag):
        missing, value = k - depth, selection.value[depth]
        if missing == 0 and value > low:
            low = value
            for place in range(k):
                best[place] = selection.chosen[place]
        if missing == 0 or selection.pool_size[depth] < missing:
            depth -= 1
            continue
        excess = _rank_pool(selection, depth, missing) + 2 * (value - low - 1)
        if excess < 0:
            depth -= 1
        else:
            _take_first(selection, depth, selection.potential[missing - 1] - excess)
            depth += 1
    return low


@inlined
def _rank_pool(selection: Selection, depth: int, missing: int) -> int:
    """Move the `missing` candidates of greatest potential to the front; return its sum.

    A candidate adds at most its distance to those chosen, and half its distance to its farthest
    possible companions.
    """
    pool, count, potential = selection.pool[depth], selection.pool_size[depth], selection.potential
    for i in range(count):
        potential[i] = 2 * selection.gain[depth, pool[i]] + selection.farthest[pool[i], missing - 1]
    total = 0
    for place in range(missing):
        top, most = place, potential[place]
        for i in range(place + 1, count):
            if potential[i] > most:
                top, most = i, potential[i]
        potential[place], potential[top] = most, potential[place]
        pool[place], pool[top] = pool[top], pool[place]
        total += most
    return total


@inlined
def _take_first(selection: Selection, depth: int, cutoff: int) -> None:
    """Choose the first candidate, and drop those with a potential below `cutoff`."""
    pool, gain = selection.pool, selection.gain
    selection.chosen[depth] = first = pool[depth, 0]
    kept = 0
    for i in range(1, selection.pool_size[depth]):
        if selection.potential[i] >= cutoff:
            pool[depth, kept] = pool[depth + 1, kept] = v = pool[depth, i]
            gain[depth + 1, v] = gain[depth, v] + selection.matrix[first, v]
            kept += 1
    selection.pool_size[depth] = selection.pool_size[depth + 1] = kept
    selection.value[depth + 1] = selection.value[depth] + gain[depth, first]
