"""Certificates for `lcs` and `scs`."""

import random

import pytest

import seqopt
from certifying import certified, claiming, proved_by
from seqopt.solvers.certificates import sequences as finder
from small_instances.sequences import lcs_instances, scs_instances
from support import DATA, needs_data, seeds


@pytest.mark.parametrize("instances", [lcs_instances, scs_instances])
def test_the_optimum_is_certified_and_nothing_better(instances):
    kinds = set()
    for seed in seeds(240):
        instance = instances(random.Random(seed))
        optimum, (_, lines) = seqopt.solve(instance, "dp").objective, certified(instance)
        proved = proved_by(instance, lines)
        assert (proved.status, proved.bound) == ("optimal", optimum), seed
        tighter = optimum - 1 if instance.maximize else optimum + 1
        assert proved_by(instance, claiming(lines, tighter)) is None, seed
        kinds.add(proved.kind)
    assert kinds == {"counting", "recompute", "closed-set"}


@pytest.mark.parametrize("kind", [seqopt.LCS, seqopt.SCS])
def test_a_search_that_is_cut_short_certifies_a_weaker_bound(kind, monkeypatch):
    monkeypatch.setattr(finder, "LOOKUPS", (1500,))
    instance = kind(seqopt.generate("random", length=30, strings=5, seed=1).strings)
    result, lines = certified(instance, "a-star")
    proved = proved_by(instance, lines)
    assert (result.status, proved.status, proved.kind) == ("optimal", "feasible", "closed-set")
    assert instance.better(proved.bound, result.objective)
    assert "too many states" in result.notes[-1]


def test_a_closed_set_that_lacks_a_state_is_refused():
    instance = seqopt.generate("random", length=20, strings=4, seed=2)
    _, lines = certified(instance)
    assert proved_by(instance, lines).kind == "closed-set"
    assert len(lines) > 5
    for missing in range(3, len(lines)):
        assert proved_by(instance, lines[:missing] + lines[missing + 1 :]) is None


@pytest.mark.parametrize("kind", [seqopt.LCS, seqopt.SCS])
def test_no_state_can_be_given_a_lower_value(kind):
    instance = kind(seqopt.generate("random", length=20, strings=4, seed=2).strings)
    _, (head, members, pairs, *claims) = certified(instance)
    tighter = head["bound"] - 1 if instance.maximize else head["bound"] + 1
    assert len(claims) > 3
    for count in range(1, len(claims) + 1):
        lowered = [[value - 1, *state] for value, *state in claims[:count]] + claims[count:]
        assert proved_by(instance, claiming([head, members, pairs, *lowered], tighter)) is None


def test_only_distinct_sequences_of_the_instance_count():
    instance = seqopt.LCS(["AB", "BA", "AB"])
    head = {"format": 1, "problem": "lcs", "kind": "closed-set", "bound": 1, "solution": None}
    assert proved_by(instance, [head, [0, 1], [[0, 1]], [1, 0, 0]]).bound == 1
    for members in ([0, 2], [0, 0], [0, 3], [0, -2], []):
        assert proved_by(instance, [head, members, [[0, 1]], [1, 0, 0]]) is None


@needs_data
def test_real_inputs():
    globins = seqopt.LCS(seqopt.read_sequences(DATA / "fasta/globins45.fa")[:5])
    uniform = seqopt.read_instance("scs", DATA / "scs/uniform_q05n010k010-010.txt")
    for instance, optimum in [(globins, 113), (uniform, 27)]:
        proved = proved_by(instance, certified(instance)[1])
        assert (proved.status, proved.bound) == ("optimal", optimum)
