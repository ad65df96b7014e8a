"""No back end gives a false proof, however large or small a model's numbers are.

Seeded random models are solved by enumeration in exact arithmetic, and then by each back end.
"""

import itertools
import math
import random
import sys
from collections import Counter
from fractions import Fraction
from functools import partial
from typing import NamedTuple

import cloudpickle
import pytest

import seqopt
from seqopt import Formulated, Model
from seqopt.runtime.budget import Budget
from seqopt.solvers.backends.table import BACKENDS as TABLE
from seqopt.solvers.workers.pool import borrow
from seqopt.solvers.workers.solve_job import SolveJob
from support import BACKENDS, COMMERCIAL, seeds

SPAN = range(-2, 4)


@pytest.fixture(autouse=True)
def _send_this_module_by_value():
    cloudpickle.register_pickle_by_value(sys.modules[__name__])


class Spec(NamedTuple):
    """Minimise cost · x + constant with row · x <= rhs. Rows keep a wide x within SPAN."""

    bounds: list
    rows: list
    cost: list
    constant: Fraction

    def value(self, point):
        return sum(c * v for c, v in zip(self.cost, point, strict=True)) + self.constant

    def allows(self, point):
        inside = all(low <= v <= high for v, (low, high) in zip(point, self.bounds, strict=True))
        totals = (
            (sum(a * v for a, v in zip(row, point, strict=True)), rhs) for row, rhs in self.rows
        )
        return inside and all(total <= rhs for total, rhs in totals)

    def points(self):
        return [p for p in itertools.product(SPAN, repeat=len(self.cost)) if self.allows(p)]


def awkward_spec(seed):
    rng = random.Random(seed)
    size = 4
    bounds, rows = [(0, 1)], []
    for k in range(1, size):
        wide = rng.choice([0, 0, 10**6, 10**9, 10**18])
        bounds.append((-wide, wide) if wide else (rng.randint(-2, 0), rng.randint(1, 3)))
        if wide:
            unit = [int(k == j) for j in range(size)]
            rows += [(unit, SPAN[-1]), ([-a for a in unit], -SPAN[0])]
    for _ in range(rng.randint(1, 4)):
        row, rhs = [rng.randint(-4, 4) for _ in range(size)], rng.randint(-5, 6)
        kind = rng.choice(["plain", "big-M", "big-M", "scaled", "close", "equal"])
        if kind == "big-M":
            big = rng.choice([10**4, 10**6, 10**9, 10**12])
            row[0], rhs = rng.choice([(-big, rhs), (big, rhs + big)])
        elif kind == "scaled":
            factor = rng.choice([Fraction(1, 10**9), Fraction(1, 1000), Fraction(1, 10), 10**7])
            row, rhs = [a * factor for a in row], (rhs + Fraction(1, 2)) * factor
        elif kind == "close":  # only the last digit tells the points apart
            factor = rng.choice([10**3, 2 * 10**4, 10**6, 10**9])
            row, rhs = [a * factor + rng.randint(-2, 2) for a in row], rhs * factor
        elif kind == "equal":
            rows.append(([-a for a in row], -rhs))
        rows.append((row, rhs))
    factor = rng.choice([1, 1, Fraction(1, 10**9), Fraction(1, 10), Fraction(1, 3), 10**4, 10**8])
    jitter = rng.choice([0, 0, 1]) if factor > 1 else 0
    cost = [rng.randint(-5, 5) * factor + jitter * rng.randint(-2, 2) for _ in range(size)]
    return Spec(bounds, rows, cost, rng.choice([0, 0, 10**9, Fraction(1, 7)]))


def build(spec):
    model = Model()
    x = model.integers("x", len(spec.cost), *zip(*spec.bounds, strict=True))
    for row, rhs in spec.rows:
        model.require("row", x @ row <= rhs)
    model.minimize(x @ spec.cost + spec.constant)
    return Formulated(
        model,
        lambda values: [round(v) for v in x.value(values)],
        lambda point: [(x[:2], point[:2])],  # a partial start
    )


def heard_from(backend, spec, start):
    heard = {}
    with borrow(TABLE[backend]) as worker:
        worker.await_start(budget := Budget())
        job = SolveJob(partial(build, spec), TABLE[backend], math.inf, 1, 0, start, False)
        try:
            worker.perform(job, budget, heard.__setitem__)
        except seqopt.UnsupportedError:
            heard["refused"] = True
        except seqopt.SolverError as error:
            assert "within its tolerances" in str(error)  # noqa: PT017
            heard["refused"] = True
    return heard


def outcome(backend, seed):
    """Asserts that nothing false was said, and returns how much was."""
    spec = awkward_spec(seed)
    points = spec.points()
    worst = max(points, key=spec.value) if points and seed % 2 else None
    heard = heard_from(backend, spec, worst)
    if "solution" in heard:
        assert spec.allows(heard["solution"]), seed
    if not points:
        return "proved" if "infeasible" in heard else "refused"
    best = min(map(spec.value, points))
    assert "infeasible" not in heard, seed
    assert heard.get("bound", best) <= best, seed
    if "refused" in heard:
        return "refused"
    return "proved" if spec.value(heard["solution"]) == best else "missed"


@pytest.mark.parametrize("backend", [*BACKENDS, *COMMERCIAL])
def test_random_models_against_enumeration(backend):
    outcomes = Counter(outcome(backend, seed) for seed in seeds(120))
    assert outcomes["proved"] / outcomes.total() >= (1 / 3 if backend == "cpsat" else 0.6), outcomes
