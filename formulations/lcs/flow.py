"""The LCS as a unit flow from the starts of the sequences to their ends.

A vertex is a point just after a match, and an arc is an undominated move. With room(v) for
the length of the shortest remainder, a move adds one symbol and loses room(tail) - room(head) - 1.
Where no move is left, an arc to the end loses all the room that remains.

    maximise    room(source) - Σ loss[a] · x[a]
    subject to  Σ x[out of v] - Σ x[into v] = 1 at the source, and 0 at every other vertex

The LP is integral. A beam search finds some common subsequence, the checker gives its length L,
and vertices through which the symbol counts allow less than L are left out. No DP is used.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from seqopt.formulations.core.formulation import Formulation
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.core.network import END, MOST_ARCS, Arcs, Network, explore
from seqopt.formulations.lcs.moves import Moves
from seqopt.instances.core.instance import Solution
from seqopt.instances.problems.lcs import LCS, LCSSolution
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.limits import Limit, refuse_past

BATCH_NUMBERS = 200_000  # coordinates per numpy call while exploring


class Pruned(NamedTuple):
    instance: LCS
    network: Network
    known: Solution


def build(pruned: Pruned) -> Formulated:
    instance, network, known = pruned
    model = Model()
    x = network.unit_flow(model)
    model.maximize(min(map(len, instance.strings)) - x @ network.cost)

    def decode(values: Array) -> LCSSolution:
        passed = network.heads[x.value(values) > 0.5, 0]
        return instance.solution_at(np.sort(network.points[passed[passed != END]].T) - 1)

    return Formulated(model, decode, integral_lp=True, pruned_by=known)


def prepare(instance: LCS, budget: Budget, most: float) -> Pruned:
    moves = Moves(instance)
    known = instance.as_solution(some_subsequence(moves, budget, most))
    length = instance.evaluate(known)  # type: ignore[arg-type]
    return Pruned(instance, network_for(moves, length, budget, most), known)


def network_for(moves: Moves, known_length: int, budget: Budget, most: float) -> Network:
    batch = BATCH_NUMBERS // max(len(moves.symbols) * len(moves.lengths), 1) + 1
    return explore(moves.lengths + 1, partial(_arcs_from, moves, known_length), batch, budget, most)


def _arcs_from(moves: Moves, known_length: int, points: Array) -> Arcs:
    tail, head = moves.undominated(points)
    stuck = np.setdiff1d(np.arange(len(points)), tail)
    useful = moves.most_through(head) >= known_length
    tail, head = tail[useful], head[useful]
    loss = moves.room(points[tail]) - moves.room(head) - 1
    ends = np.tile(moves.lengths + 1, (len(stuck), 1))
    return Arcs(
        np.concatenate([tail, stuck]),
        np.concatenate([head, ends])[:, None],
        np.concatenate([loss, moves.room(points[stuck])]),
    )


def some_subsequence(moves: Moves, budget: Budget, most: float) -> list[str | int]:
    """A common subsequence by beam search. It refuses early if the network must be too large."""
    levels = []
    for length, (points, origins) in enumerate(moves.beam(), 1):
        budget.checkpoint()
        levels.append(origins)
        if len(moves.lengths) == 2 and length % 256 == 0:
            hoped_for = length + moves.room(points).max()
            refuse_past(_matches_in_band(moves, hoped_for), most, "arcs or more")
    word, place = [], 0
    for origins in reversed(levels):
        place, symbol = origins[place]
        word.append(moves.symbols[symbol])
    return word[::-1]


def _matches_in_band(moves: Moves, length: int) -> float:
    """About how many vertices two sequences have, given a subsequence of this length."""
    n, m = moves.lengths.tolist()
    cells = n * m - length**2
    return float(moves.seen[0][-1].astype(float) @ moves.seen[1][-1]) * cells / (n * m)


FLOW = Formulation(
    "flow",
    "a path through the matches; its LP is exact",
    build,
    Limit(lambda pruned: len(pruned.network.tail), MOST_ARCS, "arcs"),
    prepare=prepare,
    reach=3000,
)
