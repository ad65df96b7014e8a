"""Each method and bound for `rflcs` against brute force, and against one another past its reach."""

import csv
import random

import numpy as np
import pytest

import seqopt
from seqopt import RFLCS, solve
from seqopt.exact.rflcs.graph import graph_of
from seqopt.exact.rflcs.relaxation import UNIT, Matches, Relaxation
from seqopt.exact.rflcs.search import search
from seqopt.instances.values.codes import encode
from seqopt.runtime.budget import Budget
from support import BACKENDS, DATA, needs_data, random_strings, seeds, solve_within

SEARCH = "seqopt.solvers.algorithms.rflcs.search"


def small(seed):
    return RFLCS(random_strings(seed, 2, 11, ["AB", "ABCD", "ABCDEF", "ABCDEFGHI"]))


def medium(seed):
    if seed % 2:
        return seqopt.generate("rflcs-copies", symbols=14, copies=4, seed=seed)
    return seqopt.generate("rflcs-uniform", length=36, symbols=12, seed=seed)


def optimum(instance, method="brute-force"):
    result = solve(instance, method)
    assert result.status == "optimal"
    return result.objective


@pytest.mark.parametrize("method", ["auto", "dp", "hybrid"])
def test_algorithms_against_brute_force(method):
    for seed in seeds(300):
        assert optimum(small(seed), method) == optimum(small(seed)), seed


@pytest.mark.parametrize("formulation", ["match-pair", "staircase", "flow"])
def test_formulations_against_brute_force(formulation):
    for seed in seeds(48):
        method = f"{formulation}@{BACKENDS[seed % 4]}"
        assert optimum(small(seed), method) == optimum(small(seed)), seed


def test_the_dp_against_a_solver_and_a_clique_search():
    for instance in map(medium, seeds(24)):
        graph = seqopt.reduce(instance, "clique")
        lifted = seqopt.lift(graph, solve(graph))
        assert optimum(instance, "dp") == optimum(instance, "solver") == lifted.objective


def test_any_prices_give_a_bound_and_an_exact_search():
    for seed in seeds(600):
        instance, dice = small(seed), np.random.default_rng(seed)
        (a, b), alphabet = encode(instance.strings)
        prices = dice.choice([0, UNIT // 3, UNIT // 2, UNIT], size=len(alphabet))
        relaxation, best = Relaxation.of(Matches.of(a, b, len(b)), prices), optimum(instance)
        assert relaxation.value() >= best * UNIT
        for target in (max(best - 2, 1), max(best, 1), best + 1):
            graph = graph_of(relaxation.pruned(target), target, Budget())
            found, is_complete = search(graph, target, 1000, Budget())
            assert is_complete
            assert len(found) == best if target <= best else len(found) <= best


def test_a_search_that_was_cut_says_so():
    misses = 0
    for seed in seeds(90):
        (a, b), alphabet = encode(medium(seed).strings)
        best = optimum(medium(seed), "dp")
        whole = Relaxation.of(Matches.of(a, b, len(b)), np.zeros(len(alphabet), np.int64))
        found, is_complete = search(graph_of(whole, best, Budget()), best, 1, Budget())
        assert len(found) == best or not is_complete
        misses += len(found) < best
    assert misses


def test_the_solver_finishes_when_the_search_does_nothing(monkeypatch):
    monkeypatch.setattr(f"{SEARCH}.Search.prove_and_improve", lambda *_: None)
    for instance in map(medium, seeds(30)):
        assert optimum(instance, "hybrid") == optimum(instance, "dp")


def test_nothing_is_proved_from_only_some_of_the_matches(monkeypatch):
    for instance in map(medium, seeds(18)):
        best = optimum(instance, "dp")
        with monkeypatch.context() as patch:
            patch.setattr(f"{SEARCH}.MOST_MATCHES", 1)
            for method in ("auto", "hybrid", "local-search"):
                result = solve_within(3000, instance, method, threads=2)
                assert (result.objective or 0) <= best <= result.bound


def test_the_local_search_reaches_the_optimum_of_a_medium_instance():
    instance = seqopt.generate("rflcs-uniform", length=128, seed=1)
    assert solve_within(30_000, instance, "local-search").objective == optimum(instance, "dp")


def test_the_checker_refuses_a_repeat():
    assert solve(RFLCS(["ABA", "ABA"])).objective == 2
    with pytest.raises(seqopt.InvalidSolutionError, match="'A' is used 2 times"):
        RFLCS(["ABA", "ABA"]).evaluate(solve(seqopt.LCS(["ABA", "ABA"])).solution)
    with pytest.raises(seqopt.InputError, match="two sequences"):
        RFLCS(["A", "A", "A"])


def test_gene_names_and_the_benchmark_format(cli, tmp_path):
    (tmp_path / "genes.txt").write_text("cox1 nad2 cox1 atp6\ncox1 nad2 atp8 cox1 atp6\n")
    found = cli("solve rflcs genes.txt --tokens words --json --plot genes.svg").json
    assert found["objective"] == 3
    strings = [random.Random(seed).choices(range(12), k=12) for seed in (1, 2)]
    lines = ["2 12", *(f"12\n{' '.join(map(str, string))}" for string in strings)]
    (tmp_path / "12_n.0").write_text("\n".join(lines))
    assert cli("solve rflcs 12_n.0 --json").json["objective"] == optimum(RFLCS(strings))


@needs_data
def test_published_optima():
    table = (DATA / "rflcs" / "published.tsv").read_text().splitlines()
    for entry in csv.DictReader(table, delimiter="\t"):
        if float(entry["seconds"]) < 0.3:
            instance = seqopt.read_instance("rflcs", DATA / "rflcs" / entry["file"])
            assert optimum(instance, "auto") == int(entry["length"])
