"""Solver parameters reach the solver, and none of them buys a false proof."""

import pytest

import seqopt
from support import BACKENDS, COMMERCIAL

INSTANCE = seqopt.generate("random", length=12, seed=3)
OPTIMUM = 6
HARMLESS = {
    "pulp": {"cuts": "off"},
    "highs": {"presolve": "off"},
    "mip": {"cuts": 0},
    "cpsat": {"cp_model_presolve": False},
    "scip": {"presolving/maxrounds": 0},
    "gurobi": {"Presolve": 0},
    "cplex": {"preprocessing.presolve": False},
}
GAPS = {
    "pulp": {"allowableGap": 99},
    "highs": {"mip_abs_gap": 99},
    "mip": {"max_mip_gap_abs": 99},
    "cpsat": {"absolute_gap_limit": 99},
    "scip": {"limits/absgap": 99},
    "gurobi": {"MIPGapAbs": 99},
    "cplex": {"mip.tolerances.absmipgap": 99},
}


@pytest.mark.parametrize("backend", [*BACKENDS, "scip", *COMMERCIAL])
def test_harmless_unknown_and_gap_parameters(backend):
    method = f"match-pair@{backend}"
    result = seqopt.solve(INSTANCE, method, params=HARMLESS[backend])
    assert (result.status, result.objective, result.params) == (
        "optimal",
        OPTIMUM,
        HARMLESS[backend],
    )
    assert result.search.nodes >= 0
    loose = seqopt.solve(INSTANCE, method, params=GAPS[backend], warm_start="A", threads=1)
    assert loose.bound is None or loose.bound >= OPTIMUM
    assert loose.status == "feasible" or loose.objective == OPTIMUM
    with pytest.raises(seqopt.InputError, match="has no parameter nonsense"):
        seqopt.solve(INSTANCE, method, params={"nonsense": 1})


def test_a_gap_really_stops_the_solver_short():
    larger = seqopt.generate("clique-yes", n=120, k=9, density=0.6).as_optimisation()
    result = seqopt.solve(larger, "non-edges@cpsat", params=GAPS["cpsat"], threads=1)
    assert (result.status, result.bound > result.objective) == ("feasible", True)


@pytest.mark.parametrize(("backend", "name"), [("highs", "objective_bound"), ("mip", "cutoff")])
def test_a_cut_off_proves_nothing(backend, name):
    result = seqopt.solve(INSTANCE, f"match-pair@{backend}", params={name: -50})
    assert (result.status in ("unknown", "feasible"), result.bound) == (True, None)
    assert f"{name} may weaken" in result.notes[0]


def test_a_tolerance_among_scips_search_parameters_proves_nothing():
    result = seqopt.solve(INSTANCE, "match-pair@scip", params={"separating/gomory/away": 0.001})
    assert (result.status, result.bound) == ("feasible", None)


def test_on_the_command_line(cli):
    line = "solve lcs -s ABAC -s BACA --json --param random_seed=3 --param presolve=off"
    assert cli(f"{line} -m flow@highs").json["params"] == {"random_seed": 3, "presolve": "off"}
    assert "auto takes no solver parameters" in cli(line).err


def test_a_run_keeps_a_trace_of_its_progress():
    result = seqopt.solve(INSTANCE, "match-pair@cpsat", warm_start="A", threads=1)
    seconds, objectives, _ = zip(*result.trace, strict=True)
    assert (list(seconds), list(objectives)) == (sorted(seconds), sorted(objectives))
    assert len(result.trace) > 1
    assert result.trace[-1][1:] == (result.objective, result.bound)
