"""Constraints that CP solvers have built in. Only back ends with the "native" feature take them.

Variables are given by number. `holds` tests a constraint on the values of all variables.
"""

from dataclasses import dataclass

from seqopt.instances.values.codes import Array


@dataclass(frozen=True, eq=False)
class AllDifferent:
    """No two of the variables are equal."""

    variables: Array

    def holds(self, values: Array) -> bool:
        return len(set(values[self.variables].tolist())) == len(self.variables)


@dataclass(frozen=True, eq=False)
class Element:
    """target = table[index], for a table of constants."""

    index: int
    table: Array
    target: int

    @property
    def variables(self) -> tuple[int, int]:
        return self.index, self.target

    def holds(self, values: Array) -> bool:
        index = int(values[self.index])
        return 0 <= index < len(self.table) and bool(self.table[index] == values[self.target])


@dataclass(frozen=True, eq=False)
class Automaton:
    """The variables spell a word that leads from state 0 to a final state.

    Each row of `transitions` is (state, symbol, next state), at most one per state and symbol.
    """

    variables: Array
    transitions: Array
    final_states: Array

    def holds(self, values: Array) -> bool:
        step = {(state, symbol): after for state, symbol, after in self.transitions.tolist()}
        state = 0
        for symbol in values[self.variables].tolist():
            state = step.get((state, symbol), -1)
        return state in self.final_states


Native = AllDifferent | Element | Automaton
