"""Fractional and extreme costs: the answers are exact, and the search's work stays small."""

import math
import random
from fractions import Fraction
from functools import partial
from itertools import product

import pytest

import seqopt
from seqopt import DSSSP, EditCosts
from seqopt.approx.dsssp.bound.lagrangian import LagrangianBound
from seqopt.approx.dsssp.pricing import ColumnPrices
from seqopt.exact.dsssp.search import best_moves
from seqopt.exact.dsssp.states import tree_of
from seqopt.exact.dsssp.words import Encoded
from seqopt.runtime.budget import Budget
from seqopt.runtime.reporter import Relay
from support import seeds

MOST_ROUNDS = 20_000
EXTREME = ["2.000001", "1.999999", "1/1000000000", "999983/1000003", 10**9, "1000000.001"]
solve = partial(seqopt.solve, time_limit=math.inf)


def five_sequences(seed):
    rng = random.Random(seed)
    words = ["".join(rng.choices("abc", k=rng.randint(1, 3))) for _ in range(6)]
    return [rng.choices(words, k=rng.randint(1, 2)) for _ in range(5)]


def rounds_to_prove(instance):
    """The search's rounds, each of which prices one column. Its optimum must be the DP's."""
    encoded, budget, bounds = Encoded(instance), Budget(), []
    prices, optimum = ColumnPrices(encoded, budget), solve(instance, "dp").objective

    def bounded(bound):
        bounds.append(bound)
        assert len(bounds) < MOST_ROUNDS, instance

    states = best_moves(
        encoded, 2 * encoded.scaled(optimum), prices.price, Relay(budget, prove=bounded)
    )
    tree = tree_of(states, encoded, lambda words: prices.good_label(words)[1])
    assert instance.evaluate(tree) == encoded.unscaled(max(bounds)) == optimum, instance
    return len(bounds)


def test_tied_moves_do_not_stall_the_search():
    instance = DSSSP(["b", "c", "a c"], node_cost="2.000001")
    assert rounds_to_prove(instance) < 20
    result = solve(instance, "best-first")
    assert (result.status, result.objective) == ("optimal", Fraction("6.000002"))


def test_the_work_does_not_depend_on_the_node_costs_denominator():
    for seed in seeds(60):
        sequences = five_sequences(seed)
        instances = [DSSSP(sequences, node_cost=2 + Fraction(1, 10**n)) for n in (3, 6, 9)]
        assert len(set(map(rounds_to_prove, instances))) == 1, seed


def test_nor_does_it_grow_with_that_of_an_edit_cost():
    def rounds(digits):
        costs = EditCosts(substitute=1 + Fraction(1, 10**digits))
        instances = (DSSSP(five_sequences(seed), node_cost=2, costs=costs) for seed in seeds(60))
        return sum(map(rounds_to_prove, instances))

    assert rounds(9) <= 1.2 * rounds(3)


@pytest.mark.parametrize("node_cost", EXTREME)
def test_extreme_node_costs_against_the_dp(node_cost):
    for seed in seeds(24):
        instance = DSSSP(
            five_sequences(seed), node_cost=node_cost, labels=("any", "input")[seed % 2]
        )
        rounds_to_prove(instance)
        optimum, searched = solve(instance, "dp").objective, solve(instance, "local-search")
        assert searched.bound <= optimum <= searched.objective, seed


@pytest.mark.parametrize("node_cost", EXTREME)
def test_extreme_node_costs_against_brute_force(node_cost):
    for seed in seeds(12):
        rng = random.Random(seed)
        sequences = [rng.choices(["a", "b", "ab"], k=k) for k in (2, 1, 1)[: 2 + seed % 2]]
        instance = DSSSP(sequences, node_cost=node_cost, labels="input")
        optimum = solve(instance, "brute-force").objective
        for method in ("auto", "dp", "best-first"):
            result = solve(instance, method)
            assert (result.status, result.objective) == ("optimal", optimum), (seed, method)


@pytest.mark.parametrize("node_cost", [10**13, 10**30, Fraction(1, 10**13), Fraction(1, 10**30)])
@pytest.mark.parametrize("method", ["auto", "dp", "give-up", "best-first", "local-search"])
def test_costs_whose_sums_could_overflow_are_refused(node_cost, method):
    with pytest.raises(seqopt.InputError, match="too large, or have too many digits"):
        solve(DSSSP(["a b", "a c"], node_cost=node_cost), method)


@pytest.mark.parametrize(
    ("node_cost", "edit_cost"),
    [
        # Costs that are further apart than these are refused.
        *product(["1/1000000000", 100, "2.000001"], [None, "1/1000000000", 100, "2.000001"]),
        *[(10**6, None), (10**6, 10**6), (10**6, "1/100000"), ("1/100000", 10**6)],
        *[(10**5, "2.000001"), ("2.000001", 10**5), (10**11, None), (1, 10**11)],
    ],
)
def test_rounding_never_lifts_the_lagrangian_bound_above_the_optimum(node_cost, edit_cost):
    """The bound is summed in floats. It is often tight here, so one unit too many would show."""
    tight = 0
    for seed in seeds(24):
        rng = random.Random(seed)
        lengths = rng.choice([(2, 2), (2, 1, 1), (1, 1, 1, 1)])
        sequences = [rng.choices(["a", "b", "ab"], k=length) for length in lengths]
        kind = rng.choice(["substitute", "insert", "delete"])
        costs = EditCosts(**{kind: edit_cost}) if edit_cost else None
        instance = DSSSP(sequences, node_cost=node_cost, costs=costs, labels="input")
        encoded = Encoded(instance)
        optimum = encoded.scaled(solve(instance, "brute-force").objective)
        lagrangian = LagrangianBound(encoded, Budget(threads=1))
        for steps, first_step in [(0, 1), (60, 0.3), (60, 0.01)]:
            lagrangian.tune(steps, math.inf, first_step)
            bound = max(lagrangian.bounds())
            assert bound <= optimum, instance
            tight += bound >= optimum * (1 - 1e-6)
    assert tight
