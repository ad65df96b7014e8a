"""`verify` and `lift` never confirm a false claim."""

import json

import pytest

import seqopt
from seqopt import LCS, Clique, Result
from support import on_a_work_clock

TRIANGLE = Clique([(1, 2), (2, 3), (1, 3)], k=4)
PAIR = LCS(["ABAC", "BACA"])


def edited(instance, change):
    fields = json.loads(instance.to_json())
    change(fields)
    return type(instance)(**fields)


def test_a_known_answer_in_the_file_is_only_a_claim():
    known = {"status": "optimal", "objective": 1, "solution": {"subsequence": "A"}}
    lying = LCS(PAIR.strings, known=known)
    claim = Result(problem="lcs", status="optimal", solution={"subsequence": "A"})
    verification = seqopt.verify(lying, claim)
    assert not verification
    assert "claims the optimum 1" in verification.message
    honest = seqopt.verify(lying, seqopt.solve(PAIR))
    assert (honest.valid, honest.confirmed) == (True, True)
    assert "the instance file is at fault" in honest.message


def test_a_known_no_without_a_certificate_confirms_nothing():
    lying = Clique(TRIANGLE.edges, k=3, known={"status": "infeasible"})
    assert not seqopt.verify(lying, Result(problem="clique", status="infeasible"))


@pytest.mark.parametrize("status", ["unknown", "infeasible"])
def test_a_bound_speaks_of_cliques_below_k_too(status):
    for bound, valid in [(1, False), (2, False), (3, True)]:
        verification = seqopt.verify(TRIANGLE, Result(problem="clique", status=status, bound=bound))
        assert (verification.valid, bool(verification.confirmed)) == (valid, valid)


def test_lift_refuses_a_false_bound_and_a_false_no():
    reduced = seqopt.reduce(PAIR, "clique", k=4)
    with pytest.raises(seqopt.InvalidSolutionError, match="claims the bound 1"):
        seqopt.lift(reduced, Result(problem="clique", status="unknown", bound=1))
    assert seqopt.lift(reduced, Result(problem="clique", status="infeasible")).bound == 3
    with pytest.raises(seqopt.InvalidSolutionError, match="claims the bound 2"):
        seqopt.lift(
            seqopt.reduce(PAIR, "clique", k=3), Result(problem="clique", status="infeasible")
        )


def test_lift_drops_a_claim_that_it_cannot_prove_in_time():
    source = seqopt.generate("random", length=12, seed=1)
    reduced = seqopt.reduce(source, "clique")
    lifted = seqopt.lift(reduced, seqopt.solve(reduced), time_limit=1e-9)
    assert (lifted.status, lifted.bound) == ("feasible", None)
    assert "is dropped" in lifted.notes[-1]


@pytest.mark.parametrize("target", ["diverse-set", "diverse-lcs"])
def test_a_reduced_no_stays_checkable(target):
    reduced = seqopt.reduce(seqopt.generate("clique-no", n=6, k=3, seed=1), target)
    no = Result(problem=target, status="infeasible")
    assert seqopt.verify(reduced, no).confirmed_by == "the known answer's certificate"
    easier = edited(reduced, lambda fields: fields.update(threshold=1))
    verification = seqopt.verify(easier, no)
    assert (verification.valid, verification.confirmed) == (False, None)


def test_a_claim_is_confirmed_by_a_method_that_shares_nothing_with_its_maker():
    instance = LCS(["GATTACAGAT", "TAGACCATGA"])
    for maker, confirmer in [("dp", "flow@highs"), ("staircase@mip", "auto")]:
        verification = seqopt.verify(instance, seqopt.solve(instance, maker))
        assert (verification.confirmed_by, verification.independent) == (confirmer, True)
        assert f"confirmed by {confirmer}, independently of {maker}" in verification.message


def test_where_no_independent_method_fits_it_says_so():
    instance = seqopt.generate("random", length=40_000)
    with on_a_work_clock(10**9):
        verification = seqopt.verify(instance, seqopt.solve(instance))
    assert (verification.confirmed, verification.independent) == (True, False)
    assert "not independently" in verification.message
