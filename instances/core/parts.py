"""The parts that a method's proofs rest on. Two methods that share none are independent."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from seqopt.runtime.budget import Budget


@dataclass(frozen=True)
class Part:
    """A kernel, graph, encoding, model or solver whose fault could make a proof false.

    Parts with one name are the same part. Whatever rests on a part also rests on those that it is
    `built_on`. `applies` says whether it is used for an instance. `audit` checks the part's work on
    one instance by separate plain code: it raises InvalidSolutionError if they differ, and
    UnsupportedError if the instance is beyond it.
    """

    name: str
    built_on: tuple["Part", ...] = ()
    applies: Callable[[Any], bool] = lambda instance: True
    audit: Callable[[Any, Budget], None] | None = None

    def only_if(self, applies: Callable[[Any], bool]) -> "Part":
        return replace(self, applies=applies)


def with_foundations(
    parts: Iterable[Part],
    instance: Any = None,
    is_checked: Callable[[Part], bool] = lambda part: False,
) -> list[Part]:
    """The parts and all that they are built on, each once; with an instance, those that apply.

    The output of a part that `is_checked` is known to be right, so what it is built on is left out.
    """
    found: dict[str, Part] = {}
    for part in parts:
        if instance is None or part.applies(instance):
            below = () if is_checked(part) else part.built_on
            for implied in [part, *with_foundations(below, instance, is_checked)]:
                found.setdefault(implied.name, implied)
    return list(found.values())


def names_of(parts: Iterable[Part]) -> list[str]:
    return [part.name for part in parts]


ENCODING = Part("symbol encoding")
HASH_TABLE = Part("hash table")
STATES = Part("state expansion", (HASH_TABLE,))
STATE_SEARCH = Part("state search", (STATES,))
ASSEMBLY = Part("matrix assembly")
BRUTE_FORCE = Part("brute force")
