"""A model of size O(m · n²) for any number of sequences.

maximise    Σ letter[t, c]              the symbol of rank t is c; used ranks come first
subject to  Σ at[k, t, i] over the positions i of c in sequence k = letter[t, c]
            rank t + 1 lies after rank t in each sequence, by running sums
"""

import numpy as np

from seqopt.formulations.core.formulation import Formulation, nonzeros
from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.core.numbering import numbered
from seqopt.instances.problems.lcs import LCS, LCSSolution
from seqopt.instances.values.codes import Array


def build(instance: LCS) -> Formulated:
    codes, alphabet = numbered(instance.strings)
    size = len(alphabet)
    ranks = int(np.min([np.bincount(sequence, minlength=size) for sequence in codes], axis=0).sum())
    model = Model()
    letter = model.binaries("letter", (ranks, size))
    used = letter.sum(axis=1)
    model.require("one_letter", used <= 1)
    model.require("used_first", used[1:] <= used[:-1])
    places = [model.binaries(f"at_{k}", (ranks, len(sequence))) for k, sequence in enumerate(codes)]
    for k, (at, sequence) in enumerate(zip(places, codes, strict=True)):
        slots = np.arange(ranks)[:, None] * size + sequence
        model.require("its_letter", at.sum_by(slots, ranks * size).reshape(ranks, size) == letter)
        require_in_order(model, f"before_{k}", at)
    model.maximize(used.sum())

    def decode(values: Array) -> object:
        return [alphabet[c] for _, c in np.argwhere(letter.value(values) > 0.5)]

    def encode(solution: LCSSolution) -> list[tuple[Linear, Array]]:
        marks = [np.zeros(at.shape) for at in places]
        for mark, positions in zip(marks, solution.positions, strict=True):
            mark[range(len(positions)), positions] = 1
        letters = marks[0] @ (codes[0][:, None] == np.arange(size))
        return [*zip(places, marks, strict=True), (letter, letters)]

    return Formulated(model, decode, encode)


def require_in_order(model: Model, name: str, at: Linear) -> None:
    """at[..., t, i] places rank t at position i; before[..., t, i] says that it lies before i."""
    before = model.continuous(name, (*at.shape[:-1], at.shape[-1] + 1), 0, 1, implied_integer=True)
    model.require("none_yet", before[..., 0] == 0)
    model.require("running_sum", before[..., 1:] == before[..., :-1] + at)
    model.require("in_order", before[..., 1:, 1:] <= before[..., :-1, :-1])


def estimate(instance: LCS) -> int:
    lengths = [len(string) for string in instance.strings]
    return min(lengths) * (6 * sum(lengths) + len(lengths) * len(set().union(*instance.strings)))


RANKS = Formulation(
    "ranks", "a position per rank and sequence; any number", build, nonzeros(estimate), reach=2500
)
