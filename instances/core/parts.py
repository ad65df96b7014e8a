"""The parts that a method's proofs rest on. Two methods that share none are independent."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from seqopt.runtime.budget import Budget


@dataclass(frozen=True)
class Part:
    """A kernel, graph, encoding, model or solver whose fault could make a proof false.

    Parts with one name are the same part. `applies` says whether it is used for an instance.
    `audit` checks the part's work on one instance by separate plain code: it raises
    InvalidSolutionError if they differ, and UnsupportedError if the instance is beyond it.
    """

    name: str
    applies: Callable[[Any], bool] = lambda instance: True
    audit: Callable[[Any, Budget], None] | None = None


def parts(*names: str | Part, when: Callable[[Any], bool] | None = None) -> tuple[Part, ...]:
    """Parts from their names; with `when`, parts that only some instances need."""
    listed = [Part(name) if isinstance(name, str) else name for name in names]
    return tuple(Part(part.name, when, part.audit) if when else part for part in listed)


ENCODING = Part("symbol encoding")
ASSEMBLY = Part("matrix assembly")
BRUTE_FORCE = parts("brute force")
