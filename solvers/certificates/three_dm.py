"""Finding certificates for `3dm`. Counting settles a "yes", so all that is sought is a "no"."""

from collections.abc import Iterator

import numpy as np

from seqopt.checker.reading import MOST_STEPS, STEPS_PER_LINE
from seqopt.exact.three_dm.exact_cover import search_tree
from seqopt.exact.three_dm.prices import refuting_prices
from seqopt.instances.problems.three_dm.instance import ThreeDM
from seqopt.instances.values.codes import Array
from seqopt.instances.values.numbers import Number
from seqopt.runtime.errors import TooLargeError
from seqopt.runtime.limits import CERTIFICATE_BYTES
from seqopt.solvers.engine.certifiers import Proof
from seqopt.solvers.engine.run import Run

SMALL_TREE = 1000  # nodes; a round choice, past which prices are tried first


def find(instance: ThreeDM, goal: Number | None, run: Run) -> Iterator[Proof]:
    sizes = [len(names) for names in instance.sets]
    if len(set(sizes)) > 1:
        yield _by_sizes(sizes)
        return
    triples, elements = instance.numbered_triples(), sum(sizes)
    triples = triples[np.sort(np.unique(triples, axis=0, return_index=True)[1])]
    most_nodes = _most_nodes(triples, elements)
    proof = (
        _by_tree(triples, elements, min(SMALL_TREE, most_nodes), run)
        or _by_prices(triples, elements, run)
        or _by_tree(triples, elements, most_nodes, run)
    )
    if proof is None:
        raise TooLargeError(
            "found no prices, and no branch tree within the checker's limit on work "
            f"and {CERTIFICATE_BYTES.most:,} bytes ({CERTIFICATE_BYTES.variable})"
        )
    yield proof


def _by_sizes(sizes: list[int]) -> Proof:
    """An element of the largest set costs -1, and one of the smallest 1, so each triple costs 0."""
    of_set = np.zeros(3, np.int64)
    of_set[np.argmax(sizes)], of_set[np.argmin(sizes)] = -1, 1
    return Proof("prices", None, [[0, np.repeat(of_set, sizes).tolist()]])


def _by_prices(triples: Array, elements: int, run: Run) -> Proof | None:
    if (found := refuting_prices(triples, elements, run)) is None:
        return None
    modulus, prices = found
    return Proof("prices", None, [[modulus, prices.tolist()]])


def _by_tree(triples: Array, elements: int, most_nodes: int, run: Run) -> Proof | None:
    tree = search_tree(triples, elements, most_nodes, run)
    return None if tree is None else Proof("branch-tree", None, map(int, tree))


def _most_nodes(triples: Array, elements: int) -> int:
    """How many nodes fit the file after its first line, and the checker's limit on work."""
    most_triples = int(np.bincount(triples.ravel()).max(initial=0))
    fitting = max(CERTIFICATE_BYTES.most - 100, 0) // (len(str(elements)) + 1)
    return min(fitting, MOST_STEPS // (STEPS_PER_LINE + most_triples) - 1)
