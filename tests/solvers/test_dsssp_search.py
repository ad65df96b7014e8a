"""The exact search, the Lagrangian bound, `recombine` and the sweep, against the plain DP."""

import math
import random
from fractions import Fraction
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import seqopt
from seqopt import DSSSP, EditCosts
from seqopt.approx.dsssp.alignment import of_tree
from seqopt.approx.dsssp.bound import pair_paths
from seqopt.approx.dsssp.bound.counting import counting_bound
from seqopt.approx.dsssp.bound.lagrangian import LagrangianBound
from seqopt.approx.dsssp.improve import LocalSearch
from seqopt.approx.dsssp.pricing import ColumnPrices
from seqopt.exact.dsssp.median import median
from seqopt.exact.dsssp.median_grid import median_below
from seqopt.exact.dsssp.search import best_moves
from seqopt.exact.dsssp.states import tree_of
from seqopt.exact.dsssp.words import Encoded
from seqopt.runtime.budget import Budget
from seqopt.runtime.reporter import Relay
from support import DATA, needs_data, seeds

PRICES = [0, "1/3", 0.5, 1, 2, 5, math.inf]
# Far more than any machine needs, so that no step is cut short or left out for lack of time.
AMPLE_SECONDS = 1e6
solve = partial(seqopt.solve, time_limit=AMPLE_SECONDS)


def varied(seed):
    """Copies of one list of names with faults, under any node cost, and often a cost matrix."""
    rng = random.Random(seed)
    words = ["".join(rng.choices("abc", k=rng.randint(1, 3))) for _ in range(6)]
    count = rng.randint(2, 5)
    original = rng.choices(words, k=rng.randint(1, 7 - count))
    copies = [
        [rng.choice([name] * 4 + words[:2]) for name in original if rng.random() < 0.85]
        or words[:1]
        for _ in range(count)
    ]
    special = [(old, new, rng.choice(PRICES)) for old, new in ["ab", "ca", ("", "a"), ("b", "")]]
    return DSSSP(
        copies,
        node_cost=rng.choice([0, "1/7", 0.5, 1, 2, "7/3", 4, 9, 10**6]),
        labels=rng.choice(["any", "input"]),
        costs=rng.choice([None, EditCosts(insert=rng.choice(PRICES[:-1]), special=special)]),
    )


@pytest.mark.parametrize("batch", seeds(12))
def test_the_search_and_the_bounds_against_the_dp(batch, monkeypatch):
    """The search starts far above the optimum, and the multipliers are tuned, or else wild."""
    if batch % 2:
        monkeypatch.setattr(pair_paths, "EXACT_LEVELS", 0)
        monkeypatch.setattr(pair_paths, "LEVEL_GROWTH", 2)
    above_counting = 0
    for seed in range(250 * batch, 250 * batch + 250):
        instance, budget, heard = varied(seed), Budget(threads=1), []
        encoded = Encoded(instance)
        optimum, prices = (
            encoded.scaled(solve(instance, "dp").objective),
            ColumnPrices(encoded, budget),
        )
        states = best_moves(encoded, 2 * optimum, prices.price, Relay(budget, prove=heard.append))
        tree = tree_of(states, encoded, lambda words, p=prices: p.good_label(words)[1])
        assert encoded.scaled(instance.evaluate(tree)) == max(heard) == optimum, seed
        assert (
            best_moves(encoded, optimum - 1, prices.price, Relay(budget, prove=heard.append))
            is None
        )
        lagrangian = LagrangianBound(encoded, budget)
        lagrangian.tune(25, math.inf, first_step=0.3)
        bound = max(lagrangian.bounds())
        assert max(bound, counting_bound(encoded)) <= optimum, seed
        above_counting += bound > counting_bound(encoded)
        lagrangian.names.multipliers[:] *= np.random.default_rng(seed).uniform(
            0.5, 2, instance.extent
        )
        assert max(lagrangian.bounds()) <= optimum, seed
    assert above_counting > 25


def test_the_method_against_brute_force():
    stream = seqopt.Stream(7)
    for _ in seeds(150):
        instance = DSSSP.random(stream, 8)
        assert seqopt.check(
            instance, ["best-first", "brute-force"], max_size=30_000, time_limit=AMPLE_SECONDS
        ), instance
        assert solve(instance, "best-first").status == "optimal"


def test_the_bounded_median_against_the_table():
    for seed in seeds(600):
        encoded, rng = Encoded(varied(seed)), random.Random(seed)
        column = np.array(rng.choices(range(encoded.input_words), k=rng.randint(2, 5)))
        cost = median(encoded.words, column, Budget().flag)[0]
        assert median_below(encoded.words, column, cost, Budget()) is None, seed
        if cost < 2**40:
            assert median_below(encoded.words, column, cost + 1 + seed % 4, Budget())[0] == cost


def test_a_tree_keeps_its_error_as_segments():
    for seed in seeds(150):
        instance = varied(seed)
        best, encoded = solve(instance, "dp"), Encoded(instance)
        search = LocalSearch(of_tree(best.solution, encoded, Budget()), encoded, Budget())
        assert instance.evaluate(search.tree()) == best.objective, seed


def test_the_solvers_choice_is_no_worse_and_claims_no_proof():
    instance = seqopt.generate("chain-letter", sequences=5, name_length=6, node_cost="3", seed=2)
    chosen = solve(instance, "recombine")
    assert chosen.objective <= solve(instance, "local-search").objective
    assert chosen.bound == counting_bound(Encoded(instance))
    assert chosen.model_size.variables > len(chosen.solution.parent)


def test_a_sweep_is_the_optimum_wherever_it_says_so(cli):
    instance = DSSSP(["Ann Bob Cyd", "Anne Bob Eve", "Ann Rob", "Zed"], node_cost=1)
    sweep = seqopt.sweep_node_cost(instance, [0, 6], refinements=30, time_limit=AMPLE_SECONDS)
    assert len(sweep.shapes) > 1
    for tree in sweep.trees:
        middle = Fraction(tree.low + tree.high) / 2
        error = solve(instance.replace(node_cost=middle), "dp").objective
        assert (tree.proved, tree.nodes * middle + tree.distance) == (True, error)
    coarse = seqopt.sweep_node_cost(instance, [0, 6], refinements=0, time_limit=AMPLE_SECONDS)
    assert not all(tree.proved for tree in coarse.trees)
    instance.save("letters.json")
    printed = cli("sweep letters.json --node-costs 0,6 --plot s.svg --time-limit", AMPLE_SECONDS)
    assert sweep.trees[0].shape in printed.out
    assert "node cost" in Path("s.svg").read_text()


@needs_data
def test_three_whole_letters():
    letters = DATA / "petitions" / "letters_15_1.txt"
    instance = seqopt.read_instance("dsssp", letters, records="2-4", node_cost=10)
    for labels, optimum in [("input", 1707), ("any", 1661)]:
        result = solve(instance.replace(labels=labels))
        assert (result.status, result.objective) == ("optimal", optimum)
