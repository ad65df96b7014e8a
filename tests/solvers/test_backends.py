"""What every back end must do, whatever its library reports."""

import re

import numpy as np
import pytest

import seqopt
from seqopt import LCS, Formulated, Model
from seqopt.formulations.standard_form import StandardForm
from seqopt.solvers.backends.task import Verdict
from seqopt.solvers.workers.solve_job import _Reporter
from support import BACKENDS

ONES = LCS(["AAAAA", "AAAAA"])


def register_counting(constrain, needs=()):
    """A formulation of ONES whose x[0] is the length."""

    def build(instance):
        from seqopt import Formulated, Model

        model = Model()
        x = model.integers("x", 3, 0, 5)
        model.maximize(x[0])
        constrain(model, x)
        return Formulated(model, lambda values: "A" * int(x.value(values)[0]))

    seqopt.register_formulation("lcs", "toy", build, needs=needs)


@pytest.mark.parametrize("backend", BACKENDS)
@pytest.mark.parametrize(
    ("constrain", "status", "objective"),
    [
        (lambda m, x: None, "optimal", 5),
        (lambda m, x: m.require("odd", x[0] == 2 * x[1]), "optimal", 4),
        (lambda m, x: m.require("half", 2 * x[0] == 3), "infeasible", None),
        (lambda m, x: m.require("far", x.sum() >= 16), "infeasible", None),
        (lambda m, x: m.require("empty", x[:0].sum() >= 1), "infeasible", None),
        (lambda m, x: (m.require("c", x[0] + x[1] == 3), m.maximize(3 - x[1])), "optimal", 3),
    ],
)
def test_small_models(backend, constrain, status, objective):
    register_counting(constrain)
    result = seqopt.solve(ONES, f"toy@{backend}")
    assert (result.status, result.objective) == (status, objective)


def test_native_constraints_reach_cpsat_only():
    def constrain(model, x):
        model.all_different(x)
        model.element(x[1], [0, 3, 2, 1, 4, 2], x[0])

    register_counting(constrain, needs=["native"])
    assert [m["name"] for m in seqopt.methods("lcs") if "toy" in m["name"]] == ["toy@cpsat"]
    assert seqopt.solve(ONES, "toy@cpsat").objective == 3
    register_counting(constrain)
    with pytest.raises(seqopt.UnsupportedError, match="no native models"):
        seqopt.solve(ONES, "toy@highs")


def test_fractions_are_never_truncated_for_cpsat():
    register_counting(lambda model, x: model.require("c", 0.5 * x[0] <= 1.75))
    assert seqopt.solve(ONES, "toy@mip").objective == 3
    with pytest.raises(seqopt.UnsupportedError, match="no continuous models"):
        seqopt.solve(ONES, "toy@cpsat")


@pytest.mark.parametrize("backend", BACKENDS)
def test_a_time_out_is_not_called_optimal_and_its_bound_is_true(backend):
    instance = seqopt.generate("random", length=45, alphabet=2, seed=3)
    seqopt.solve(ONES, f"match-pair@{backend}")
    result = seqopt.solve(instance, f"match-pair@{backend}", time_limit=2, warm_start="AB")
    optimum = seqopt.lcs_length(*instance.strings)
    assert result.status == "feasible" or result.objective == optimum
    assert 2 <= result.objective <= optimum <= (result.bound or optimum)


@pytest.mark.parametrize(
    ("backend", "sign"),
    [
        ("pulp", "MIPStart"),
        ("highs", "MIP solution.*: feasible"),
        ("mip", "(?i)MIP ?start"),
        ("cpsat", "hint"),
    ],
)
def test_the_log_shows_the_solver_taking_the_warm_start(backend, sign, tmp_path):
    instance = seqopt.generate("random", length=12, seed=3)
    log = tmp_path / "solver log.txt"
    result = seqopt.solve(
        instance, f"match-pair@{backend}", warm_start=seqopt.solve(instance), log=log
    )
    assert re.search(sign, log.read_text())
    assert result.versions.keys() > {"python", "seqopt", "numpy", "numba"}
    assert result.timings.build > 0


@pytest.mark.parametrize(("status", "proof"), [("infeasible", "infeasible"), ("optimal", "bound")])
def test_what_cbc_says_at_the_deadline_is_no_proof(status, proof):
    """It has called 25 optimal where 29 could be reached, on running out of time inside an LP."""
    model = Model()
    model.maximize(model.binaries("x", 1).sum())
    verdict = Verdict(status, np.zeros(1) if status == "optimal" else None, doubtful_when_late=True)
    for in_time in (False, True):
        sent = {}
        _Reporter(Formulated(model, str), StandardForm(model), sent.__setitem__).conclude(
            verdict, in_time=in_time
        )
        assert (proof in sent) == in_time


@pytest.mark.parametrize("backend", ["mip", "pulp"])
def test_cbcs_bounds_are_true_wherever_the_limit_falls(backend):
    instance = seqopt.DiverseLCS(seqopt.generate("random", length=240, seed=1).strings, k=4)
    for limit in (1.5, 1.1, 0.9):
        bound = seqopt.solve(instance, f"paths@{backend}", time_limit=limit, threads=1).bound
        assert bound is None or bound >= 29
