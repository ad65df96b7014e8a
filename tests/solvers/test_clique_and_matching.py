import random

import networkx as nx
import pytest

import seqopt
from seqopt import Clique, InvalidSolutionError, ThreeDM, solve
from seqopt.approx.clique import MOST_PRIORITY, Tabu
from seqopt.solvers.algorithms.clique import search
from support import DATA, method_names, needs_data, on_a_work_clock, seeds, solve_within


@pytest.mark.parametrize("n", [20, 63, 64, 65, 129])
@pytest.mark.parametrize("most_dense", [0, 4000])
def test_the_dense_and_the_sparse_search_against_networkx(n, most_dense, monkeypatch):
    monkeypatch.setattr(search, "ALWAYS_DENSE_VERTICES", most_dense)
    monkeypatch.setattr(search, "MOST_CELLS_PER_EDGE", 0)
    for density in (0.0, 0.02, 0.2, 0.5):
        graph = nx.gnp_random_graph(n, density, seed=n)
        size = nx.max_weight_clique(graph, None)[1]
        result = solve(Clique(graph))
        assert (result.status, result.objective) == ("optimal", size)
        assert solve(Clique(graph, k=size)).objective == size
        assert solve(Clique(graph, k=size + 1)).status == "infeasible"


@pytest.mark.parametrize("batch", seeds(12))
def test_threads_orders_and_pauses_against_networkx(batch, monkeypatch):
    """With slices of a few nodes, searches pause and give work away all the time."""
    monkeypatch.setattr("seqopt.exact.clique.search.WORK_PER_SLICE", 50)
    monkeypatch.setattr("seqopt.approx.clique.WORK_PER_SLICE", 1000)
    monkeypatch.setattr(search, "MOST_SETS_PER_VERTEX", 99 * (batch % 2))
    monkeypatch.setattr(search, "LEAST_DENSITY_FOR_SETS", 0)
    for seed in range(20 * batch, 20 * batch + 20):
        graph = nx.gnp_random_graph(20 + seed % 25, 0.5 + seed % 9 / 20, seed=seed)
        size = nx.max_weight_clique(graph, None)[1]
        for method in ("auto", "branch-and-bound"):
            result = solve(Clique(graph), method, threads=1 + seed % 3)
            assert (result.status, result.objective) == ("optimal", size), seed
        assert solve(Clique(graph, k=size), threads=2).objective == size
        assert solve(Clique(graph, k=size + 1), threads=2).status == "infeasible"


def test_tabu_finds_a_planted_clique_and_claims_no_proof():
    instance = seqopt.generate("clique-yes", n=300, k=45, density=0.9).as_optimisation()
    result = solve_within(30, instance, "tabu")
    assert result.bound > result.objective >= 45


def camouflaged(n, k, links, seed):
    """A random graph with a clique of k, to which each other vertex has equally many links."""
    rng = random.Random(seed)
    graph = nx.disjoint_union(nx.complete_graph(k), nx.gnp_random_graph(n - k, 0.75, seed=seed))
    graph.add_edges_from((u, v) for v in range(k, n) for u in rng.sample(range(k), links))
    return nx.to_numpy_array(graph, rng.sample(range(n), n), dtype=bool)


@pytest.mark.parametrize("seed", seeds(9))
def test_penalties_find_a_camouflaged_clique(seed):
    tabu = Tabu(camouflaged(400, 30, 21, seed), seed)
    assert any(len(tabu()) == 30 for _ in range(5))


def test_the_highest_penalties_still_give_cliques():
    """Too few of the isolated vertices get a penalty for the others to fade."""
    graph = nx.disjoint_union(nx.gnp_random_graph(30, 0.5, seed=1), nx.empty_graph(3000))
    adjacent = nx.to_numpy_array(graph, dtype=bool)
    tabu = Tabu(adjacent, 1)
    tabu.walk.penalties[:30] = MOST_PRIORITY
    clique = tabu()
    assert tabu.walk.penalties.max() == MOST_PRIORITY
    assert adjacent[clique][:, clique].sum() == len(clique) * (len(clique) - 1) > 0


def test_a_stopped_search_gives_a_clique_and_a_true_bound():
    instance = seqopt.generate("clique-yes", n=500, k=60, density=0.9).as_optimisation()
    result = solve_within(10, instance, threads=2)
    assert result.status == "feasible"
    assert result.objective > 1
    assert result.bound >= 60


@pytest.mark.parametrize("method", method_names("clique"))
def test_any_node_names_loops_and_repeated_edges(method):
    names = [(0, 1), "x", frozenset([2]), 2.5]
    graph = nx.MultiGraph(nx.complete_graph(names))
    graph.add_edges_from([("x", "x"), ("x", 2.5), ("x", 7)])
    assert set(solve(Clique(graph), method, warm_start=["x", 7]).solution.vertices) == set(names)
    assert solve(Clique([]), method).objective == 0


def test_odd_names_still_verify_from_files(tmp_path):
    instance = Clique(nx.complete_graph([(0, (1, 2)), frozenset("ab"), 3]))
    instance.save(tmp_path / "i.json")
    solve(instance).save(tmp_path / "r.json")
    assert seqopt.verify(
        seqopt.load_instance(tmp_path / "i.json"), seqopt.load_result(tmp_path / "r.json")
    )


@pytest.mark.parametrize("seed", seeds(30))
def test_exact_cover_against_a_solver(seed):
    instance = seqopt.generate("3dm-yes", n=12, density=2.5, seed=seed)
    instance = instance.replace(triples=instance.triples[seed % 4 :])
    assert solve(instance).status == solve(instance, "set-partition@highs").status


@pytest.mark.parametrize(("family", "status"), [("3dm-yes", "optimal"), ("3dm-no", "infeasible")])
def test_auto_hands_a_long_search_to_a_solver(family, status):
    with on_a_work_clock(2):
        result = solve(seqopt.generate(family, n=12, density=4, seed=1))
    assert result.status == status
    assert result.model_size.variables > 0


TRIPLES = ThreeDM([(0, 0, 0), (1, 1, 1), (0, 1, 1)])


@pytest.mark.parametrize(
    ("instance", "answer", "cause"),
    [
        (Clique([(1, 2), (2, 3)]), [1, 3], "not adjacent"),
        (Clique([(1, 1)]), [1, 1], "twice"),
        (Clique([(1, 2)]), ["1"], "no vertex '1'"),
        (Clique([(1, 2)], k=2), [1], "below k = 2"),
        (TRIPLES, [(0, 0, 0)], "covered 0 times"),
        (TRIPLES, [(0, 0, 0), (0, 1, 1)], "covered 2 times"),
        (TRIPLES, [(0, 1, 1), (1, 0, 0)], "no triple"),
    ],
)
def test_the_checkers(instance, answer, cause):
    with pytest.raises(InvalidSolutionError, match=cause):
        instance.evaluate(instance.as_solution(answer))


@needs_data
@pytest.mark.parametrize(
    ("name", "size"),
    [("johnson8-2-4", 4), ("hamming6-4", 4), ("MANN_a9", 16), ("keller4", 11), ("C125.9", 34)],
)
def test_the_dimacs_graphs(name, size):
    result = solve(seqopt.read_instance("clique", DATA / "dimacs" / f"{name}.clq"))
    assert (result.status, result.objective) == ("optimal", size)
