"""Our readers, on the solution files and logs that Gurobi and CPLEX write during the test."""

import json
import random
import sys
from itertools import combinations

import pytest

import seqopt
from seqopt.solvers.exchange.linear_output import read_linear_output
from support import needs_cplex, needs_gurobi, python


def random_graph(size):
    rng = random.Random(0)
    return seqopt.Clique([edge for edge in combinations(range(size), 2) if rng.random() < 0.7])


GRAPH = random_graph(36)
OPTIMUM = 11

# Each program solves a list of (model file, parameters), and names what it writes by their numbers.
# The libraries run in a process of their own, as they do in seqopt.
GUROBI = """
import json, sys, gurobipy
for k, (path, params) in enumerate(json.loads(sys.argv[1])):
    model = gurobipy.read(path)
    model = model.relax() if params.pop("relax", 0) else model
    for name, value in {"LogFile": f"{k}.log", "Threads": 1, **params}.items():
        model.setParam(name, value)
    model.optimize()
    model.write(f"{k}.json")
    if model.SolCount:
        model.write(f"{k}.sol")
"""
CPLEX = """
import json, operator, sys, cplex
for k, (path, params) in enumerate(json.loads(sys.argv[1])):
    model = cplex.Cplex(path)
    model.set_results_stream(log := open(f"{k}.log", "w"))
    if relax := params.pop("relax", 0):
        model.set_problem_type(model.problem_type.LP)
    for name, value in {"threads": 1, **params}.items():
        operator.attrgetter(name)(model.parameters).set(value)
    model.solve()
    print("MIP -", model.solution.get_status_string(), file=log, flush=True)
    if model.solution.get_solution_type():
        model.solution.write(f"{k}.sol")
        if not relax:
            model.solution.pool.write(f"{k}.pool")
            model.solution.pool.write(f"{k}.member", 0)
"""


@pytest.fixture(autouse=True)
def _models(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    seqopt.export(GRAPH, "non-edges", "best.lp")
    seqopt.export(GRAPH, "non-edges", "best.mps")
    seqopt.export(GRAPH.replace(k=30), "non-edges", "no.lp")


def run_all(program, runs):
    done = python("-c", program, json.dumps([(path, params) for path, params, *_ in runs]))
    assert done.returncode == 0, done.stderr


def status_in(tmp_path, number, suffix):
    """What the reader makes of a run's file, which may be missing, and of its log."""
    file, log = tmp_path / f"{number}.{suffix}", tmp_path / f"{number}.log"
    return read_linear_output(file.read_text() if file.exists() else "", [], log.read_text()).status


@needs_gurobi
def test_gurobis_files(tmp_path):
    runs = [  # with the status from the JSON file, and from the .sol file or else the log
        ("best.lp", {}, "optimal", "feasible"),
        ("best.mps", {"JSONSolDetail": 1, "PoolSearchMode": 2}, "optimal", "feasible"),
        ("best.lp", {"MIPGap": 0.9}, "feasible", "feasible"),
        ("best.lp", {"MIPGapAbs": 30}, "feasible", "feasible"),
        ("best.lp", {"SolutionLimit": 1}, "feasible", "feasible"),
        ("best.lp", {"BestObjStop": 3}, "feasible", "feasible"),
        ("best.lp", {"TimeLimit": 0}, "unknown", "unknown"),
        ("best.lp", {"Cutoff": 20}, "unknown", "unknown"),
        ("best.lp", {"relax": 1, "IterationLimit": 2}, "unknown", "unknown"),
        ("no.lp", {}, "infeasible", "infeasible"),
        ("no.lp", {"relax": 1}, "infeasible", "infeasible"),
    ]
    run_all(GUROBI, runs)
    for k, (path, params, *statuses) in enumerate(runs):
        assert [status_in(tmp_path, k, suffix) for suffix in ("json", "sol")] == statuses, params
        if statuses[1] == "feasible":
            results = [seqopt.decode(GRAPH, path, f"{k}.{suffix}") for suffix in ("json", "sol")]
            assert [result.status for result in results] == statuses
    assert seqopt.decode(GRAPH, "best.lp", "0.sol").objective == OPTIMUM


@needs_cplex
def test_cplexs_files(tmp_path):
    runs = [
        ("best.lp", {}, "optimal"),
        ("best.mps", {}, "optimal"),
        ("best.lp", {"mip.tolerances.absmipgap": 30}, "feasible"),
        ("best.lp", {"mip.limits.solutions": 1}, "feasible"),
        ("best.lp", {"timelimit": 0}, "feasible"),
        ("best.lp", {"relax": 1, "simplex.limits.iterations": 2}, "unknown"),
        ("no.lp", {"timelimit": 0}, "unknown"),
        ("no.lp", {}, "infeasible"),
        ("no.lp", {"relax": 1, "preprocessing.presolve": 0}, "infeasible"),
    ]
    run_all(CPLEX, runs)
    for k, (path, params, status) in enumerate(runs):
        assert status_in(tmp_path, k, "sol") == status, params
        if status in ("optimal", "feasible"):
            assert seqopt.decode(GRAPH, path, f"{k}.sol").status == status
    assert seqopt.decode(GRAPH, "best.lp", "0.pool").objective == OPTIMUM
    assert seqopt.decode(GRAPH, "best.lp", "0.member").status == "feasible"


def solved_by(script, instance):
    command = [sys.executable, "-c", script, "{lp}", "{solution}"]
    seqopt.register_command("clique", "theirs", command, formulation="non-edges")
    return seqopt.solve(instance, "theirs")


@needs_gurobi
@pytest.mark.parametrize("settings", ["Cutoff 50\n", "OutputFlag 0\ncutoff\t50\n"])
def test_a_cut_off_in_gurobi_env_gives_no_false_no(settings, tmp_path):
    """On this graph, Gurobi's status under the cut-off is INFEASIBLE, and not CUTOFF."""
    script = (
        "import gurobipy, shutil, sys; model = gurobipy.read(sys.argv[1]); model.optimize(); "
        "model.write('out.json'); shutil.copy('out.json', sys.argv[2])"
    )
    (tmp_path / "gurobi.env").write_text(settings)
    result = solved_by(script, random_graph(20))
    assert json.loads((tmp_path / "out.json").read_text())["SolutionInfo"]["Status"] == 3
    assert result.status == "unknown"
    assert "cutoff" in " ".join(result.notes).lower()


@needs_cplex
def test_a_cut_off_in_cplexs_override_file_gives_no_false_no(monkeypatch, tmp_path):
    script = (
        "import cplex, sys; model = cplex.Cplex(sys.argv[1]); model.set_results_stream(None); "
        "model.solve(); print('\\nMIP -', model.solution.get_status_string())"
    )
    (tmp_path / "cplex.prm").write_text(
        "CPLEX Parameter File Version 22.1\nCPXPARAM_MIP_Tolerances_UpperCutoff -50\n"
    )
    monkeypatch.setenv("ILOG_CPLEX_PARAMETER_FILE", "cplex.prm")
    result = solved_by(script, GRAPH.replace(k=3))
    assert result.status == "unknown"
    assert "ILOG_CPLEX_PARAMETER_FILE" in " ".join(result.notes)
