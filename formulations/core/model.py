"""The solver-neutral model that every formulation declares."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import numpy as np
import scipy  # which loads scipy.sparse only when that is used

from seqopt.formulations.core.linear import Linear, Rows
from seqopt.formulations.core.native import AllDifferent, Automaton, Element, Native
from seqopt.instances.values.codes import Array

Shape = int | tuple[int, ...]
# "implied": continuous to a MIP solver, but integral in some optimum, so CP-SAT can take it too.
Kind = Literal["integer", "implied", "continuous"]
INCOMPLETE = "the model may leave out the best solution, so it proves no bound"


class Block(NamedTuple):
    """An array of variables that were declared by one call."""

    name: str
    shape: tuple[int, ...]
    kind: Kind
    lower: Array
    upper: Array


class Model:
    """Bounded variables, named families of linear constraints, native constraints, an objective.

    >>> model = Model()
    >>> x = model.binaries("x", 3)
    >>> model.require("not_neighbours", x[:-1] + x[1:] <= 1)
    >>> model.maximize(x.sum())
    """

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.rows: list[tuple[str, Rows]] = []
        self.natives: list[Native] = []
        self.objective = Linear.of(0)
        self.maximizes: bool | None = None  # without an objective, any solution will do
        self.variable_count = 0

    def binaries(self, name: str, shape: Shape) -> Linear:
        return self._declare(name, shape, "integer", 0, 1)

    def integers(self, name: str, shape: Shape, lower: Any, upper: Any) -> Linear:
        return self._declare(name, shape, "integer", lower, upper)

    def continuous(
        self, name: str, shape: Shape, lower: Any, upper: Any, *, implied_integer: bool = False
    ) -> Linear:
        """Real variables. Set `implied_integer` if some optimum has them all integral."""
        kind: Kind = "implied" if implied_integer else "continuous"
        return self._declare(name, shape, kind, lower, upper)

    def require(self, name: str, rows: Rows) -> None:
        """Add a family of constraints, one for each entry of the compared arrays."""
        if not isinstance(rows, Rows):
            raise TypeError(f"{name}: expected a comparison of expressions, such as x + y <= 1")
        self.rows.append((_checked_name(name), rows))

    def all_different(self, variables: Linear) -> None:
        self.natives.append(AllDifferent(variables.variables.ravel()))

    def element(self, index: Linear, table: Any, target: Linear) -> None:
        """target = table[index], for single variables and a table of integers."""
        self.natives.append(Element(int(index.variables), np.asarray(table), int(target.variables)))

    def automaton(self, word: Linear, transitions: Any, final_states: Any) -> None:
        """From state 0 the word must reach a final state, along (state, symbol, next) triples."""
        triples = np.asarray(transitions).reshape(-1, 3)
        self.natives.append(Automaton(word.variables, triples, np.asarray(final_states)))

    def maximize(self, objective: Linear) -> None:
        self.objective, self.maximizes = Linear.of(objective).reshape(), True

    def minimize(self, objective: Linear) -> None:
        self.objective, self.maximizes = Linear.of(objective).reshape(), False

    def _declare(self, name: str, shape: Shape, kind: Kind, lower: Any, upper: Any) -> Linear:
        constant = np.zeros(shape)
        lower, upper = ((constant + np.asarray(b, np.float64)).ravel() for b in (lower, upper))
        if not (np.isfinite(lower).all() and np.isfinite(upper).all() and (lower <= upper).all()):
            raise ValueError(f"{name}: variables need finite bounds, lower <= upper")
        if any(block.name == name for block in self.blocks):
            raise ValueError(f"there are already variables named {name}")
        self.blocks.append(Block(_checked_name(name), constant.shape, kind, lower, upper))
        first, count = self.variable_count, math.prod(constant.shape)
        self.variable_count += count
        parts = (np.ones(count), np.arange(first, first + count), np.arange(count + 1))
        return Linear(scipy.sparse.csr_array(parts, shape=(count, self.variable_count)), constant)


class StandIn(NamedTuple):
    """A surrogate objective to minimise, with smaller numbers and the same optimal solutions.

    `true_bound` turns a lower bound on it into one on the model's objective.
    """

    objective: Linear
    true_bound: Callable[[Fraction], Fraction]


@dataclass(frozen=True)
class Formulated:
    """A model, with the maps between its variables and the problem's solutions.

    `decode` gets the values of all variables; read them with `Linear.value`. `encode` turns a
    solution into (variables, values) pairs for a warm start. The model's optimum must be the
    problem's times `scale`. A model that may leave the best solution out is not `complete`, and
    its bounds are not used.

    `integral_lp` says that the relaxation's vertices are integral, so an LP algorithm is tried
    first. That is a hint, never trusted: a fractional point is followed by the usual search.
    `pruned_by` is a solution that the model was cut down with; it is reported at once.
    Back ends get the `stand_in`, if there is one. Exported files keep the model's objective.
    """

    model: Model
    decode: Callable[[Array], Any]
    encode: Callable[[Any], Iterable[tuple[Linear, Any]]] | None = None
    scale: int = 1
    complete: bool = True
    integral_lp: bool = False
    pruned_by: Any = None
    stand_in: StandIn | None = None


def _checked_name(name: str) -> str:
    # Names go into LP and MPS files as they are.
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,60}", name):
        raise ValueError(f"{name!r}: a name is a letter, then letters, digits and underscores")
    return name
