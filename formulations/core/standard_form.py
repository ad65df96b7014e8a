"""A model as the flat sparse arrays that back ends (MIP and CP solvers) take."""

import copy
import math
import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Self

import numpy as np
import scipy  # which loads scipy.sparse only when that is used

from seqopt.formulations.core.linear import widened
from seqopt.formulations.core.model import Model
from seqopt.instances.core.result import ModelSize
from seqopt.instances.values.codes import Array

TOLERANCE = 1e-5  # what a solver may be off by, in one variable
PRINT_ERROR = 1e-7  # relative; CBC writes values with eight digits
NOISE = 1e-9  # what adding up ordinary floats may be off by
KEYWORDS = (  # of the LP and MPS formats
    "bin|binaries|binary|bound|bounds|end|free|gen|general|generals|int|integer|integers|lazy"
    "|max|maximise|maximize|maximum|min|minimise|minimize|minimum|s|semi|semis|sos|st|subject"
    "|such|user|name|rows|columns|rhs|ranges|marker|objsense|endata|obj"
)


class StandardForm:
    """Minimise cost · x with matrix · x <= rhs (== where `equal`) and lower <= x <= upper.

    Always a minimisation: CBC mishandles warm starts and bounds when it maximises. The model's
    objective is sign · cost_unit · cost · x + offset, where `cost_unit` is 1 until `conditioning`
    rescales the costs. `natives` are CP constraints, such as all-different, kept beside the matrix.
    """

    def __init__(self, model: Model) -> None:
        self.model = model
        self.natives = model.natives
        width = model.variable_count
        blocks = model.blocks
        self.lower = _joined([block.lower for block in blocks])
        self.upper = _joined([block.upper for block in blocks])
        sizes = [len(block.lower) for block in blocks]
        # An implied integer is neither: it is declared continuous, but is whole in some optimum.
        self.integer = _repeated([block.kind == "integer" for block in blocks], sizes)
        self.fractional = _repeated([block.kind == "continuous" for block in blocks], sizes)

        families = [rows.expression for _, rows in model.rows]
        parts = [scipy.sparse.csr_array((0, width)), *(widened(e.matrix, width) for e in families)]
        self.matrix = scipy.sparse.vstack(parts, format="csr")
        self.matrix.eliminate_zeros()
        self.rhs = 0.0 - _joined([e.constant.ravel() for e in families])
        sizes = [e.constant.size for e in families]
        self.equal = _repeated([rows.equal for _, rows in model.rows], sizes)

        self.sign = -1 if model.maximizes else 1
        self.cost = self.sign * widened(model.objective.matrix, width).toarray()[0]
        self.cost_unit = 1.0
        self.offset = float(model.objective.constant)

    @property
    def size(self) -> ModelSize:
        return ModelSize(
            variables=len(self.cost),
            constraints=len(self.rhs) + len(self.natives),
            nonzeros=self.matrix.nnz + sum(len(native.variables) for native in self.natives),
        )

    @property
    def needs(self) -> frozenset[str]:
        """What a back end must support: "native" constraints, "continuous" variables or data."""
        numbers = (self.matrix.data, self.rhs, self.cost, self.lower, self.upper)
        continuous = self.fractional.any() or any(
            (part != np.round(part)).any() for part in numbers
        )
        features = {"native": bool(self.natives), "continuous": continuous}
        return frozenset(name for name, needed in features.items() if needed)

    @property
    def plainly_infeasible(self) -> bool:
        """Whether some row without variables fails. Back ends are never shown such rows."""
        empty = np.diff(self.matrix.indptr) == 0
        return bool((empty & (np.where(self.equal, abs(self.rhs), -self.rhs) > NOISE)).any())

    def rows(self) -> Iterator[tuple[int, list[int], list[float], float, bool]]:
        """Number, variables, coefficients, right-hand side and `equal` of each non-empty row."""
        starts, rhs, equal = self.matrix.indptr.tolist(), self.rhs.tolist(), self.equal.tolist()
        variables, coefficients = self.matrix.indices.tolist(), self.matrix.data.tolist()
        for row, (start, end) in enumerate(pairwise(starts)):
            if start < end:
                yield row, variables[start:end], coefficients[start:end], rhs[row], equal[row]

    def feasible_point(self, values: Array) -> Array | None:
        """The values with integers rounded, or None unless they satisfy the model."""
        point = np.where(self.integer, np.round(values), values)
        excess = self.matrix @ point - self.rhs
        tolerance = np.where(self.integer, 0, TOLERANCE + PRINT_ERROR * abs(point))
        allowed_excess = NOISE + abs(self.matrix) @ (tolerance + 1e-15 * abs(point))
        feasible = (
            (abs(point - values) <= TOLERANCE).all()
            and (point >= self.lower - tolerance).all()
            and (point <= self.upper + tolerance).all()
            and (np.where(self.equal, abs(excess), excess) <= allowed_excess).all()
            and all(native.holds(np.round(point)) for native in self.natives)
        )
        return point if feasible else None

    def relaxed(self) -> Self:
        """The LP relaxation, less the upper bounds of variables that look like flows.

        Those have no negative cost and occur only in equations. Their bounds follow from the
        rows, and slow an interior-point method severalfold. Were they needed after all, the
        result would still be a relaxation.
        """
        relaxation = copy.copy(self)
        relaxation.integer = np.zeros_like(self.integer)
        is_flow = (self.cost >= 0) & (abs(self.matrix).T @ ~self.equal == 0)
        relaxation.upper = np.where(is_flow, np.inf, self.upper)
        return relaxation

    def error_margin(self, cost: float) -> float:
        """How far a floating-point solver's tolerances could move a cost of this size."""
        return 1e-3 + 1e-6 * abs(self.cost).max(initial=0) + PRINT_ERROR * abs(cost)

    def objective_bound(self, least_cost: float, *, exact: bool = False) -> Fraction:
        """A bound on the objective from a solver's bound on the cost.

        Unless the solver is `exact`, its bound is first weakened by the `error_margin`. It is
        rounded only if every cost is a whole number.
        """
        if not exact:
            least_cost -= self.error_margin(least_cost)
        if not self.fractional[self.cost != 0].any() and not (self.cost % 1).any():
            least_cost = math.ceil(least_cost)
        scaled, offset = Fraction(least_cost) * Fraction(self.cost_unit), Fraction(self.offset)
        if scaled.denominator > 1 or offset.denominator > 1:
            # Allow for 0.1 being inexact as a float.
            scaled -= (abs(scaled) + abs(offset)) / 10**12
        return self.sign * scaled + offset

    def variable_names(self) -> list[str]:
        blocks = self.model.blocks
        return [name for block in blocks for name in _indexed(_escaped(block.name), block.shape)]

    def row_names(self) -> list[str]:
        """Each row's family name and its number in the whole model."""
        families = (
            name for name, rows in self.model.rows for _ in np.ndindex(rows.expression.shape)
        )
        return [f"{_escaped(name)}.{row}" for row, name in enumerate(families)]


def _joined(parts: list[Array]) -> Array:
    return np.concatenate([np.empty(0), *parts])


def _repeated(flags: list[bool], counts: list[int]) -> Array:
    return np.repeat(np.array(flags, np.bool_), np.array(counts, np.int64))


def _escaped(name: str) -> str:
    """The name, with a leading _ if an LP reader would take it for a keyword or a number."""
    is_taken = re.match(rf"({KEYWORDS})$|inf|nan|e(\d|$)", name.lower())
    return f"_{name}" if is_taken else name


def _indexed(name: str, shape: tuple[int, ...]) -> Iterator[str]:
    return (".".join([name, *map(str, index)]) for index in np.ndindex(shape))
