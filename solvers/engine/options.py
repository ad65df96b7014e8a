"""The options of one solve."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from os import PathLike
from typing import Any

from seqopt.runtime.arguments import whole_number
from seqopt.runtime.errors import InputError
from seqopt.runtime.machine import thread_count


@dataclass(frozen=True)
class Options:
    """The arguments of `solve`, checked. `own` has the values of the method's own options."""

    time_limit: float | None = None
    threads: int | None = None
    seed: int = 0
    warm_start: Any = None
    log: str | PathLike[str] | None = None
    max_size: float | None = None
    own: Mapping[str, Any] = field(default_factory=dict)
    params: Mapping[str, Any] = field(default_factory=dict)
    wants_certificate: bool = False

    def __post_init__(self) -> None:
        thread_count(self.threads)
        whole_number("the seed", self.seed, 0)
        for name, value in [("time limit", self.time_limit), ("size limit", self.max_size)]:
            if value is not None and not (isinstance(value, Real) and value > 0):
                raise InputError(f"the {name} must be a positive number, not {value!r}")
