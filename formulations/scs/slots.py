"""Shortest common supersequence on a row of slots, as many as a beam search's word has symbols.

minimise    Σ letter[t, c]
subject to  Σ_c letter[t, c] <= 1, and used slots come first
            done[k, i, t] = 1 if symbol i of sequence k is placed before slot t
            a symbol goes after the one before it, into a slot that holds its letter
            Σ_t letter[t, c] >= the most of c in any one sequence

The symbols of one sequence that share a letter take different slots, so one row covers them all.
"""

from typing import NamedTuple

import numpy as np

from seqopt.formulations.core.formulation import Formulation, nonzeros
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.scs.points import Points
from seqopt.instances.problems.scs import SCS, SCSSolution
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.limits import refuse_past


class Bounded(NamedTuple):
    points: Points
    known: SCSSolution


def build(bounded: Bounded) -> Formulated:
    points, known = bounded
    alphabet, slots = points.alphabet, len(known.supersequence)
    model = Model()
    letter = model.binaries("letter", (len(alphabet), slots))
    used = letter.sum(axis=0)
    model.require("one_letter", used <= 1)
    model.require("used_first", used[1:] <= used[:-1])
    model.require("often_enough", letter.sum(axis=1) >= points.seen[:, -1].max(axis=0))
    for k, row in enumerate(points.rows):
        sequence = row[row >= 0]
        done = model.binaries(f"done_{k}", (len(sequence), slots + 1))
        placed = done[:, 1:] - done[:, :-1]
        model.require("none_at_first", done[:, 0] == 0)
        model.require("all_at_last", done[:, -1] == 1)
        model.require("stays_done", placed >= 0)
        model.require("in_order", done[1:, 1:] <= done[:-1, :-1])
        for symbol in np.unique(sequence).tolist():
            placed_here = placed[sequence == symbol].sum(axis=0)
            model.require("has_its_letter", placed_here <= letter[symbol])
    model.minimize(used.sum())

    def decode(values: Array) -> object:
        return [alphabet[slot.argmax()] for slot in letter.value(values).T if slot.any()]

    return Formulated(model, decode, pruned_by=known)


def prepare(instance: SCS, budget: Budget, most: float) -> Bounded:
    refuse_past(8 * sum(map(len, instance.strings)) * instance.extent, most, "nonzeros or more")
    points = Points(instance)
    return Bounded(points, instance.as_solution(points.some_word(budget)))  # type: ignore[arg-type]


SLOTS = Formulation(
    "slots",
    "a letter per slot, a slot per symbol",
    build,
    nonzeros(lambda b: 8 * int(b.points.lengths.sum()) * len(b.known.supersequence)),
    prepare=prepare,
    reach=5000,
)
