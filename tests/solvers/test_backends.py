"""What every back end must do, whatever its library reports."""

import numpy as np
import pytest

import seqopt
from seqopt import LCS, Formulated, Model
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.solvers.backends.task import Verdict
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import Run
from seqopt.solvers.workers.solve_job import _CheckingSender
from support import BACKENDS, COMMERCIAL, hard_graph, method_names, needs_cplex, needs_gurobi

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


@pytest.mark.parametrize("backend", [*BACKENDS, *COMMERCIAL])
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
    assert [name for name in method_names("lcs") if "toy" in name] == ["toy@cpsat"]
    assert seqopt.solve(ONES, "toy@cpsat").objective == 3
    register_counting(constrain)
    with pytest.raises(seqopt.UnsupportedError, match="no native models"):
        seqopt.solve(ONES, "toy@highs")


def test_fractions_are_never_truncated_for_cpsat():
    register_counting(lambda model, x: model.require("c", 0.5 * x[0] <= 1.75))
    assert seqopt.solve(ONES, "toy@mip").objective == 3
    with pytest.raises(seqopt.UnsupportedError, match="no continuous models"):
        seqopt.solve(ONES, "toy@cpsat")


@pytest.mark.parametrize("backend", [*BACKENDS, *COMMERCIAL])
def test_a_time_out_is_not_called_optimal_and_its_bound_is_true(backend):
    instance = seqopt.Clique(edges := hard_graph())
    seqopt.solve(ONES, f"match-pair@{backend}")
    result = seqopt.solve(instance, f"non-edges@{backend}", time_limit=1, warm_start=[0], threads=1)
    assert result.status == "feasible"
    assert result.bound is None or len(greedy_clique(set(edges))) <= result.bound <= 250


def greedy_clique(edges):
    clique = []
    for vertex in sorted({vertex for edge in edges for vertex in edge}):
        if all((member, vertex) in edges for member in clique):
            clique.append(vertex)
    return clique


@pytest.mark.parametrize(
    ("backend", "signs"),
    [
        ("pulp", ["MIPStart provided solution with cost -6"]),
        (
            "highs",
            [
                "integrality tolerances of 1e-06: feasible",
                "MIP start solution is feasible, objective value is -6",  # in HiGHS 1.12
            ],
        ),
        ("mip", ["MIPStart ... ✔ Solution with cost -6"]),
        ("cpsat", ["hint is complete and is feasible. Its objective value is -6"]),
        pytest.param("gurobi", ["Loaded user MIP start with objective -6"], marks=needs_gurobi),
        pytest.param("cplex", ["defined initial solution with objective -6"], marks=needs_cplex),
    ],
)
def test_the_log_shows_the_solver_taking_the_warm_start(backend, signs, tmp_path):
    instance = seqopt.generate("random", length=12, seed=3)
    log, start = tmp_path / "solver log.txt", seqopt.solve(instance)
    assert start.objective == 6
    result = seqopt.solve(instance, f"match-pair@{backend}", warm_start=start, log=log)
    assert any(sign in log.read_text() for sign in signs)
    assert result.versions.keys() > {"python", "seqopt", "numpy", "numba"}
    assert result.timings.build > 0


def test_pulp_takes_no_bound_from_the_users_log(tmp_path):
    """Another run that shares the log may write its own bounds there."""
    log = tmp_path / "shared.log"

    def constrain(model, x):
        with log.open("a") as file:
            file.write("Continuous objective value is -1 - 0.00 seconds\n")

    register_counting(constrain)
    result = seqopt.solve(ONES, "toy@pulp", log=log)
    assert (result.objective, result.bound) == (5, 5)
    assert log.read_text().count("Continuous objective value") == 2


