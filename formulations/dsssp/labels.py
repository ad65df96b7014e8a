"""The labels that a formulation may choose from, and when they provably suffice."""

from itertools import product
from typing import NamedTuple

from seqopt.instances.codes import Array
from seqopt.instances.dsssp.instance import DSSSP


class Priced(NamedTuple):
    """price[n, l] edits instance.names[n] into labels[l]; times `scale`; -1 is infinite."""

    instance: DSSSP
    labels: list[str]
    price: Array
    scale: int
    complete: bool


def names_suffice(instance: DSSSP) -> bool:
    """With unit costs, either of two strings is a median of both."""
    few = sum(map(bool, instance.sequences)) <= 2
    return instance.labels == "input" or (few and instance.costs is None)


def longest_useful_label(instance: DSSSP) -> int:
    """Some best label is no longer than this.

    Each of its letters stands against a letter of some name, or it could go. With unit costs, it
    stands against letters of more than half of the sequences that pass.
    """
    longest = sorted(
        (max(map(len, names), default=0) for names in instance.sequences), reverse=True
    )
    if instance.costs is not None:
        return sum(longest)
    return max(sum(longest[:k]) // (k // 2 + 1) for k in range(1, len(longest) + 1))


def short_string_count(instance: DSSSP, alphabet: list[str]) -> int:
    return sum(len(alphabet) ** n for n in range(min(longest_useful_label(instance), 64) + 1))


def short_strings(instance: DSSSP, alphabet: list[str]) -> list[str]:
    """Every label that could be needed."""
    lengths = range(longest_useful_label(instance) + 1)
    return ["".join(letters) for n in lengths for letters in product(alphabet, repeat=n)]
