"""A node cost with few digits that has the same best trees as an extreme one.

In units of the edit costs' common divisor, a tree with n nodes and e edits costs c · n + e. A best
tree has n <= N, the number of names, and so e <= E for an E that is easily counted. Two such trees
change places only where c passes a fraction with a denominator of at most N, and never above E. So
any c' between the same two such fractions ranks them as c does, and one has a denominator <= 2N.
"""

import math
from fractions import Fraction

import numpy as np

from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import StandIn
from seqopt.formulations.core.tightening import LARGE
from seqopt.formulations.dsssp.labels import Priced


def mild_objective(priced: Priced, nodes: Linear, error: Linear) -> StandIn | None:
    """A stand-in for the scaled `error` of a tree with so many `nodes`, if it needs one."""
    sequences = priced.instance.sequences
    most_nodes = priced.instance.extent
    node_cost = int(priced.instance.node_cost * priced.scale)
    dearest = int(priced.price.max(initial=0))
    if max(node_cost, dearest) <= LARGE or not most_nodes:
        return None
    unit = int(np.gcd.reduce(priced.price[priced.price > 0])) or 1
    most_edits = most_nodes * len(sequences) * dearest // unit
    mild = _simple_neighbour(min(Fraction(node_cost, unit), Fraction(most_edits + 1)), most_nodes)

    def true_bound(least: Fraction) -> Fraction:
        """The least error of any n and e whose stand-in reaches `least`."""
        errors = []
        for n in range(most_nodes + 1):
            edits = max(math.ceil(least / mild.denominator - mild * n), 0)
            if edits <= most_edits:
                errors.append(node_cost * n + unit * edits)
        return Fraction(min(errors, default=0))

    edits = error - node_cost * nodes
    edits.matrix.data //= unit  # multiplying by 1 / unit would not be exact
    return StandIn(mild.numerator * nodes + mild.denominator * edits, true_bound)


def _simple_neighbour(value: Fraction, most: int) -> Fraction:
    """The simplest fraction that compares like `value` with all of a denominator up to `most`."""
    denominators = range(1, most + 1)
    below = max(Fraction(math.floor(value * q), q) for q in denominators)
    above = min(Fraction(math.ceil(value * q), q) for q in denominators)
    return Fraction(below.numerator + above.numerator, below.denominator + above.denominator)
