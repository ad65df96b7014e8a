"""The question "are there K strings that differ at every position?", under either measure."""

from seqopt.instances.problems.diverse.of_set import DiverseSet
from seqopt.instances.values.sequences import Symbols


def differing_everywhere(strings: list[Symbols], length: int, k: int, measure: str) -> DiverseSet:
    """The instance that asks for all C(K, 2) pairs to be `length` apart. K = 1 has no pair."""
    pairs = k * (k - 1) // 2
    threshold = length * (pairs if measure == "sum" else min(pairs, 1))
    return DiverseSet(strings, k=k, measure=measure, threshold=threshold)
