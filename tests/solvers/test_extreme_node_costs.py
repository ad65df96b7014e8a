"""Summary-tree models are solved to the last unit, however large or fine the node cost is."""

import random
from fractions import Fraction
from itertools import product

import pytest

import seqopt
from seqopt import DSSSP, EditCosts
from seqopt.formulations.dsssp.mild_costs import _simple_neighbour
from support import BACKENDS, COMMERCIAL, seeds

NODE_COSTS = [Fraction(1, 10**9), 10**9, Fraction(2_000_001, 10**6), Fraction(999_999, 10**6)]


@pytest.mark.parametrize(
    ("backend", "node_cost", "optimum"),
    [("mip", Fraction(1, 10**9), Fraction(6, 10**9)), ("highs", 10**6, 3_000_004)],
)
def test_costs_nine_or_six_digits_apart(backend, node_cost, optimum):
    instance = DSSSP(["a b a", "a bb b", "a bb b", "a c"], labels="input", node_cost=node_cost)
    result = seqopt.solve(instance, f"hyperflow@{backend}")
    assert (result.status, result.objective) == ("optimal", optimum)


@pytest.mark.parametrize("backend", [*BACKENDS, *COMMERCIAL])
def test_against_brute_force(backend):
    for seed, node_cost in product(seeds(3), NODE_COSTS):
        rng = random.Random(f"{seed} {node_cost}")
        sequences = [rng.choices(["a", "b", "bb", "c"], k=rng.randint(1, 2)) for _ in range(3)]
        costs = rng.choice([None, EditCosts(special=[("a", "b", Fraction(1, 3))])])
        instance = DSSSP(sequences, labels="input", node_cost=node_cost, costs=costs)
        optimum = seqopt.solve(instance, "brute-force").objective
        for formulation in ("hyperflow", "columns", "depths"):
            result = seqopt.solve(instance, f"{formulation}@{backend}", threads=1)
            assert (result.objective, result.bound) == (optimum, optimum), (formulation, instance)


def test_pruning_keeps_a_best_tree_when_edits_dwarf_the_node_cost():
    """Rounding errors in the pair bounds must not grow with prices that no good tree pays."""
    for seed in seeds(60):
        rng = random.Random(seed)
        sequences = [rng.choices(["a", "b", "bb", "c"], k=rng.randint(1, 3)) for _ in range(4)]
        instance = DSSSP(sequences, labels="input", node_cost=Fraction(1, 10**9))
        result = seqopt.solve(instance, "hyperflow@highs")
        assert (result.status, result.objective) == (
            "optimal",
            seqopt.solve(instance, "dp").objective,
        )


def test_the_mild_cost_ranks_trees_as_the_true_one_does():
    for seed in seeds(90):
        rng = random.Random(seed)
        cost, most = Fraction(rng.randint(0, 150), rng.randint(1, 50)), rng.randint(1, 9)
        mild = _simple_neighbour(cost, most)
        assert mild.denominator <= 2 * most
        for nodes, edits in product(range(1, most + 1), range(40)):
            rival = Fraction(edits, nodes)
            assert (cost < rival, cost == rival) == (mild < rival, mild == rival)


def test_edit_costs_past_the_tolerances_are_named_as_the_cause():
    costs = EditCosts(special=[("a", "b", Fraction(1, 10**7))])
    instance = DSSSP(["a c", "b d"], labels="input", node_cost=2, costs=costs)
    result, exact = (seqopt.solve(instance, f"columns@{name}") for name in ("highs", "cpsat"))
    assert (result.status, exact.status) == ("feasible", "optimal")
    assert result.bound <= exact.objective
    assert "past this back end's floating-point tolerances" in result.notes[0]
