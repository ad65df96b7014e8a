"""The labels that a formulation may choose from, and when they provably suffice."""

from itertools import count, product
from typing import NamedTuple

from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.values.codes import Array


class Priced(NamedTuple):
    """An instance with candidate labels, which are `complete` if some best tree needs no other.

    price[n, l] is the cost of editing instance.names[n] into labels[l], times `scale`, or -1 for ∞.
    """

    instance: DSSSP
    labels: list[str]
    price: Array
    scale: int
    complete: bool


def names_suffice(instance: DSSSP) -> bool:
    """Whether the names are labels enough. With unit costs, either of two is a median."""
    few = sum(map(bool, instance.sequences)) <= 2
    return instance.labels == "input" or (few and instance.costs is None)


def longest_useful_label(instance: DSSSP) -> int:
    """A length that some best label does not exceed.

    Each of its letters stands against a letter of some name, or it could go. With unit costs, it
    stands against letters of more than half of the sequences that pass.
    """
    longest = [max(map(len, names), default=0) for names in instance.sequences]
    longest.sort(reverse=True)
    if instance.costs is not None:
        return sum(longest)
    return max(sum(longest[:k]) // (k // 2 + 1) for k in range(1, len(longest) + 1))


def short_string_count(instance: DSSSP) -> int:
    letters = len(_letters(instance))
    return sum(letters**n for n in range(min(longest_useful_label(instance), 64) + 1))


def short_strings(instance: DSSSP) -> list[str]:
    """Every label that could be needed."""
    letters = _letters(instance)
    lengths = range(longest_useful_label(instance) + 1)
    return ["".join(label) for n in lengths for label in product(letters, repeat=n)]


def _letters(instance: DSSSP) -> list[str]:
    """The letters that a best label may need. With special costs, an unused one may be best."""
    special = instance.costs.special if instance.costs else []
    text = "".join([*instance.names, *(old + new for old, new, _ in special)])
    unused = next(chr(point) for point in count(ord("?")) if chr(point) not in text)
    return sorted(set(text + unused if special else text))
