"""Pseudo-Boolean constraints as clauses, by python-sat's encodings."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from seqopt.formulations.core.pseudo_boolean import Constraint, PseudoBoolean

Clause = list[int]
# "At most one" of so few takes a clause for each pair, 28 at most. A round choice.
MOST_PAIRWISE = 8
# Counters and decision diagrams propagate best, but grow with the terms times the bound. Past this
# round number, a more compact encoding of the same constraint is used.
MOST_COUNTER_CELLS = 20_000


class Penalties(NamedTuple):
    """A cost as soft clauses of one literal: the weights of the broken ones plus `constant`."""

    weight_of: dict[int, int]
    constant: int

    @classmethod
    def of(cls, model: PseudoBoolean) -> "Penalties":
        weight_of = {-v if weight > 0 else v: abs(weight) for v, weight in model.cost.items()}
        return cls(weight_of, model.constant + sum(min(w, 0) for w in model.cost.values()))


class Clauses:
    """Constraints in CNF. Variables up to the given `count` keep their meaning; more are added."""

    def __init__(self, count: int, constraints: Iterable[Constraint]) -> None:
        self.count = count
        self.hard: list[Clause] = []
        for variables, weights, bound, equal in constraints:
            self._at_most(variables, weights, bound)
            if equal:
                self._at_most(variables, [-weight for weight in weights], -bound)

    def _at_most(self, variables: list[int], weights: list[int], bound: int) -> None:
        # w · x is |w| · (not x) - |w| for a negative w, so all weights can be positive.
        bound -= sum(weight for weight in weights if weight < 0)
        terms = [(v if w > 0 else -v, abs(w)) for v, w in zip(variables, weights, strict=True)]
        if bound < 0:
            self.hard.append([])
            return
        self.hard += [[-literal] for literal, weight in terms if weight > bound]
        terms = [(literal, weight) for literal, weight in terms if weight <= bound]
        if sum(weight for _, weight in terms) <= bound:
            return
        template, size = _encoding(tuple(weight for _, weight in terms), bound)
        auxiliary = range(self.count + 1, self.count + 1 + size - len(terms))
        self.count += len(auxiliary)
        names = [0, *(literal for literal, _ in terms), *auxiliary]
        self.hard += [[names[k] if k > 0 else -names[-k] for k in clause] for clause in template]


@lru_cache(maxsize=256)
def _encoding(weights: tuple[int, ...], bound: int) -> tuple[list[Clause], int]:
    """Clauses for Σ weights[k] · (variable k + 1) <= bound, and how many variables they use."""
    from pysat import card, pb

    variables = list(range(1, len(weights) + 1))
    if sum(weights) - min(weights) <= bound:
        return [[-variable for variable in variables]], len(variables)
    if len(set(weights)) > 1:
        is_small = len(weights) * bound <= MOST_COUNTER_CELLS
        kind = pb.EncType.bdd if is_small else pb.EncType.adder
        encoded = pb.PBEnc.atmost(variables, list(weights), bound, encoding=kind)
    elif (most := bound // weights[0]) == 1 and len(variables) <= MOST_PAIRWISE:
        return [[-u, -v] for u, v in combinations(variables, 2)], len(variables)
    else:
        is_small = most == 1 or most * (len(variables) - most) <= MOST_COUNTER_CELLS
        kind = card.EncType.seqcounter if is_small else card.EncType.cardnetwrk
        encoded = card.CardEnc.atmost(variables, most, encoding=kind)
    return encoded.clauses, max(encoded.nv, len(variables))
