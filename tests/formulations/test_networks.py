"""The pruned networks lose no optimum, and their LPs are as exact as they say."""

import random

import numpy as np
import pytest
from scipy.optimize import linprog

import seqopt
from seqopt import DSSSP, LCS, EditCosts
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.formulations.dsssp import hyperflow
from seqopt.formulations.dsssp.prices import price_table
from seqopt.formulations.lcs import flow
from seqopt.instances.core.problem import PROBLEMS
from seqopt.instances.problems.dsssp.error import distances_under
from seqopt.instances.values.stream import Stream
from seqopt.runtime.budget import Budget
from seqopt.solvers.algorithms.dsssp.labels import priced
from support import random_strings, seeds

COSTS = EditCosts(substitute=2, insert="1/3", special=[("a", "b", 0.5), ("b", "", "inf")])


def relaxation(formulated):
    """The LP's optimum, and the solution at its corner."""
    form = StandardForm(formulated.model)
    corner = linprog(form.cost, A_eq=form.matrix, b_eq=form.rhs, method="highs-ds")
    value = (form.sign * corner.fun + form.offset) / formulated.scale
    return value, formulated.decode(form.feasible_point(corner.x))


@pytest.mark.parametrize("count", [2, 3, 4])
def test_the_flows_lp_is_the_lcs(count):
    for seed in range(60):
        instance = LCS(random_strings(seed, count, longest=60 if count == 2 else 12))
        value, solution = relaxation(flow.build(flow.prepare(instance, Budget(), np.inf)))
        assert value == pytest.approx(seqopt.solve(instance, "dp").objective), seed
        assert instance.evaluate(solution) == round(value)


@pytest.mark.parametrize("batch", seeds(5))
def test_pair_bounds_keep_a_best_tree_under_the_tightest_bar(batch):
    for seed in range(40 * batch, 40 * batch + 40):
        rng = random.Random(seed)
        words = ["".join(rng.choices("abc", k=rng.randint(1, 4))) for _ in range(5)]
        count = rng.randint(1, 5)
        instance = DSSSP(
            [rng.choices(words, k=rng.randint(0, 7 - count)) for _ in range(count)],
            node_cost=rng.choice([0, 0.5, 1, 2, "7/3", 9, 1000]),
            labels=rng.choice(["any", "input"]) if count < 4 else "input",
            costs=rng.choice([None, None, COSTS]),
        )
        best = seqopt.solve(instance, "dp")
        prices = priced(instance, Budget(), np.inf, medians=True)
        pruned = hyperflow.prune(prices, best.solution, Budget(), np.inf)
        value, tree = relaxation(hyperflow.build(pruned))
        assert value == pytest.approx(float(best.objective)), seed
        assert instance.evaluate(tree) == best.objective


def test_the_formulations_prices_are_the_checkers_distances():
    rng = random.Random(0)
    words = ["".join(rng.choices("abc", k=rng.randint(0, 5))) for _ in range(25)]
    table = price_table(words, words, COSTS, 6, Budget())
    for row, name in zip(table, words, strict=True):
        expected = distances_under(COSTS)([name] * len(words), words)
        assert row.tolist() == [-1 if cost == np.inf else 6 * cost for cost in expected]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_trivial_bounds_hold(problem):
    stream = Stream(7)
    for _ in range(60):
        instance = PROBLEMS[problem].instance_type.random(stream, 7).as_optimisation()
        best, bound = seqopt.solve(instance).objective, instance.trivial_bound
        assert None in (best, bound) or not instance.better(best, bound), instance
