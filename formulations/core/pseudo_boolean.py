"""An integer model over Boolean variables alone, for SAT, MaxSAT and pseudo-Boolean solvers.

Each integer is its lower bound plus a binary number, so a model of binaries keeps its numbering.
Native constraints get a Boolean for each value of their variables.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy  # which loads scipy.sparse only when that is used

from seqopt.formulations.core.native import AllDifferent, Automaton, Element, Native
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.values.codes import Array
from seqopt.runtime.limits import refuse_past_fixed

MOST_VALUES = 100_000  # a round cap on memory: each value gets a Boolean of its own


class Constraint(NamedTuple):
    """Σ weights[k] · variables[k] <= bound, or == if `equal`. Variables count from 1."""

    variables: list[int]
    weights: list[int]
    bound: int
    equal: bool = False


class PseudoBoolean:
    """Minimise Σ cost[v] · v under the `constraints`. The form's cost is that plus `constant`."""

    def __init__(self, form: StandardForm) -> None:
        self._lower, spans = form.lower, (form.upper - form.lower).astype(np.int64).tolist()
        digits = [span.bit_length() for span in spans]
        self.count = sum(digits)
        worth = [2.0**digit for count in digits for digit in range(count)]
        self._digits = scipy.sparse.csr_array(
            (worth, np.arange(self.count), np.cumsum([0, *digits])), shape=(len(spans), self.count)
        )
        rhs = form.rhs - form.matrix @ form.lower
        self.constraints = _rows(form.matrix @ self._digits, rhs, form.equal)
        for column, span in enumerate(spans):
            if span & (span + 1):  # its digits could spell more than the span
                self.constraints.append(Constraint(*self._binary_digits(column), span))
        weights = (form.cost @ self._digits).tolist()
        self.cost = {v: int(weight) for v, weight in enumerate(weights, 1) if weight}
        self.constant = int(form.cost @ form.lower)
        self._spans = spans
        self._indicators: dict[int, dict[int, int]] = {}
        for native in form.natives:
            self._add_native(native)

    def point(self, truth: Array) -> Array:
        """The form's variables, where truth[v - 1] is the value of the Boolean v."""
        return self._lower + self._digits @ np.asarray(truth[: self._digits.shape[1]], np.float64)

    def cost_at_most(self, most: int) -> Constraint:
        """The constraint that the form's cost is at most this."""
        return Constraint(list(self.cost), list(self.cost.values()), most - self.constant)

    def _binary_digits(self, column: int) -> tuple[list[int], list[int]]:
        """The Booleans that encode a variable, and their place values."""
        first, last = self._digits.indptr[column : column + 2].tolist()
        return list(range(first + 1, last + 1)), [2**digit for digit in range(last - first)]

    def _new_boolean(self) -> int:
        self.count += 1
        return self.count

    def _indicators_of(self, column: int) -> dict[int, int]:
        """For each value of a variable, a Boolean that is true if it has that value."""
        if column not in self._indicators:
            refuse_past_fixed(self._spans[column], MOST_VALUES, "values in a native constraint")
            offsets = range(self._spans[column] + 1)
            flags = [self._new_boolean() for _ in offsets]
            digits, worth = self._binary_digits(column)
            self._balance(flags, [], 1)
            link = Constraint([*digits, *flags[1:]], [*worth, *(-k for k in offsets[1:])], 0, True)
            self.constraints.append(link)
            self._indicators[column] = dict(enumerate(flags, int(self._lower[column])))
        return self._indicators[column]

    def _balance(
        self, plus: Iterable[int], minus: Iterable[int], bound: int = 0, *, equal: bool = True
    ) -> None:
        """Require Σ plus - Σ minus == bound, or <= bound if not `equal`."""
        weights: dict[int, int] = defaultdict(int)
        for sign, variables in [(1, plus), (-1, minus)]:
            for variable in variables:
                weights[variable] += sign
        used = {variable: weight for variable, weight in weights.items() if weight}
        self.constraints.append(Constraint(list(used), list(used.values()), bound, equal))

    def _add_native(self, native: Native) -> None:
        match native:
            case AllDifferent(columns):
                takers = defaultdict(list)
                for column in columns.tolist():
                    for value, flag in self._indicators_of(column).items():
                        takers[value].append(flag)
                for flags in takers.values():
                    self._balance(flags, [], 1, equal=False)
            case Element(index, table, target):
                entries, results = dict(enumerate(table.tolist())), self._indicators_of(target)
                for value, flag in self._indicators_of(index).items():
                    result = results.get(entries[value]) if value in entries else None
                    self._balance([flag], filter(None, [result]), equal=False)
            case Automaton(word, transitions, final_states):
                self._add_automaton(word.tolist(), transitions.tolist(), set(final_states.tolist()))

    def _add_automaton(
        self, word: list[int], transitions: list[list[int]], final: set[int]
    ) -> None:
        """A unit of flow through the states, which passes one transition for each letter."""
        self._balance([start := self._new_boolean()], [], 1)
        entering = {0: [start]}
        for column in word:
            letters = self._indicators_of(column)
            leaving, reading, arriving = defaultdict(list), defaultdict(list), defaultdict(list)
            for state, symbol, following in transitions:
                if state in entering and symbol in letters:
                    leaving[state].append(arc := self._new_boolean())
                    reading[symbol].append(arc)
                    arriving[following].append(arc)
            for state, arcs in entering.items():
                self._balance(arcs, leaving[state])
            for symbol, flag in letters.items():
                self._balance([flag], reading[symbol])
            entering = arriving
        self._balance((arc for state in entering.keys() - final for arc in entering[state]), [])


def _rows(matrix: scipy.sparse.csr_array, rhs: Array, equal: Array) -> list[Constraint]:
    matrix.eliminate_zeros()
    matrix.sort_indices()
    variables, weights = (matrix.indices + 1).tolist(), matrix.data.astype(np.int64).tolist()
    spans = pairwise(matrix.indptr.tolist())
    return [
        Constraint(variables[first:last], weights[first:last], round(bound), is_equal)
        for (first, last), bound, is_equal in zip(spans, rhs.tolist(), equal.tolist(), strict=True)
    ]
