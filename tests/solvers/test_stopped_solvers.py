"""A back end that a limit has stopped proves neither an optimum nor a "no", and no false bound."""

import math
import random
import subprocess
import time
from functools import cache
from itertools import combinations

import numpy as np
import pytest

import seqopt
from seqopt import Formulated, Model, Verdict
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.solvers.backends import maxsat, pulp_cbc
from seqopt.solvers.backends.table import Backend
from seqopt.solvers.backends.task import Task
from seqopt.solvers.workers.solve_job import SolveJob
from support import BACKENDS, COMMERCIAL, DATA, needs_data, seeds

LIMITS = {
    "pulp": [
        {"maxNodes": 0},
        {"maxNodes": 1, "logLevel": 2},
        {"maxN": 1},
        {"maxSolutions": 1},
        {"maxIterations": 3},
        {"ratioGap": 0.5},
    ],
    "mip": [{"max_nodes": 0}, {"max_solutions": 1}, {"max_iter": 3}, {"max_mip_gap": 0.5}],
    "highs": [
        {"mip_max_nodes": 0},
        {"mip_max_leaves": 1},
        {"mip_max_improving_sols": 1},
        {"mip_rel_gap": 0.5},
    ],
    "cpsat": [
        {"max_number_of_conflicts": 1},
        {"max_deterministic_time": 0.0001},
        {"stop_after_first_solution": True},
        {"relative_gap_limit": 0.5},
    ],
    "scip": [{"limits/nodes": 0}, {"limits/solutions": 1}, {"limits/gap": 0.5}],
    "maxsat": [],
    "gurobi": [
        *({name: 0} for name in ("NodeLimit", "IterationLimit", "TimeLimit", "SoftMemLimit")),
        *({"WorkLimit": work} for work in (0.0001, 0.0005, 0.001)),
        {"SolutionLimit": 1},
        {"MIPGap": 0.9},
        {"mip_gap": 0.9},
        {"MIPGapAbs": 9},
        {"BestObjStop": -3},
        {"BestBdStop": -30},
        *({"Cutoff": cost} for cost in (-5, -13, -50)),
        {"PoolSearchMode": 2, "PoolSolutions": 2, "PoolGap": 0.5},
        {"OptimalityTol": 0.01, "IntFeasTol": 1e-9},
    ],
    "cplex": [
        *({name: 0} for name in ("mip.limits.nodes", "mip.limits.treememory", "timelimit")),
        *({"dettimelimit": ticks} for ticks in (0.1, 0.5, 2)),
        {"mip.limits.solutions": 1},
        {"mip.tolerances.mipgap": 0.9},
        {"mip.tolerances.absmipgap": 9},
        {"mip.limits.lowerobjstop": -3},
        {"mip.limits.upperobjstop": -3},
        *({"mip.tolerances.uppercutoff": cost} for cost in (-5, -13, -50)),
        {"mip.tolerances.objdifference": 20},
        {"mip.tolerances.relobjdifference": 0.9},
        {"mip.pool.capacity": 1, "mip.pool.absgap": 0, "mip.pool.intensity": 4},
    ],
}


def random_graph(size, density, seed):
    rng = random.Random(seed)
    return seqopt.Clique([e for e in combinations(range(size), 2) if rng.random() < density])


@cache
def graph_and_optimum(seed):
    graph = random_graph(36, 0.7, seed)
    result = seqopt.solve(graph)
    assert result.status == "optimal"
    return graph, result.objective


@pytest.mark.parametrize("backend", [*BACKENDS, "scip", "maxsat", *COMMERCIAL])
def test_tiny_limits_give_no_false_claim(backend):
    for seed in seeds(3):
        graph, optimum = graph_and_optimum(seed)
        limits = [{"params": params} for params in LIMITS[backend]]
        for limit in [*limits, {"time_limit": 0.03}, {"time_limit": 0.1}]:
            result = seqopt.solve(graph, f"non-edges@{backend}", threads=1, seed=seed, **limit)
            assert result.status != "infeasible", limit
            assert result.bound is None or result.bound >= optimum, limit


