"""3DM instances with and without a perfect matching, which no count or degree tells apart.

Elements have hidden weights, and every triple's weights sum to 0 modulo q. In a no-instance the
total weight does not, so no triples cover everything once. A yes-instance has a planted matching.
Both have the same number of triples, spread as evenly as possible over the elements.
"""

from typing import Annotated

import numpy as np

from seqopt.instances.core.instance import Known
from seqopt.instances.problems.three_dm.instance import ThreeDM
from seqopt.instances.values.codes import Array
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InputError, TooLargeError

MOST_TRIPLES = 50_000  # each takes a pass over all elements, so the time grows as the square
Elements = Annotated[int, "Elements in each of the three sets."]
Density = Annotated[float, "Triples per element; at least 2."]
Modulus = Annotated[int, "Modulus of the hidden weights."]
Triple = tuple[int, ...]


def planted_matching(
    stream: Stream, n: Elements = 12, density: Density = 3.0, modulus: Modulus = 2
) -> ThreeDM:
    """Triples with a hidden perfect matching."""
    triples, _, matching = _draw(stream, n, density, modulus, solvable=True)
    witness = {"triples": [list(triple) for triple in sorted(matching)]}
    known = Known(status="optimal", objective=n, solution=witness, reason="planted")
    return ThreeDM(triples, sets=[range(n)] * 3, known=known)


def no_matching(
    stream: Stream, n: Elements = 12, density: Density = 3.0, modulus: Modulus = 2
) -> ThreeDM:
    """Triples with no perfect matching, certified by hidden weights."""
    triples, weights, _ = _draw(stream, n, density, modulus, solvable=False)
    known = Known(
        status="infeasible",
        certificate={"modulus": modulus, "weights": weights.tolist()},
        reason=f"each triple's weight is 0 modulo {modulus}, but the total is not",
    )
    return ThreeDM(triples, sets=[range(n)] * 3, known=known)


def _draw(
    stream: Stream, n: int, density: float, modulus: int, *, solvable: bool
) -> tuple[list[Triple], Array, list[Triple]]:
    """The triples, the weights, and the matching, which lacks one triple unless it is solvable."""
    if n < 2 or modulus < 2 or not density >= 2:
        raise InputError(
            "the family needs n, the density (triples for each element) and the modulus to be "
            f"at least 2, not {n}, {density:g} and {modulus}"
        )
    if n * density > MOST_TRIPLES:
        raise TooLargeError(f"at most {MOST_TRIPLES:,} triples can be generated")
    for _ in range(100):
        places = np.array([stream.permutation(n) for _ in range(3)])
        weights = stream.integers(modulus, 3 * n).reshape(3, n)
        weights[2, places[2]] = -(weights[0, places[0]] + weights[1, places[1]]) % modulus
        matching = [tuple(triple) for triple in places.T.tolist()]
        if not solvable:
            weights[2, matching.pop()[2]] += 1
        if triples := _spread(stream, matching, weights % modulus, modulus, round(n * density)):
            return sorted(triples), weights % modulus, matching
    raise InputError(
        "too few triples fit the weights; lower the density or the modulus, or raise n"
    )


def _spread(
    stream: Stream, start: list[Triple], weights: Array, modulus: int, count: int
) -> set[Triple] | None:
    """Add triples of weight 0 among the least covered elements. None if that comes out uneven."""
    triples, n = set(start), weights.shape[1]
    degree = np.array([np.bincount([t[side] for t in start], minlength=n) for side in range(3)])
    misses = 0
    while len(triples) < count and misses < 50:
        # Ties are broken at random; after misses, the noise reaches across degrees too.
        keys = degree * 1000 + stream.integers(1000 * (1 + misses // 3), 3 * n).reshape(3, n)
        a, b, c = np.argsort(keys.min(axis=1), kind="stable").tolist()
        picked = {a: int(keys[a].argmin()), b: int(keys[b].argmin())}
        totals = weights[a, picked[a]] + weights[b, picked[b]] + weights[c]
        fitting = np.flatnonzero(totals % modulus == 0)
        picked[c] = int(fitting[keys[c, fitting].argmin()]) if len(fitting) else -1
        triple = tuple(picked[side] for side in range(3))
        misses = misses + 1 if -1 in triple or triple in triples else 0
        if not misses:
            triples.add(triple)
            degree[np.arange(3), triple] += 1
    even = degree.min() >= min(2, count // n - 1) and degree.max() <= 1.25 * count / n + 2
    return triples if len(triples) == count and even else None
