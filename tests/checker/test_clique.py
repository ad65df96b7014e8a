"""Certificates for `clique`."""

import json
import random

import networkx as nx
import pytest

import seqopt
from certifying import certified, claiming, proved_by
from seqopt.checker.problems import PROBLEMS
from seqopt.checker.reading import parse
from seqopt.checker.values import Refused, Unreadable
from seqopt.solvers.certificates import clique as finder
from seqopt.solvers.engine.certifiers import check_certificate
from small_instances.clique import altered, instances
from support import DATA, seeds

PENTAGON = seqopt.Clique([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)])
CORE = [[], [0, 1, 2, 3, 4]]


def clique_number(instance):
    return seqopt.solve(instance.replace(k=None), "brute-force").objective


def check(instance, lines, bound=2, solution=None, kind="branch-tree"):
    head = {"format": 1, "problem": "clique", "kind": kind, "bound": bound, "solution": solution}
    return check_certificate(instance, "\n".join(map(json.dumps, [head, *lines])).encode())


@pytest.mark.parametrize("as_dense", [True, False])
def test_certificates_prove_what_brute_force_finds_and_no_more(as_dense, monkeypatch):
    monkeypatch.setattr(finder, "is_dense", lambda instance: as_dense)
    for seed in seeds(60):
        rng = random.Random(seed)
        instance = instances(rng)
        size, (result, lines) = clique_number(instance), certified(instance)
        proved = proved_by(instance, lines)
        if instance.k is None:
            assert (proved.status, proved.bound) == ("optimal", size)
        else:
            assert (proved.status == "infeasible") == (size < instance.k)
        assert result.certified.status == proved.status
        assert proved_by(instance, claiming(lines, size - 1)) is None
        other = altered(instance, rng)
        assert proved_by(other, claiming(lines, clique_number(other) - 1)) is None


@pytest.mark.parametrize("as_dense", [True, False])
def test_deeper_trees_agree_with_networkx_and_need_every_line(as_dense, monkeypatch):
    monkeypatch.setattr(finder, "is_dense", lambda instance: as_dense)
    graph = nx.gnp_random_graph(70, 0.6, seed=1)
    instance = seqopt.Clique(graph)
    _, lines = certified(instance)
    assert proved_by(instance, lines).bound == max(map(len, nx.find_cliques(graph)))
    assert sum(map(bool, lines[2:])) > 10
    assert proved_by(instance, lines[:-1]) is None


def test_trees_written_by_hand_are_accepted():
    assert check(PENTAGON, [CORE, [0], []], solution={"vertices": [0, 1]}).status == "optimal"
    assert check(PENTAGON, [[[0], [1, 2, 3, 4]], [], []]).bound == 2
    assert check(PENTAGON, [], 5, kind="counting").bound == 5


@pytest.mark.parametrize(
    ("lines", "bound", "cause"),
    [
        ([CORE, []], 2, "too many colours"),
        ([CORE, [0, 1, 2, 3, 4], [1, 4], [], [], [2], [], [3], [], [4], [], []], 1, "colours"),
        ([[[0, 1, 2, 3, 4], []], *[[]] * 6], 1, "too many colours"),
        ([CORE, [0]], 2, "ends before"),
        ([CORE, [0, 0], [], []], 2, "no candidate"),
        ([CORE, [0], [2], []], 2, "no candidate"),
        ([CORE, [-1], []], 2, "not between"),
        ([CORE, [True], []], 2, "whole number"),
        ([CORE, [0], []], None, "whole number"),
        ([[[], [1, 2, 3, 4]], []], 2, "each vertex once"),
        ([[[], [1, 1, 2, 3, 4]], []], 2, "each vertex once"),
    ],
)
def test_a_faulty_tree_is_refused(lines, bound, cause):
    with pytest.raises(seqopt.SeqoptError, match=cause):
        check(PENTAGON, lines, bound)


@pytest.mark.parametrize(
    ("vertices", "cause"),
    [([0, 2], "not a clique"), ([0, 0], "repeated"), ([0, "1"], "unknown"), ([{}], "a name")],
)
def test_a_faulty_solution_is_refused(vertices, cause):
    with pytest.raises(seqopt.SeqoptError, match=cause):
        check(PENTAGON, [], 5, {"vertices": vertices}, "counting")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"edges": [], "vertices": [1, 1.0]}', "listed twice"),
        ('{"edges": [[1, 2]], "vertices": [1]}', "not listed"),
        ('{"edges": [[1, 2, 3]]}', "2 items"),
        ('{"edges": [], "k": 0}', "not between"),
        ('{"edges": [[1, ' + "[" * 200 + "]" * 200 + "]]}", "a name"),
    ],
)
def test_a_faulty_instance_is_refused(text, cause):
    with pytest.raises((Refused, Unreadable), match=cause):
        PROBLEMS["clique"](parse(text.encode()))


def test_a_tree_that_is_too_large_leaves_the_best_bound_that_fits(monkeypatch):
    instance, bounds = seqopt.Clique(nx.gnp_random_graph(100, 0.7, seed=1)), []
    for most in (900, 4000):
        monkeypatch.setenv("SEQOPT_MAX_CERTIFICATE_BYTES", str(most))
        result, lines = certified(instance)
        assert result.status == "optimal"
        assert "found no branch tree" in result.notes[-1]
        bounds.append(proved_by(instance, lines).bound)
    assert 100 > bounds[0] > bounds[1] > result.objective


def test_a_large_sparse_graph_needs_no_large_table():
    instance = seqopt.Clique(nx.cycle_graph(3001))
    result, lines = certified(instance)
    assert (result.certified.status, result.certified.bound) == ("optimal", 2)
    assert lines[1][1] == []


@pytest.mark.skipif(not DATA.exists(), reason="needs the shared data")
@pytest.mark.parametrize(("name", "size"), [("MANN_a9", 16), ("keller4", 11), ("C125.9", 34)])
def test_the_dimacs_graphs(name, size):
    result, _ = certified(seqopt.read_instance("clique", DATA / "dimacs" / f"{name}.clq"))
    assert (result.certified.status, result.certified.bound) == ("optimal", size)
