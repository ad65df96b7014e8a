"""The diverging string sequence summarisation problem, and its checker."""

import math
import warnings
from collections.abc import Iterable, Iterator
from fractions import Fraction
from os import PathLike
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, StrictStr, model_validator

from seqopt.instances.core.instance import Instance
from seqopt.instances.files.source import Source
from seqopt.instances.problems.dsssp.cost_file import read_edit_costs
from seqopt.instances.problems.dsssp.costs import EditCosts
from seqopt.instances.problems.dsssp.error import asymmetric_distance, distances_under
from seqopt.instances.problems.dsssp.reading import read_name_lists
from seqopt.instances.problems.dsssp.suggestion import suggest_node_cost
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.arguments import listed_sequences
from seqopt.instances.values.document import is_none
from seqopt.instances.values.numbers import Cost, Number, exact, shown
from seqopt.instances.values.option import FromFile
from seqopt.instances.values.sequences import describe_lengths, without_a_chunk
from seqopt.instances.values.stream import Stream
from seqopt.runtime.errors import InputError, InvalidSolutionError, SeqoptWarning

MOST_SCALED = 1 << 44  # a sum of costs below it is exact in a double too


class DSSSP(Instance):
    """Find a labelled tree with least error: node_cost · nodes + Σ distance(sequence, its path).

    A sequence is a list of names, or one string of names split by spaces. With labels="input",
    only the input's names and "" may be labels. `costs` is an EditCosts or the Path of a cost
    matrix. Without a `node_cost`, one is suggested from the data, with a warning.

    >>> DSSSP(["Ann Bob", "Ann Rob Eve"], node_cost=1.5).summary()
    '2 sequences of 2 and 3 names, node cost 1.5'
    """

    solution_type: ClassVar[type[SummaryTree]] = SummaryTree
    maximize: ClassVar[bool] = False
    options: ClassVar[tuple[str, ...]] = ("node_cost", "labels", "costs")
    problem: Literal["dsssp"] = "dsssp"
    node_cost: Cost = Field(
        default=None,
        exclude_if=is_none,
        description="Such as 10, 0.75 or 2/3; else one is suggested.",
    )
    node_cost_suggested: bool = Field(default=False, exclude_if=lambda value: not value)
    labels: Literal["any", "input"] = Field(
        default="any", description="Any string (default), or only the input's names."
    )
    costs: Annotated[EditCosts | None, FromFile] = Field(
        default=None, exclude_if=is_none, description="A matrix of edit costs."
    )
    sequences: list[list[Annotated[StrictStr, Field(min_length=1)]]] = Field(min_length=1)

    def __init__(self, /, sequences: Iterable[Any] = (), **fields: Any) -> None:
        sequences = [s.split() if isinstance(s, str) else s for s in listed_sequences(sequences)]
        costs = fields.get("costs")
        if isinstance(costs, dict) and not all(isinstance(key, str) for key in costs):
            raise InputError("costs: give pairs as EditCosts(special=[(old, new, cost), ...])")
        if isinstance(costs, PathLike):
            fields["costs"] = read_edit_costs(costs)
        if fields.get("node_cost") is None:
            fields.pop("node_cost", None)
        super().__init__(**{"sequences": sequences, **fields})

    @model_validator(mode="after")
    def _settle_node_cost(self) -> Self:
        if self.node_cost == math.inf:
            raise ValueError("the node cost must be finite")
        if self.node_cost is None:
            cost, reason = suggest_node_cost(self.sequences, distances_under(self.costs))
            self.__dict__.update(node_cost=cost, node_cost_suggested=True)
            message = f"no node cost was given, so {shown(cost)} is used: {reason}"
            warnings.warn(message, SeqoptWarning, stacklevel=4)
        return self

    @classmethod
    def read(cls, source: Source, **options: Any) -> Self:
        return cls(read_name_lists(source), **options)

    def rows(self) -> list[Any]:
        return self.sequences

    @classmethod
    def random(cls, stream: Stream, size: int) -> Self:
        longest = stream.pick([1, 1, 2])
        sequences = []
        for _ in range(1 + stream.below(3)):
            length = stream.below(size // 4 + 1)
            sequences.append([stream.text("ab", 1 + stream.below(longest)) for _ in range(length)])
        prices = [0, Fraction(1, 2), 1, 2, math.inf]
        special = [
            (old, new, stream.pick(prices)) for old, new in ["ab", "ba", ("", "a"), ("b", "")]
        ]
        return cls(
            sequences,
            node_cost=stream.pick([0, Fraction(2, 3), 1, Fraction(3, 2), 4]),
            labels=stream.pick(["any", "input"]),
            costs=stream.pick([None, None, EditCosts(special=special)]),
        )

    @property
    def extent(self) -> int:
        return sum(map(len, self.sequences))

    @property
    def trivial_bound(self) -> Number:
        return exact(self.node_cost * max(map(len, self.sequences)))

    @property
    def objective_step(self) -> Fraction:
        return Fraction(1, math.lcm(*(cost.denominator for cost in self._finite_costs())))

    def exact_scale(self) -> int:
        """The factor that makes all costs whole, unless their sums would then be too large."""
        scale = self.objective_step.denominator
        size = sum(len(name) + 1 for names in self.sequences for name in names)
        if 4 * max(self._finite_costs()) * scale * (size + 1) >= MOST_SCALED:
            raise InputError(
                "the costs are too large, or have too many digits, to add up exactly; "
                'write a fraction as text, such as "1/3"'
            )
        return scale

    def _finite_costs(self) -> list[Number]:
        return [self.node_cost, *(self.costs.finite() if self.costs else [1])]

    @property
    def remarks(self) -> list[str]:
        suggested = f"the node cost {shown(self.node_cost)} was suggested from the data"
        return [suggested] if self.node_cost_suggested else []

    @property
    def names(self) -> list[str]:
        """The empty string, then each distinct name."""
        return list(dict.fromkeys(["", *(name for names in self.sequences for name in names)]))

    def evaluate(self, solution: SummaryTree) -> Number:
        solution.preorder()
        if len(solution.end) != len(self.sequences):
            raise InvalidSolutionError(
                f"{len(solution.end)} ends for {len(self.sequences)} sequences"
            )
        if self.labels == "input" and (foreign := set(solution.label).difference(self.names)):
            raise InvalidSolutionError(f"the label {min(foreign)!r} is no name of the input")
        error = self.node_cost * len(solution.parent)
        distances = distances_under(self.costs)
        for number, (names, node) in enumerate(zip(self.sequences, solution.end, strict=True), 1):
            path = []
            while node != ROOT:
                path.append(solution.label[node])
                node = solution.parent[node]
            if len(path) < len(names):
                raise InvalidSolutionError(
                    f"sequence {number} has {len(names)} names but {len(path)} nodes"
                )
            error += asymmetric_distance(names, path[::-1], distances)
            if error == math.inf:
                raise InvalidSolutionError(f"sequence {number} needs an edit of infinite cost")
        return exact(error)

    def replace(self, **changes: Any) -> Self:
        suggested = self.node_cost_suggested and "node_cost" not in changes
        return super().replace(**{"node_cost_suggested": suggested, **changes})

    def smaller(self) -> Iterator[Self]:
        sequences = self.sequences
        yield from (self.replace(sequences=kept) for kept in without_a_chunk(sequences) if kept)
        for s, names in enumerate(sequences):
            shorter = [
                [*names[:i], name[:-1], *names[i + 1 :]] for i, name in enumerate(names) if name[1:]
            ]
            for changed in [*without_a_chunk(names), *shorter]:
                yield self.replace(sequences=[*sequences[:s], changed, *sequences[s + 1 :]])

    def summary(self) -> str:
        rule = ", input labels" if self.labels == "input" else ""
        sizes = describe_lengths(self.sequences, "name")
        return f"{sizes}, node cost {shown(self.node_cost)}{rule}"
