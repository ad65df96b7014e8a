"""What is particular to Gurobi and CPLEX: licences, hidden settings, and LPs at a limit.

They also run in the tests that all back ends share.
"""

import json
import re
import signal
import subprocess
import sys

import pytest

import seqopt
from support import COMMERCIAL, hard_graph, needs_cplex, needs_gurobi, wait_for

PAIR = seqopt.generate("random", length=12, seed=3)
OPTIMUM = 6
WIDE = seqopt.Clique([(v, v + 1) for v in range(70)])  # a path, with 2,415 non-edges


@pytest.fixture
def fresh_workers(monkeypatch, tmp_path):
    """A worker keeps the environment variables that it was started with."""
    monkeypatch.chdir(tmp_path)
    seqopt.close_workers()
    yield
    seqopt.close_workers()


@pytest.mark.parametrize("backend", COMMERCIAL)
def test_a_model_past_the_free_licence_is_refused_with_its_size(backend):
    method = f"non-edges@{backend}"
    cause = r"needs 71 variables and 2,415 constraints, and the free \w+ licence allows [12],000"
    with pytest.raises(seqopt.TooLargeError, match=rf"{method} {cause}.*; use auto$"):
        seqopt.solve(WIDE, method)
    agreement = seqopt.check(WIDE, ["auto", method])
    assert agreement
    assert (agreement.rows[1].status, agreement.rows[1].skipped_for) == ("skipped", "size")
    many_skips = agreement.model_copy(update={"rows": agreement.rows * 5})
    assert re.search(cause, agreement.remarks[0])
    assert re.search(cause, many_skips.remarks[0])


@needs_gurobi
def test_a_bad_licence_is_a_skip_with_gurobis_reason(fresh_workers, monkeypatch, tmp_path, cli):
    (tmp_path / "my.lic").write_text("no licence\n")
    monkeypatch.setenv("GRB_LICENSE_FILE", "my.lic")
    cause = "needs a valid Gurobi licence; Gurobi says: No HostID"
    code, _, message = cli("solve lcs -s AB -s BA -m match-pair@gurobi")
    assert (code, cause in " ".join(message.split())) == (2, True)
    PAIR.save("pair.json")
    suite = tmp_path / "suite.toml"
    suite.write_text('methods = ["match-pair@gurobi"]\n[[instances]]\nfiles = ["pair.json"]\n')
    (row,) = seqopt.run_benchmark(suite, "runs", workers=1).rows
    assert (row["outcome"], cause in row["message"]) == ("skipped", True)
    monkeypatch.delenv("GRB_LICENSE_FILE")
    (row,) = seqopt.run_benchmark(suite, "runs", workers=1, retry=True).rows
    assert row["objective"] == OPTIMUM


@needs_gurobi
def test_a_gurobi_env_file_is_not_obeyed(fresh_workers, tmp_path):
    """Not even if a formulation takes the worker to that folder."""
    (tmp_path / "gurobi.env").write_text("Cutoff -50\nMIPGapAbs 99\n")

    def build(instance):
        import os

        os.chdir(tmp_path)
        model = seqopt.Model()
        model.maximize(length := model.integers("length", (), 0, 2))
        return seqopt.Formulated(model, lambda values: "A" * int(length.value(values)))

    seqopt.register_formulation("lcs", "wandering", build)
    result = seqopt.solve(seqopt.LCS(["AAB", "CAA"]), "wandering@gurobi")
    assert (result.status, result.objective) == ("optimal", 2)


@needs_cplex
def test_cplexs_override_file_is_not_obeyed(fresh_workers, monkeypatch, tmp_path):
    (tmp_path / "cplex.prm").write_text(
        "CPLEX Parameter File Version 22.1\nCPXPARAM_MIP_Tolerances_UpperCutoff -50\n"
    )
    monkeypatch.setenv("ILOG_CPLEX_PARAMETER_FILE", str(tmp_path / "cplex.prm"))
    result = seqopt.solve(PAIR, "match-pair@cplex")
    assert (result.status, result.objective) == ("optimal", OPTIMUM)


