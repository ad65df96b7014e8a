"""Graphs with and without a clique of size k, which have the same degrees.

The no-instance is a random graph with a hidden colouring in k - 1 colours. The yes-instance gets
a clique planted in that graph by exchanging the ends of pairs of edges, which changes no degree.
"""

import math
from itertools import combinations
from typing import Annotated, Any

import numpy as np

from seqopt.instances.core.instance import Known
from seqopt.instances.problems.clique import Clique
from seqopt.instances.values.codes import Array
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InputError, TooLargeError

MOST_VERTICES = 5000  # up to 12 million edges, as tuples of about 100 bytes: over 1 GB
Vertices = Annotated[int, "Number of vertices."]
Size = Annotated[int, "Size of the clique asked for."]
Density = Annotated[float, "Share of all pairs that are edges."]


def planted_clique(stream: Stream, n: Vertices = 40, k: Size = 7, density: Density = 0.5) -> Clique:
    """A graph with a hidden clique of size k, and the degrees of `clique-no` for the same seed."""
    _, _, adjacent, members = _draw(stream, n, k, density)
    witness = {"vertices": sorted(int(v) + 1 for v in members)}
    known = Known(status="feasible", objective=k, solution=witness, reason="planted")
    return _instance(adjacent, k, known)


def no_clique(stream: Stream, n: Vertices = 40, k: Size = 7, density: Density = 0.5) -> Clique:
    """A graph with no clique of size k, certified by a hidden colouring."""
    adjacent, colours, _, _ = _draw(stream, n, k, density)
    reason = f"it has a colouring with {k - 1} colours"
    known = Known(status="infeasible", certificate={"colours": colours.tolist()}, reason=reason)
    return _instance(adjacent, k, known)


def at_the_threshold(n: int, density: float) -> dict[str, Any]:
    """Parameters with the least k for which a random graph expects less than one k-clique."""
    k = 3
    while math.log(math.comb(n, k) or 1) + math.comb(k, 2) * math.log(density) >= 0:
        k += 1
    return {"n": n, "k": k, "density": density}


def _draw(stream: Stream, n: int, k: int, density: float) -> tuple[Array, Array, Array, Array]:
    """The no-instance's matrix and its colouring, and the yes-instance's and its clique."""
    if n > MOST_VERTICES:
        raise TooLargeError(f"at most {MOST_VERTICES:,} vertices can be generated")
    if not 3 <= k < n:
        raise InputError(f"the family needs 3 <= k < n, but k is {k} and n is {n}")
    if not 0 < density < 1:
        raise InputError(f"the density must be above 0 and below 1, not {density:g}")
    u, v = np.triu_indices(n, 1)
    for _ in range(200):
        colours = stream.permutation(n) % (k - 1)
        allowed = np.flatnonzero(colours[u] != colours[v])
        if (edges := round(density * len(u))) > len(allowed):
            most = int(100 * len(allowed) / len(u)) / 100
            raise InputError(f"at that density every graph has a clique of {k}; use at most {most}")
        chosen = allowed[stream.permutation(len(allowed))[:edges]]
        without = np.zeros((n, n), np.bool_)
        without[u[chosen], v[chosen]] = without[v[chosen], u[chosen]] = True
        eligible = np.flatnonzero(without.sum(axis=1) >= k - 1)
        members = eligible[stream.permutation(len(eligible))[:k]]
        if len(members) == k and _plant(planted := without.copy(), members, stream):
            return without, colours, planted, members
    raise InputError(f"too few edges to hide a clique of {k}; raise the density or n")


def _plant(adjacent: Array, members: Array, stream: Stream) -> bool:
    """Join all members u, v by turning edges u–x and v–y into u–v and x–y. False if it fails."""
    outside = ~np.isin(np.arange(len(adjacent)), members)
    for u, v in combinations(members, 2):
        if adjacent[u, v]:
            continue
        xs = np.flatnonzero(adjacent[u] & outside)
        ys = np.flatnonzero(adjacent[v] & outside)
        free = np.argwhere(~adjacent[np.ix_(xs, ys)] & (xs[:, None] != ys))
        if not len(free):
            return False
        i, j = free[stream.below(len(free))]
        for a, b in [(u, xs[i]), (v, ys[j]), (u, v), (xs[i], ys[j])]:
            adjacent[a, b] = adjacent[b, a] = not adjacent[a, b]
    return True


def _instance(adjacent: Array, k: int, known: Known) -> Clique:
    edges = np.argwhere(np.triu(adjacent)) + 1
    return Clique(edges, vertices=range(1, len(adjacent) + 1), k=k, known=known)
