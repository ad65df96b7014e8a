"""The labels that brute force needs, found by trying every string. No other method uses this."""

from collections.abc import Callable
from functools import cache
from itertools import count, product
from typing import Any

from seqopt.instances.problems.dsssp.costs import EditCosts
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.runtime.budget import Budget


def edit_distance(instance: DSSSP) -> Callable[[str, str], Any]:
    """The cost of editing a name into a label, by the recursion that defines it."""
    price = cache((instance.costs or EditCosts()).of)

    @cache
    def edit(name: str, label: str) -> Any:
        options = [0] if not name and not label else []
        options += [price(name[0], "") + edit(name[1:], label)] if name else []
        options += [price("", label[0]) + edit(name, label[1:])] if label else []
        options += [price(name[0], label[0]) + edit(name[1:], label[1:])] if name and label else []
        return min(options)

    return edit


def useful_labels(instance: DSSSP, budget: Budget) -> list[str]:
    """The input's names, or else a best string for everything that a node could hold.

    Each sequence places a name there, skips the node, or is elsewhere. A letter of the label that
    stands against no letter of a name can go, so no label need be longer than the names together.
    Nor need it be so long that inserting the surplus costs more than the best label so far.
    """
    if instance.labels == "input":
        return list(dict.fromkeys(name for names in [[""], *instance.sequences] for name in names))
    edit, letters = edit_distance(instance), _letters(instance)
    inserting = min((edit("", letter) for letter in letters), default=0)
    choices = [[None, "", *names] for names in instance.sequences if names]
    nodes = {tuple(sorted(n for n in choice if n is not None)) for choice in product(*choices)}
    labels = set()
    for names in nodes:
        best = min((sum(edit(name, label) for name in names), label) for label in ["", *names])
        for length in range(1, sum(map(len, names)) + 1):
            surplus = sum(max(length - len(name), 0) for name in names)
            if best[0] == 0 or (surplus and surplus * inserting >= best[0]):
                break
            for label in map("".join, product(letters, repeat=length)):
                budget.checkpoint()
                if (cost := sum(edit(name, label) for name in names)) < best[0]:
                    best = cost, label
        labels.add(best[1])
    return sorted(labels)


def string_count(instance: DSSSP) -> int:
    """About how many strings `useful_labels` tries for one node."""
    if instance.labels == "input":
        return 0
    longest = [max(map(len, names), default=0) for names in instance.sequences]
    return len(_letters(instance)) ** min(sum(longest) if instance.costs else max(longest), 64)


def _letters(instance: DSSSP) -> list[str]:
    """The letters of the names and of the cost matrix, and one that stands for all others."""
    special = instance.costs.special if instance.costs else []
    letters = set().union(*(name for names in instance.sequences for name in names))
    letters = letters.union(*(old + new for old, new, _ in special))
    other = next(letter for letter in map(chr, count(ord("?"))) if letter not in letters)
    return [*sorted(letters), other] if special else sorted(letters)