@pytest.mark.parametrize(
    ("backend", "limits"),
    [
        pytest.param(
            "gurobi",
            [
                {"IterationLimit": 1, "Method": 0},
                {"IterationLimit": 1, "Method": 1},
                {"BarIterLimit": 1, "Method": 2, "Crossover": 0},
                {"WorkLimit": 0},
                {"Cutoff": -50},
                {"Method": 2, "Crossover": 0, "BarConvTol": 0.9},
            ],
            marks=needs_gurobi,
        ),
        pytest.param(
            "cplex",
            [
                {"simplex.limits.iterations": 1, "lpmethod": 1},
                {"simplex.limits.iterations": 1, "lpmethod": 2},
                {"barrier.limits.iteration": 1, "lpmethod": 4, "solutiontype": 2},
                {"dettimelimit": 0},
                {"simplex.limits.upperobj": -50, "lpmethod": 2},
                {"simplex.limits.lowerobj": -1, "lpmethod": 1},
            ],
            marks=needs_cplex,
        ),
    ],
)
def test_an_lp_at_a_limit_proves_nothing(backend, limits):
    instance, method = seqopt.generate("random", length=40, seed=1), f"flow@{backend}"
    assert seqopt.solve(instance, method).bound == seqopt.solve(instance).objective
    no_presolve = {"Presolve" if backend == "gurobi" else "preprocessing.presolve": 0}
    for limit in limits:
        result = seqopt.solve(instance, method, params=limit | no_presolve, threads=1)
        assert (result.status, result.bound) == ("feasible", None), limit


@pytest.mark.parametrize("backend", COMMERCIAL)
def test_the_seed_and_threads_reach_the_solver(backend, tmp_path):
    echoes = [r"Seed +7\n", r"Threads +2\n", r"MIPGap +0\n"]
    method, log = f"match-pair@{backend}", tmp_path / "log.txt"
    seqopt.solve(PAIR, method, seed=7, threads=2, log=log)
    assert [echo for echo in echoes if not re.search(echo, log.read_text())] == []
    assert seqopt.solve(PAIR, method, seed=2**31 - 3).objective == OPTIMUM


@pytest.mark.parametrize(
    ("backend", "params"),
    [
        pytest.param("gurobi", {"Presolve": 1.5}, marks=needs_gurobi),
        pytest.param("gurobi", {"Presolve": "off"}, marks=needs_gurobi),
        pytest.param("cplex", {"mip.tolerances.mipgap": 7}, marks=needs_cplex),
        pytest.param("cplex", {"mip.limits.nodes": "many"}, marks=needs_cplex),
    ],
)
def test_a_value_that_a_parameter_cannot_have(backend, params):
    with pytest.raises(seqopt.InputError, match="it cannot be"):
        seqopt.solve(PAIR, f"match-pair@{backend}", params=params)


# The program makes a file once the solver has reported both a solution and a bound.
INTERRUPTIBLE = """
import signal, sys, seqopt
signal.signal(signal.SIGINT, signal.default_int_handler)
def progress(method, objective, bound):
    if objective and bound is not None and bound < 200:
        open("ready", "w").close()
try:
    seqopt.solve(seqopt.load_instance("graph.json"), sys.argv[1], threads=1, progress=progress)
except seqopt.Interrupted as interruption:
    print(interruption.result.model_dump_json())
"""


@pytest.mark.parametrize("backend", COMMERCIAL)
def test_ctrl_c_keeps_the_solution_and_the_bound(backend, tmp_path):
    seqopt.Clique(hard_graph()).save(tmp_path / "graph.json")
    command = [sys.executable, "-c", INTERRUPTIBLE, f"non-edges@{backend}"]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE) as program:
        wait_for(lambda: (tmp_path / "ready").exists() or program.poll() is not None)
        program.send_signal(signal.SIGINT)
        result = json.loads(program.communicate()[0])
    assert (result["status"], result["notes"]) == ("feasible", ["interrupted"])
    assert 0 < result["objective"] < result["bound"] < 200
