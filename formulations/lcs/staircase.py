"""The staircase MIP: every clique inequality of the match-pair model, in O(n · m) rows.

Matches that exclude one another lie on a staircase that runs down and to the left through the
grid. y[i, j] is at least the weight of the heaviest staircase that ends in cell (i, j):

    maximise    Σ x[i, j]                               x binary, and 0 unless a[i] = b[j]
    subject to  y[i, j] >= x[i, j] + y[i - 1, j]
                y[i, j] >= x[i, j] + y[i, j + 1]        y = 0 outside the grid
                0 <= y <= 1

The conflict graph is perfect, so the LP relaxation already has the value of the LCS.
"""

import math

from seqopt.formulations.core.formulation import Formulation, nonzeros
from seqopt.formulations.core.linear import Linear
from seqopt.formulations.core.model import Formulated, Model
from seqopt.formulations.lcs.matches import Matches, match_count
from seqopt.instances.problems.lcs import LCS


def build(instance: LCS) -> Formulated:
    matches, model = Matches.of(instance), Model()
    x = choose(model, matches)
    model.maximize(x.sum())
    return matches.formulated(instance, model, x)


def choose(model: Model, matches: Matches) -> Linear:
    """A binary for each match, such that the chosen ones form a common subsequence."""
    n, m = matches.shape
    chosen = model.binaries("x", len(matches))
    x = chosen.sum_by(matches.cells, n * m).reshape(n, m)
    y = model.continuous("y", (n, m), 0, 1, implied_integer=True)
    model.require("first_step", y[:1, -1:] >= x[:1, -1:])
    model.require("step_down", y[1:] >= x[1:] + y[:-1])
    model.require("step_left", y[:, :-1] >= x[:, :-1] + y[:, 1:])
    return chosen


def estimate(instance: LCS) -> int:
    return 2 * match_count(instance) + 4 * math.prod(map(len, instance.strings))


STAIRCASE = Formulation(
    "staircase",
    "all clique inequalities at once; its LP is exact",
    build,
    nonzeros(estimate),
    reach=12_000,
)
