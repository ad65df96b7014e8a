"""Three-dimensional matching: instance, solution and checker."""

from collections import Counter
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from seqopt.instances.core.instance import Instance, Solution
from seqopt.instances.files.source import Source
from seqopt.instances.problems.three_dm.reading import read_triples
from seqopt.instances.values.codes import Array
from seqopt.instances.values.names import Name, as_rows
from seqopt.instances.values.sequences import without_a_chunk
from seqopt.instances.values.stream import Stream
from seqopt.runtime.counts import counted
from seqopt.runtime.errors import InvalidSolutionError

Triples = Annotated[list[tuple[Name, Name, Name]], BeforeValidator(as_rows)]


class ThreeDMSolution(Solution):
    """Triples that cover every element exactly once."""

    triples: Triples


class ThreeDM(Instance):
    """Find triples that cover each element of three sets exactly once.

    The sets are the names in each column of `triples`, unless `sets` lists them. The objective
    is the number of triples; without a perfect matching the instance is infeasible.

    >>> ThreeDM([(0, 0, 0), (0, 1, 1), (1, 1, 1)]).summary()
    '3 triples over 2 + 2 + 2 elements'
    """

    solution_type: ClassVar[type[ThreeDMSolution]] = ThreeDMSolution
    problem: Literal["3dm"] = "3dm"
    sets: list[Annotated[list[Name], BeforeValidator(as_rows)]] = Field(default_factory=list)
    triples: Triples

    def __init__(self, /, triples: Any = None, **fields: Any) -> None:
        super().__init__(**{"triples": triples, **fields})

    @model_validator(mode="after")
    def _complete_sets(self) -> Self:
        named = [dict.fromkeys(triple[side] for triple in self.triples) for side in range(3)]
        if not self.sets:
            self.sets.extend(map(list, named))
        if len(self.sets) != 3 or any(len(set(names)) < len(names) for names in self.sets):
            raise ValueError("sets must be three lists without repeats")
        for side in range(3):
            if unknown := named[side].keys() - set(self.sets[side]):
                raise ValueError(f"a triple has {unknown.pop()!r}, which is not in set {side + 1}")
        return self

    @property
    def size(self) -> int:
        """The number of triples in a perfect matching, if there is one."""
        return max(map(len, self.sets))

    @property
    def extent(self) -> int:
        return self.size

    @property
    def plain_bound(self) -> int:
        return self.size

    @property
    def objective_step(self) -> int:
        return 1

    @classmethod
    def read(cls, source: Source, **options: Any) -> Self:
        return cls(read_triples(source), **options)

    @classmethod
    def random(cls, stream: Stream, size: int) -> Self:
        n = 1 + stream.below(max(size // 2, 1))
        drawn = cls(stream.integers(n, 3 * stream.below(3 * n + 1)).reshape(-1, 3))
        if stream.below(5):
            return drawn
        first, *others = drawn.sets
        return drawn.replace(sets=[[*first, n], *others])  # an element that is in no triple

    def evaluate(self, solution: ThreeDMSolution) -> int:
        if unknown := set(solution.triples).difference(self.triples):
            raise InvalidSolutionError(f"there is no triple {unknown.pop()!r}")
        for side, names in enumerate(self.sets):
            uses = Counter(triple[side] for triple in solution.triples)
            for name in names:
                if uses[name] != 1:
                    raise InvalidSolutionError(
                        f"{name!r} of set {side + 1} is covered {uses[name]} times"
                    )
        return len(solution.triples)

    def require_refutation(self, certificate: dict[str, Any]) -> None:
        """Check for weights that sum to 0, modulo something, in each triple but not in all."""
        modulus = certificate.get("modulus", 0)
        weights = certificate.get("weights", [])
        if modulus < 2 or list(map(len, weights)) != list(map(len, self.sets)):
            raise InvalidSolutionError("the certificate needs a modulus and a weight per element")
        if not all(isinstance(n, int) for numbers in [[modulus], *weights] for n in numbers):
            raise InvalidSolutionError("the certificate's numbers must be whole")
        weight = [dict(zip(*pair, strict=True)) for pair in zip(self.sets, weights, strict=True)]
        sums = [weight[0][x] + weight[1][y] + weight[2][z] for x, y, z in self.triples]
        if any(total % modulus for total in sums) or not sum(map(sum, weights)) % modulus:
            raise InvalidSolutionError("the certificate's weights do not rule out a matching")

    def rows(self) -> list[Any]:
        """The triples, and then each element that is in none."""
        used = {name for triple in self.triples for name in triple}
        unused = ([name] for names in self.sets for name in names if name not in used)
        return [*self.triples, *unused]

    def numbered_triples(self) -> Array:
        """Each triple as indices into the three sets laid end to end."""
        elements = [(side, name) for side, names in enumerate(self.sets) for name in names]
        index = {element: i for i, element in enumerate(elements)}
        flat = [index[element] for triple in self.triples for element in enumerate(triple)]
        return np.array(flat, np.int64).reshape(-1, 3)

    def smaller(self) -> Iterator[Self]:
        for gone in self.triples:  # a triple with its elements, which keeps the sets balanced
            kept = [t for t in self.triples if all(a != b for a, b in zip(t, gone, strict=True))]
            yield self.replace(triples=kept, sets=[])
        yield from (self.replace(triples=kept, sets=[]) for kept in without_a_chunk(self.triples))

    def summary(self) -> str:
        sizes = " + ".join(f"{len(names):,}" for names in self.sets)
        return f"{counted(len(self.triples), 'triple')} over {sizes} elements"