@needs_data
def test_cbc_at_a_node_limit_gives_no_bound_of_a_sub_problem(cli):
    graph = DATA / "false-claims" / "dense70.clq"
    line = f"solve clique {graph} -m independent-sets@pulp --threads 1 --json"
    result = cli(f"{line} --param logLevel=2 --param maxNodes=1").json
    assert (result["status"], result["bound"]) == ("feasible", 23)  # the optimum is 21


def test_only_cbcs_summary_gives_a_bound():
    progress = "Cbc0010I After 0 nodes, 1 on tree, -20 best solution, best possible -20.5\n" * 2
    summary = "\nResult - Stopped on node limit\n\nLower bound:      -23.305\n"
    assert pulp_cbc._final_bound(progress) is None
    assert pulp_cbc._final_bound(progress + summary) == pytest.approx(-23.306)


def test_cbc_may_run_out_early_by_its_time_for_preprocessing():
    log = "Cbc0001I Search completed - best objective -7, took 0 nodes (2000.00 seconds)\n"
    assert pulp_cbc._may_have_run_out_of_time(log, time.monotonic() + 1000)
    assert not pulp_cbc._may_have_run_out_of_time(log, time.monotonic() + 9000)
    assert pulp_cbc._may_have_run_out_of_time("\nResult - Stopped on time limit", math.inf)


def task_for(model, deadline):
    def ignore(*_):
        pass

    return Task(StandardForm(model), deadline, 1, 0, {}, False, ignore, ignore, ignore)


def one_binary():
    model = Model()
    model.maximize(model.binaries("x", 1).sum())
    return model


@pytest.mark.filterwarnings("ignore:PULP_CBC_CMD")
@pytest.mark.parametrize("deadline", [0, math.inf])
def test_a_crash_of_cbc_is_a_stop_only_once_its_time_is_up(deadline, monkeypatch, tmp_path):
    wait = subprocess.Popen.wait

    def crash(process, timeout=None):
        wait(process, timeout)
        time.sleep(0.02)  # past the least time that a solver is given
        return -11

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(subprocess.Popen, "wait", crash)
    task = task_for(one_binary(), deadline)
    if deadline == 0:
        assert pulp_cbc.solve(task) == Verdict("stopped")
    else:
        with pytest.raises(seqopt.SolverError, match="CBC crashed"):
            pulp_cbc.solve(task)


def test_rc2_interrupted_before_its_main_loop_has_not_said_no(monkeypatch):
    """There it resets its record of the interruption. This RC2 waits for one, whatever the load."""

    class Dawdling(maxsat.RC2):
        interrupted = False

        def adapt_am1(self):
            while not self.interrupted:
                time.sleep(0.001)

    monkeypatch.setattr(maxsat, "RC2", Dawdling)
    assert maxsat.solve(task_for(one_binary(), deadline=0)).status == "stopped"


@pytest.mark.parametrize("limit", [0.3, 0.5])
def test_maxsat_out_of_time_does_not_call_a_clique_problem_infeasible(limit):
    seqopt.solve(random_graph(5, 0.5, 0), "non-edges@maxsat")  # starts the worker
    result = seqopt.solve(random_graph(300, 0.5, 0), "non-edges@maxsat", time_limit=limit)
    assert result.status in ("unknown", "feasible")


def heard_from(solve, model, deadline=math.inf, integral_lp=False):
    """What a job with this function for its back end reports."""
    heard = {}
    formulated = Formulated(model, list, integral_lp=integral_lp)
    backend = Backend("own", solve, features=frozenset({"continuous"}))
    SolveJob(lambda: formulated, backend, deadline, 1, 0, None, False)(heard.__setitem__)
    return heard


@pytest.mark.parametrize(
    ("verdict", "proof"),
    [(Verdict("infeasible"), "infeasible"), (Verdict("optimal", np.zeros(1)), "bound")],
)
def test_a_verdict_after_the_deadline_is_no_proof(verdict, proof):
    assert proof in heard_from(lambda task: verdict, one_binary())
    assert proof not in heard_from(lambda task: verdict, one_binary(), deadline=0)


def test_an_unfinished_lp_gives_no_bound():
    heard = heard_from(lambda task: Verdict("stopped", None, 0), one_binary(), integral_lp=True)
    assert "bound" not in heard
