"""What it costs to edit a name into a label."""

import math
from collections.abc import Iterator
from typing import Any, Self

from pydantic import Field, model_validator

from seqopt.instances.values.document import Record
from seqopt.instances.values.numbers import Cost


class EditCosts(Record):
    """Costs of character edits, from a name to a label. Each may be a fraction or "inf".

    `special` lists (from, to, cost) for single characters, with "" as `from` for an insertion
    and as `to` for a deletion. Everything else costs the three defaults.

    >>> EditCosts(substitute=2, special=[("O", "0", 0.5)]).of("O", "0")
    Fraction(1, 2)
    """

    substitute: Cost = 1
    insert: Cost = 1
    delete: Cost = 1
    special: list[tuple[str, str, Cost]] = Field(default_factory=list)

    @model_validator(mode="after")
    def _check_special(self) -> Self:
        seen: dict[tuple[str, str], Any] = {}
        for old, new, cost in self.special:
            if len(old) > 1 or len(new) > 1:
                raise ValueError(f"costs are for single characters, not {old!r} to {new!r}")
            if old == new and cost:
                raise ValueError(f"keeping {old!r} must cost 0")
            if seen.setdefault((old, new), cost) != cost:
                raise ValueError(f"{old!r} to {new!r} has two costs")
        return self

    def of(self, old: str, new: str) -> Any:
        return next((c for a, b, c in self.special if (a, b) == (old, new)), self.usual(old, new))

    def usual(self, old: str, new: str) -> Any:
        if old == new:
            return 0
        if old and new:
            return self.substitute
        return self.delete if old else self.insert

    def finite(self) -> Iterator[Any]:
        costs = [self.substitute, self.insert, self.delete, *(cost for *_, cost in self.special)]
        return (cost for cost in costs if cost != math.inf)
