"""Arrays of linear expressions, which index, broadcast and compare like numpy arrays."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy  # which loads scipy.sparse only when that is used

from seqopt.instances.values.codes import Array


class Linear:
    """An array of linear expressions. Flat entry k is matrix[k] · variables + constant.flat[k]."""

    # So that `array + linear` and `series * linear` come to us.
    __array_ufunc__ = None
    __pandas_priority__ = 5000

    def __init__(self, matrix: scipy.sparse.csr_array, constant: Array) -> None:
        self.matrix = matrix
        self.constant = constant

    @classmethod
    def of(cls, value: Any) -> Linear:
        """A number, an array of numbers, or a list or array of expressions, as an expression."""
        if isinstance(value, Linear):
            return value
        entries = np.asarray(value)
        if entries.dtype == object and any(isinstance(entry, Linear) for entry in entries.flat):
            return _rearranged(np.stack, list(entries.flat)).reshape(entries.shape)
        return cls(scipy.sparse.csr_array((entries.size, 0)), _numbers(entries))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.constant.shape

    @property
    def ndim(self) -> int:
        return self.constant.ndim

    @property
    def size(self) -> int:
        return self.constant.size

    @property
    def T(self) -> Linear:
        return self.transpose()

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

    def reshape(self, *shape: Any) -> Linear:
        return Linear(self.matrix, self.constant.reshape(*shape or [()]))

    def ravel(self) -> Linear:
        return self.reshape(-1)

    def transpose(self, *axes: Any) -> Linear:
        return self._take(self._places().transpose(*axes))

    def sum(self, axis: int | tuple[int, ...] | None = None, *, keepdims: bool = False) -> Linear:
        """The sum of all entries, or along some axes."""
        totals = self.constant.sum(axis, keepdims=True)
        groups = np.arange(totals.size).reshape(totals.shape)
        shape = totals.shape if keepdims else totals.squeeze(axis).shape
        return self.sum_by(groups, totals.size).reshape(shape)

    def mean(self, axis: int | tuple[int, ...] | None = None) -> Linear:
        totals = self.sum(axis)
        return totals / (self.size / totals.size)

    def sum_by(self, groups: Any, count: int) -> Linear:
        """Sums by group: entry g, for g below `count`, adds the entries whose group is g."""
        groups = np.broadcast_to(groups, self.shape).ravel().astype(np.int64)
        members = (np.ones(len(groups)), (groups, np.arange(len(groups))))
        gather = scipy.sparse.csr_array(members, shape=(count, len(groups)))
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
        return self._scaled(np.multiply, factor)

    def __truediv__(self, divisor: Any) -> Linear:
        if not _numbers(divisor).all():
            raise ZeroDivisionError("an expression is divided by zero")
        return self._scaled(np.divide, divisor)

    def __rtruediv__(self, other: Any) -> Linear:
        raise TypeError("dividing by an expression is not linear")

    def __matmul__(self, weights: Any) -> Linear:
        weights = weights if scipy.sparse.issparse(weights) else _numbers(weights)
        if not (self.ndim and 1 <= weights.ndim <= 2 and self.shape[-1] == weights.shape[0]):
            raise ValueError(f"@ cannot join the shapes {self.shape} and {weights.shape}")
        columns = weights.reshape(-1, 1) if weights.ndim == 1 else weights
        each_row = scipy.sparse.eye_array(math.prod(self.shape[:-1]))
        gather = scipy.sparse.kron(each_row, scipy.sparse.csr_array(columns).T, format="csr")
        product = Linear(gather @ self.matrix, gather @ self.constant.ravel())
        return product.reshape(self.shape[:-1] + weights.shape[1:])

    def __rmatmul__(self, weights: Any) -> Linear:
        if self.ndim > 2:
            raise ValueError("on the right of @, an expression has one or two axes")
        return (self.T @ (weights if scipy.sparse.issparse(weights) else _numbers(weights)).T).T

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
        return Rows(-self + other, equal=False)

    def __eq__(self, other: Any) -> Rows:  # type: ignore[override]
        return Rows(self - other, equal=True)

    def __array_function__(self, function: Any, types: Any, arguments: Any, keywords: Any) -> Any:
        """Make numpy's functions, such as np.sum(x) and np.dot(w, x), work on expressions."""
        first, *others = arguments
        if function in (np.concatenate, np.stack, np.hstack, np.vstack):
            return _rearranged(lambda parts: function(parts, *others, **keywords), first)
        if function in (np.sum, np.mean, np.reshape, np.ravel, np.transpose):
            return getattr(first, function.__name__)(*others, **keywords)
        if function is np.dot and all(np.ndim(side) for side in arguments):
            return self @ others[0] if first is self else self.__rmatmul__(first)
        return function.__wrapped__(*arguments, **keywords)  # entry by entry

    def _scaled(self, operation: np.ufunc, numbers: Any) -> Linear:
        numbers = _numbers(numbers)
        this = self._broadcast(np.broadcast_shapes(self.shape, numbers.shape))
        numbers = np.broadcast_to(numbers, this.shape)
        matrix = this.matrix.copy()
        matrix.data = operation(matrix.data, np.repeat(numbers.ravel(), np.diff(matrix.indptr)))
        return Linear(matrix, np.asarray(operation(this.constant, numbers)))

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
        raise TypeError(
            "a constraint has no truth value; write a <= x <= b as two constraints, "
            "and a DataFrame times x as frame.to_numpy() @ x"
        )


def widened(matrix: scipy.sparse.csr_array, width: int) -> scipy.sparse.csr_array:
    """The same rows, with room for variables declared later."""
    parts = (matrix.data, matrix.indices, matrix.indptr)
    return scipy.sparse.csr_array(parts, shape=(matrix.shape[0], width))


def _numbers(value: Any) -> Array:
    """Numbers of any kind (Fractions, lists, pandas objects) as floats, in the order given."""
    if isinstance(value, Linear):
        raise TypeError("a product or quotient of two expressions is not linear")
    return np.asarray(value, np.float64)


def _rearranged(join: Callable[[list[Array]], Array], parts: Any) -> Linear:
    """Expressions joined as `join` would join arrays of their shapes."""
    expressions = [Linear.of(part) for part in parts]
    width = max(part.matrix.shape[1] for part in expressions)
    matrix = scipy.sparse.vstack(
        [widened(part.matrix, width) for part in expressions], format="csr"
    )
    flat = Linear(matrix, np.concatenate([part.constant.ravel() for part in expressions]))
    starts = np.cumsum([0, *(part.size for part in expressions)])
    places = [start + part._places() for start, part in zip(starts, expressions, strict=False)]
    return flat._take(join(places))
