"""What a reduction provides."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

from seqopt.instances.core.instance import Instance
from seqopt.instances.values.option import Option
from seqopt.runtime.counts import amount

# The value of each option that a reduction on the path declares, and the limit on size.
Choices = Mapping[str, Any]
MAX_SIZE = "max_size"


class Shape(NamedTuple):
    """The dimensions of an instance, known before it is built.

    For strings, `number` of them of `length` each; for a graph, `number` vertices and at most
    `length` edges. `size` is the number of symbols, or of edge ends.
    """

    problem: str
    number: int
    length: int
    size: int


class Reduction(ABC):
    """Turns instances of the problem `source` into instances of `target` with the same answer.

    A subclass names the two, and defines `build` and `lift`. If the two optima are equal, it sets
    `same_optimum`, so that bounds carry over. See `register_reduction`.
    """

    source: ClassVar[str]
    target: ClassVar[str]
    same_optimum: ClassVar[bool] = False
    options: ClassVar[tuple[Option, ...]] = ()
    # The values of its options that `validate` tries.
    trial_values: ClassVar[Mapping[str, tuple[Any, ...]]] = {}
    # What to tell a user whose target would pass the limit on size.
    advice: ClassVar[str] = "raise it with --max-size"

    @abstractmethod
    def build(self, source: Any, choices: Choices) -> Instance:
        """The target. `choices` has the value of each of the `options`."""

    @abstractmethod
    def lift(self, source: Any, target: Any, solution: Any) -> Any:
        """A solution of the source from one of the target."""

    def push(self, source: Any, target: Any, solution: Any) -> Any:
        """A solution of the target from one of the source. With None, known answers stay behind."""
        return None

    def parameters(self, source: Any, target: Any) -> dict[str, Any]:
        """What `build` chose, for the target to keep in `reduced_from`."""
        return {}

    def lift_bound(self, source: Any, target: Any, bound: Any) -> Any:
        """A bound on the source from one on the target, where the objective carries over."""
        return bound if self.same_optimum else None

    def push_value(self, source: Any, target: Any, value: Any) -> Any:
        """The target's optimum from the source's, where the objective carries over."""
        return value if self.same_optimum else None

    def bound_from_no(self, source: Any, target: Any) -> int | None:
        """None if a no for the target is a no for the source; else the bound that it gives."""
        return None

    def measure_source(self, source: Any) -> Shape | None:
        """The source's own shape, if there is a size formula."""
        return None

    def shape(self, source: Shape, choices: Choices) -> Shape | None:
        """The size formula: an upper bound, and exact where the docstring says so."""
        return None

    def describe(self, shape: Shape) -> str:
        """The target's shape in words."""
        return f"{amount(shape.number)} sequences of {amount(shape.length)} symbols"
