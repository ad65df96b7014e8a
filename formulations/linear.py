"""Arrays of linear expressions, which index, broadcast and compare like numpy arrays."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from seqopt.instances.codes import Array


class Linear:
    """Entry k, in C order, is matrix[k] · variables + constant.flat[k]."""

    __array_ufunc__ = None  # so that `array + linear` comes to us

    def __init__(self, matrix: sparse.csr_array, constant: Array) -> None:
        self.matrix = matrix
        self.constant = constant

    @classmethod
    def of(cls, value: Any) -> Linear:
        """A number or an array as a constant expression."""
        if isinstance(value, Linear):
            return value
        constant = np.asarray(value, np.float64)
        return cls(sparse.csr_array((constant.size, 0)), constant)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.constant.shape

    @property
    def variables(self) -> Array:
        """The variable number of each entry, where each entry is one plain variable."""
        matrix = self.matrix
        if (np.diff(matrix.indptr) != 1).any() or (matrix.data != 1).any() or self.constant.any():
            raise ValueError("expected plain variables, not expressions")
        return matrix.indices.reshape(self.shape)

    def value(self, values: Array) -> Array:
        """The entries' values when the variables take these."""
        flat = self.matrix @ values[: self.matrix.shape[1]]
        return flat.reshape(self.shape) + self.constant

    def reshape(self, *shape: int) -> Linear:
        return Linear(self.matrix, self.constant.reshape(shape))

    def sum(self, axis: int | None = None) -> Linear:
        """The sum of all entries, or along one axis."""
        if axis is None:
            return self.sum_by(0, 1).reshape()
        totals = self.constant.sum(axis)
        groups = np.expand_dims(np.arange(totals.size).reshape(totals.shape), axis)
        return self.sum_by(groups, totals.size).reshape(*totals.shape)

    def sum_by(self, groups: Any, count: int) -> Linear:
        """Entry g is the sum of the entries whose group is g, for g below `count`."""
        groups = np.broadcast_to(groups, self.shape).ravel().astype(np.int64)
        members = (np.ones(len(groups)), (groups, np.arange(len(groups))))
        gather = sparse.csr_array(members, shape=(count, len(groups)))
        return Linear(gather @ self.matrix, gather @ self.constant.ravel())

    def __len__(self) -> int:
        return len(self.constant)

    def __getitem__(self, key: Any) -> Linear:
        return self._take(self._places()[key])

    def __add__(self, other: Any) -> Linear:
        other = Linear.of(other)
        shape = np.broadcast_shapes(self.shape, other.shape)
        left, right = self._broadcast(shape), other._broadcast(shape)
        width = max(left.matrix.shape[1], right.matrix.shape[1])
        matrix = widened(left.matrix, width) + widened(right.matrix, width)
        return Linear(matrix, np.asarray(left.constant + right.constant))

    def __mul__(self, factor: Any) -> Linear:
        if isinstance(factor, Linear):
            raise TypeError("a product of two expressions is not linear")
        this = self._broadcast(np.broadcast_shapes(self.shape, np.shape(factor)))
        factors = np.broadcast_to(factor, this.shape)
        matrix = this.matrix.copy()
        matrix.data *= np.repeat(factors.ravel(), np.diff(matrix.indptr))
        return Linear(matrix, np.asarray(this.constant * factors))

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> Linear:
        return self * -1

    def __sub__(self, other: Any) -> Linear:
        return self + -Linear.of(other)

    def __rsub__(self, other: Any) -> Linear:
        return -self + other

    def __le__(self, other: Any) -> Rows:
        return Rows(self - other, equal=False)

    def __ge__(self, other: Any) -> Rows:
        return Rows(other - self, equal=False)

    def __eq__(self, other: Any) -> Rows:  # type: ignore[override]
        return Rows(self - other, equal=True)

    def _places(self) -> Array:
        return np.arange(self.constant.size).reshape(self.shape)

    def _take(self, places: Array) -> Linear:
        return Linear(self.matrix[np.ravel(places)], np.asarray(self.constant.ravel()[places]))

    def _broadcast(self, shape: tuple[int, ...]) -> Linear:
        return self if shape == self.shape else self._take(np.broadcast_to(self._places(), shape))


@dataclass(frozen=True, eq=False)
class Rows:
    """The constraints `expression <= 0`, or `expression == 0`."""

    expression: Linear
    equal: bool

    def __bool__(self) -> bool:
        raise TypeError("a constraint has no truth value; write a <= x <= b as two constraints")


def widened(matrix: sparse.csr_array, width: int) -> sparse.csr_array:
    """The same rows, with room for variables declared later."""
    parts = (matrix.data, matrix.indices, matrix.indptr)
    return sparse.csr_array(parts, shape=(matrix.shape[0], width))
