"""Certificates for `3dm`."""

import json
import random
from itertools import product

import pytest

import seqopt
from certifying import certified, claiming, proved_by
from seqopt.checker.problems import PROBLEMS
from seqopt.checker.values import Refused
from seqopt.solvers.certificates import three_dm as finder
from seqopt.solvers.engine.certifiers import check_certificate
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import Run
from small_instances.three_dm import altered, instances
from support import on_a_work_clock, seeds

EVEN = seqopt.ThreeDM([(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)])  # each triple has an even sum
SOLVABLE = EVEN.replace(triples=[*EVEN.triples, (1, 1, 1)])


def has_matching(instance):
    return seqopt.solve(instance, "brute-force").status == "optimal"


def check(instance, kind, lines, bound=None, solution=None):
    head = {"format": 1, "problem": "3dm", "kind": kind, "bound": bound, "solution": solution}
    return check_certificate(instance, "\n".join(map(json.dumps, [head, *lines])).encode())


def modulus_found(instance):
    (proof,) = finder.find(instance.bare(), None, Run(instance, Options()))
    assert check(instance, proof.kind, proof.lines).status == "infeasible"
    return proof.lines[0][0]


@pytest.mark.parametrize("small_tree", [0, finder.SMALL_TREE])
def test_certificates_prove_what_brute_force_finds_and_no_more(small_tree, monkeypatch):
    monkeypatch.setattr(finder, "SMALL_TREE", small_tree)
    for seed in seeds(80):
        rng = random.Random(seed)
        instance = instances(rng)
        _, lines = certified(instance, "exact-cover")
        expected = "optimal" if has_matching(instance) else "infeasible"
        assert proved_by(instance, lines).status == expected
        for other in (instance, altered(instance, rng)):
            if has_matching(other):
                assert proved_by(other, claiming(lines, None)) is None
                assert proved_by(other, claiming(lines, other.size - 1)) is None


@pytest.mark.parametrize(("modulus", "prime"), [(2, 2), (3, 3), (4, 2), (101, 101)])
def test_the_hidden_weights_of_a_planted_no_are_found_again(modulus, prime):
    assert modulus_found(seqopt.generate("3dm-no", n=48, density=12, modulus=modulus)) == prime


def test_auto_tries_prices_where_searching_would_not_end():
    with on_a_work_clock(100_000):
        result, _ = certified(seqopt.generate("3dm-no", n=48, density=12, modulus=3))
    assert (result.certified.kind, result.certified.status) == ("prices", "infeasible")


def test_too_many_elements_with_too_few_partners_are_ruled_out_by_prices():
    crowded = [(x, y, z) for x, y, z in product(range(11), repeat=3) if x > 5 or y < 5]
    assert modulus_found(seqopt.ThreeDM(crowded)) == 0


def test_without_prices_a_larger_tree_is_written_if_it_fits(monkeypatch):
    monkeypatch.setattr(finder, "refuting_prices", lambda *_: None)
    instance = seqopt.generate("3dm-no", n=30, density=6)
    result, lines = certified(instance, "exact-cover")
    assert (result.certified.kind, result.certified.status) == ("branch-tree", "infeasible")
    assert len(lines) > finder.SMALL_TREE
    monkeypatch.setenv("SEQOPT_MAX_CERTIFICATE_BYTES", "1000")
    result, _ = certified(instance, "exact-cover")
    assert (result.status, result.certified.kind) == ("infeasible", "counting")
    assert "no branch tree" in result.notes[-1]


@pytest.mark.parametrize(
    ("kind", "lines"), [("branch-tree", [0, 1, 1]), ("prices", [[2, [0, 1, 0, 1, 0, 1]]])]
)
def test_an_argument_written_by_hand_fails_once_there_is_a_matching(kind, lines):
    assert check(EVEN, kind, lines).status == "infeasible"
    with pytest.raises(seqopt.InvalidSolutionError):
        check(SOLVABLE, kind, lines)


@pytest.mark.parametrize(
    ("kind", "lines", "cause"),
    [
        ("branch-tree", [0, 0, 0], "covered already"),
        ("branch-tree", [0, 1], "ends before"),
        ("branch-tree", [0, -6, -6], "not between"),
        ("branch-tree", [0, True, True], "whole number"),
        ("prices", [[2, [0] * 6]], "do not rule out"),
        ("prices", [[0, [0] * 6]], "do not rule out"),
        ("prices", [[0, [-1] * 6]], "do not rule out"),
        ("prices", [[2, [0] * 6 + [1]]], "6 items"),
    ],
)
def test_a_faulty_argument_is_refused(kind, lines, cause):
    with pytest.raises(seqopt.SeqoptError, match=cause):
        check(EVEN, kind, lines)


@pytest.mark.parametrize(
    ("triples", "cause"),
    [
        ([[0, 0, 1], [1, 1, 0]], "not given"),
        ([[0, 0, 0]], "covered once"),
        ([[0, 0, 0], [0, 1, 1]], "covered once"),
        ([[0, 0, 2]], "of no set"),
    ],
)
def test_a_faulty_solution_is_refused(triples, cause):
    with pytest.raises(seqopt.InvalidSolutionError, match=cause):
        check(SOLVABLE, "counting", [], 2, {"triples": triples})


@pytest.mark.parametrize(
    ("sets", "cause"),
    [([[0], [0]], "3 items"), ([[0, 0], [0], [0]], "twice"), ([[0], [0], [1]], "of no set")],
)
def test_a_faulty_instance_is_refused(sets, cause):
    with pytest.raises(Refused, match=cause):
        PROBLEMS["3dm"]({"triples": [[0, 0, 0]], "sets": sets})