@pytest.mark.parametrize("backend", [*BACKENDS, *COMMERCIAL])
def test_huge_bounds_and_a_big_m_are_tightened(backend):
    def constrain(model, x):
        wide, switch = model.integers("wide", (), -(10**18), 10**18), model.binaries("on", ())
        model.require("copy", wide == x[0])
        model.require("off_or_three", wide <= 3 + 10**9 * (1 - switch))
        model.require("on_or_zero", x[0] <= 10**9 * switch)

    register_counting(constrain)
    result = seqopt.solve(ONES, f"toy@{backend}")
    assert (result.status, result.objective) == ("optimal", 3)


def test_what_cannot_be_tightened_is_refused_with_the_cause():
    register_counting(
        lambda model, x: model.require("far", model.integers("wide", 2, 0, 1e18) @ [1, -1] == x[0])
    )
    with pytest.raises(seqopt.UnsupportedError, match=r"cannot be trusted with the variable wide"):
        seqopt.solve(ONES, "toy@mip")


@pytest.mark.parametrize("backend", [*BACKENDS, *COMMERCIAL])
def test_an_lp_that_is_wrongly_called_integral_is_still_solved(backend):
    def build(instance):
        model = Model()
        x = model.integers("x", (), 0, 5)
        model.require("half", 2 * x <= 7)
        model.maximize(x)
        return Formulated(model, lambda values: "A" * int(x.value(values)), integral_lp=True)

    seqopt.register_formulation("lcs", "toy", build)
    result = seqopt.solve(ONES, f"toy@{backend}")
    assert (result.status, result.objective) == ("optimal", 3)


def test_a_bound_weaker_than_the_trivial_one_gives_way_to_it():
    run = Run(seqopt.DSSSP(["a b c", "a b"], node_cost=10), Options())
    run.prove(-302)
    assert run.bound == 30


@pytest.mark.parametrize(("status", "proof"), [("infeasible", "infeasible"), ("optimal", "bound")])
def test_what_cbc_says_at_the_deadline_is_no_proof(status, proof):
    """It has called 25 optimal where 29 could be reached, on running out of time inside an LP."""
    model = Model()
    model.maximize(model.binaries("x", 1).sum())
    verdict = Verdict(status, np.zeros(1) if status == "optimal" else None, doubtful_when_late=True)
    for in_time in (False, True):
        sent = {}
        _CheckingSender(Formulated(model, str), StandardForm(model), sent.__setitem__).conclude(
            verdict, in_time=in_time
        )
        assert (proof in sent) == in_time


@pytest.mark.parametrize("backend", ["mip", "pulp"])
def test_cbcs_bounds_are_true_wherever_the_limit_falls(backend):
    instance = seqopt.DiverseLCS(seqopt.generate("random", length=240, seed=1).strings, k=4)
    seqopt.solve(ONES, f"match-pair@{backend}")
    bounds = [
        seqopt.solve(instance, f"paths@{backend}", time_limit=limit, threads=1).bound
        for limit in (3, 1.1, 0.9)
    ]
    assert all(bound is None or bound >= 29 for bound in bounds)


@pytest.mark.parametrize(("backend", "limit"), [("mip", "max_solutions"), ("pulp", "maxSolutions")])
def test_a_stopped_cbc_still_gives_the_relaxations_bound(backend, limit):
    """The relaxation takes half of each vertex, and a clique has two."""
    cycle = seqopt.Clique([(v, (v + 1) % 9) for v in range(9)])
    result = seqopt.solve(cycle, f"non-edges@{backend}", params={limit: 1})
    assert 2 <= result.bound <= 4


@pytest.mark.parametrize("backend", [*BACKENDS, *COMMERCIAL])
def test_an_infeasible_lp_is_called_so(backend):
    """python-mip's CBC aborts if it is then asked for its count of nodes."""

    def build(instance):
        model = Model()
        x = model.binaries("x", 2)
        model.require("far", x.sum() >= 3)
        model.maximize(x[0])
        return Formulated(model, str, integral_lp=True)

    seqopt.register_formulation("lcs", "toy", build)
    assert seqopt.solve(ONES, f"toy@{backend}").status == "infeasible"
