"""An outside solver that was stopped, by us or by a limit of its own, has proved nothing."""

import itertools
import json
import random
import shlex
import shutil
import sys
import time

import networkx
import pytest

import seqopt
from outside_programs import NO, TRIANGLE, YES, decoded, pretended, solved
from seqopt import InputError, InvalidSolutionError, SolverError
from seqopt.runtime.errors import Interrupted
from seqopt.solvers.exchange import process, proof
from support import seeds

LIMITED = [
    *(
        f"toulbar2 {{old-wcnf}} -s {limit}"
        for limit in ["-bt=1", "-ub=3", "-agap=3", "-rgap=0.3", "-l=-1", "-vns -L=1", "-x=,0=1"]
    ),
    "toulbar2 {cnf} -s -bt=20",
    "clasp {opb} --solve-limit=1",
    "clasp {opb} --opt-mode=opt,-20",
    "cadical -q -c 1 {cnf}",
    "glpsol --lp {lp} --mipgap 0.9 -o {solution}",
    "glpsol --lp {lp} --minisat --objbnd 20 -w {solution}",
    *(
        f"cbc {{lp}} {limit} -solve -solu {{solution}}"
        for limit in ["-ratioGap 0.9", "-cutoff 20", "-increment 3", "-maxSolutions 1", "-sec 0"]
    ),
]
# Two vertices, where three are possible.
TWO = "x.0 1\nx.1 1\nx.2 0\nx.3 0\n"
HIGHS = "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 2\n{}# Columns 4\n"
HIGHS += TWO
CPLEX = """<CPLEXSolution><header objectiveValue='2' solutionStatusValue='101'/><variables>
<!-- <variable name="x.3" value="1"/> -->
<variable name='x.0' value='1'/><variable name='x&#46;1' value='1'/></variables></CPLEXSolution>"""
SCIP = "solution status: infeasible\nobjective value: 2\nx.0 1 (obj:1)\nx.1 1 (obj:1)\n"
GUROBI_NO = "Solution count 0\n\nModel is infeasible\n"
GLPK_NO = "PROBLEM HAS NO INTEGER FEASIBLE SOLUTION\n"


@pytest.mark.parametrize("command", LIMITED)
def test_a_real_solver_at_its_own_limit_claims_nothing_false(command):
    if not shutil.which(command.split()[0]):
        pytest.skip("the program is not installed")
    for seed in seeds(6):
        rng = random.Random(seed)
        pairs = itertools.combinations(range(26), 2)
        graph = seqopt.Clique([pair for pair in pairs if rng.random() < 0.6])
        best = max(map(len, networkx.find_cliques(networkx.Graph(list(graph.edges)))))
        result = solved(graph, command)
        assert result.status != "infeasible"
        assert result.bound is None or result.bound >= best
        assert solved(graph.replace(k=best), command).status != "infeasible"


@pytest.mark.parametrize("placeholder", ["{old-wcnf}", "{cnf}"])
def test_toulbar2_counts_when_it_finishes_within_its_limit(placeholder):
    if not shutil.which("toulbar2"):
        pytest.skip("toulbar2 is not installed")
    command = f"toulbar2 {placeholder} -s -bt=1000"
    assert solved(TRIANGLE, command).status == "optimal"
    assert solved(NO, command).status == "infeasible"


def test_highs_within_its_gap_has_proved_no_optimum():
    code = (
        "import sys, highspy; h = highspy.Highs(); h.readModel(sys.argv[1]);"
        "h.setOptionValue('mip_rel_gap', float(sys.argv[3])); h.run();"
        "h.writeSolution(sys.argv[2], 0)"
    )
    command = [sys.executable, "-c", code, "{lp}", "{solution}"]
    rng = random.Random(1)
    graph = seqopt.Clique(
        [p for p in itertools.combinations(range(1, 41), 2) if rng.random() < 0.6]
    )
    assert solved(graph, [*command, "0.9"]).status == "feasible"
    assert solved(TRIANGLE, [*command, "0"]).status == "optimal"


@pytest.mark.parametrize(
    ("placeholder", "printed", "code", "status"),
    [
        ("{old-wcnf}", "c toulbar2\nNo solution found in 2 backtracks\nend.\n", 0, "unknown"),
        ("{old-wcnf}", "c toulbar2\nTime limit expired... Aborting...\n", 0, "unknown"),
        ("{cnf}", "s UNKNOWN\n", 1, "unknown"),
        ("{cnf}", "s INDETERMINATE\n", 15, "unknown"),
        ("{cnf}", "c UNKNOWN\n", 0, "unknown"),
        ("{cnf}", "timeout\n", 0, "unknown"),
        ("{cnf}", "*** INTERRUPTED ***\n", 1, "unknown"),
        ("{cnf}", "", 40, "unknown"),
        ("{cnf}", "s UNSATISFIABLE\n", 124, "unknown"),
        ("{opb}", "s SATISFIABLE\nv x1 x2 x3 -x4\n", 11, "feasible"),
        ("{opb}", "o 0\nv x1 x2 x3 -x4\no -1\nv x1 -x", 0, "feasible"),
    ],
)
def test_an_ending_that_shows_a_limit(placeholder, printed, code, status):
    assert pretended(YES, placeholder, printed, code).status == status


def test_a_v_line_needs_no_closing_zero():
    triangle = seqopt.Clique([(1, 2), (2, 3), (1, 3)], k=3)
    assert pretended(triangle, "{cnf}", "s SATISFIABLE\nv 1 2 3 \n").objective == 3
    with pytest.raises(SolverError, match="cut short"):
        pretended(triangle, "{cnf}", "s SATISFIABLE\nv 1 2\n")


@pytest.mark.parametrize(
    ("printed", "code"),
    [("Traceback\n", 1), ("s UNSATISFIABLE\n", 1), ("s UNKNOWN\n", 65), ("", 0)],
)
def test_a_crash_is_no_limit(printed, code):
    with pytest.raises(SolverError):
        pretended(YES, "{cnf}", printed, code)


@pytest.mark.parametrize(
    ("log", "written", "status"),
    [
        ("", HIGHS.format(""), "feasible"),
        ("", HIGHS.format("Objective_bound 3\n"), "feasible"),
        ("Solving report\n  Dual bound  3\n", HIGHS.format(""), "feasible"),
        ("Set option objective_bound to 9\n", HIGHS.format("Objective_bound 2\n"), "feasible"),
        ("CPXPARAM_MIP_Tolerances_ObjDifference  5\n", CPLEX, "feasible"),
        ("", SCIP, "feasible"),
        ("\nResult - Stopped on time", "Optimal - objective value 1\n0 x.0 1 0\n", "feasible"),
        ("", "Stopped on iterations - objective value 4\n0 x.0 1 0\n3 x.3 1 0\n", "unknown"),
        ("cutoff was changed from 1e+100 to 9\n", "Infeasible - objective value 3\n", "unknown"),
        ("Set parameter Cutoff to value 9\n" + GUROBI_NO, "", "unknown"),
        (GUROBI_NO + "Solution count 0\n\nTime limit reached\n", "", "unknown"),
        (GLPK_NO + "TIME LIMIT EXCEEDED; SEARCH TERMINATED\nTime used: 1\n", "", "unknown"),
        ("SCIP Status : problem is solved [infeasible] (objective limit reached)", "", "unknown"),
        ("MIP - Time limit exceeded, no integer solution.\n", "", "unknown"),
    ],
)
def test_a_mip_solvers_word_that_is_no_proof(log, written, status):
    assert pretended(TRIANGLE, "{lp}", log, written=written).status == status


@pytest.mark.parametrize(
    "log",
    [
        GUROBI_NO,
        GLPK_NO + "Time used: 1\n",
        "MIP - Integer infeasible.\n",
        "SCIP Status : problem is solved [infeasible]\n",
    ],
)
def test_a_no_in_the_closing_summary_counts(log):
    assert pretended(NO, "{lp}", log, written="").status == "infeasible"


def test_a_hidden_cut_off_makes_no_optimisation_problem_infeasible(monkeypatch):
    monkeypatch.setattr("seqopt.solvers.exchange.command.SECONDS_TO_TEST_A_NO", 1e6)
    with pytest.raises(InvalidSolutionError, match="has it a cut-off"):
        pretended(TRIANGLE, "{opb}", "s UNSATISFIABLE\n")


def test_a_stopped_mip_solver_may_leave_a_point_of_the_relaxation():
    written = "Optimal - objective value 1\n0 x.0 0.5 0\n3 x.3 0.5 0\n"
    assert pretended(TRIANGLE, "{lp}", "", 124, written).status == "unknown"


def test_a_no_after_the_solvers_own_time_is_no_proof():
    says_no = ["sh", "-c", "echo s UNSATISFIABLE", "{wcnf}", "rc2.py", "-T"]
    assert solved(NO, [*says_no, "0"]).status == "unknown"
    assert solved(NO, [*says_no, "1e9"]).status == "infeasible"


def test_decode_tries_to_prove_a_doubtful_claim_and_blames_nobody(tmp_path):
    assert decoded(tmp_path, TRIANGLE, "lp", HIGHS.format("")).status == "feasible"
    best = HIGHS.format("").replace("x.2 0", "x.2 1").replace("Objective 2", "Objective 3")
    assert decoded(tmp_path, TRIANGLE, "lp", best).status == "optimal"


def test_cplex_files_expand_no_entity(tmp_path):
    with pytest.raises(InputError, match="no plain XML"):
        decoded(tmp_path, TRIANGLE, "lp", '<!DOCTYPE a [<!ENTITY b "c">]>' + CPLEX)


@pytest.mark.parametrize(
    ("placeholder", "last_words", "objective"),
    [
        ("{wcnf}", "s SATISFIABLE\nv 1100", 2),
        ("{wcnf}", "s OPTIMUM FOUND\nv 1100", 2),
        ("{wcnf}", "s UNSATISFIABLE", None),
        ("{instance}", {"status": "optimal", "solution": {"vertices": [1, 2]}}, 2),
        ("{instance}", {"status": "infeasible"}, None),
    ],
)
def test_what_it_prints_after_our_signal_gives_only_a_solution(
    placeholder, last_words, objective, tmp_path, monkeypatch
):
    ready, wait_for = tmp_path / "ready", process._wait_for

    def stopping_once_ready(program, budget):
        while not ready.exists():
            time.sleep(0.01)
        budget.stop()
        return wait_for(program, budget)

    monkeypatch.setattr(process, "_wait_for", stopping_once_ready)
    monkeypatch.setattr(process, "SECONDS_AFTER_CTRL_C", 200)
    if placeholder == "{instance}":
        last_words = json.dumps({"problem": "clique", **last_words})
    script = f"""trap 'echo "$1"; exit' TERM; : > {shlex.quote(str(ready))}
    while :; do sleep 0.05; done"""
    seqopt.register_command("clique", "anytime", ["sh", "-c", script, placeholder, last_words])
    result = seqopt.solve(TRIANGLE, "anytime")
    assert (result.status, result.objective) == ("feasible" if objective else "unknown", objective)


def test_a_forged_proof_is_refused(tmp_path):
    triangle = seqopt.Clique([(1, 2), (2, 3), (1, 3)], k=3)
    (forged := tmp_path / "forged.drat").write_text("5 0\n7 -5 0\nd 7 -5 0\n-7 0\n0\n")
    with pytest.raises(InvalidSolutionError, match="DRAT proof is wrong: step 4"):
        decoded(tmp_path, triangle, "cnf", "s UNSATISFIABLE\n", proof=forged)
    forged.write_text("1" * 30 + " 0\n")
    with pytest.raises(InvalidSolutionError, match="cannot be read: at line 1"):
        decoded(tmp_path, triangle, "cnf", "s UNSATISFIABLE\n", proof=forged)


@pytest.mark.parametrize("encoding", ["ascii", "utf-8-sig", "utf-16"])
def test_a_right_proof_is_noted(tmp_path, encoding):
    (right := tmp_path / "right.drat").write_text("0\n", encoding)
    result = decoded(tmp_path, NO, "cnf", "s UNSATISFIABLE\n", proof=right)
    assert (result.status, result.notes) == ("infeasible", [proof.CHECKED])


def test_a_check_that_is_stopped_proves_nothing(tmp_path, monkeypatch):
    check = proof.first_wrong_step

    def out_of_time(formula, steps, budget):
        budget.stop()
        return check(formula, steps, budget)

    monkeypatch.setattr(proof, "first_wrong_step", out_of_time)
    (right := tmp_path / "right.drat").write_text("0\n")
    for result in (
        decoded(tmp_path, NO, "cnf", "s UNSATISFIABLE\n", proof=right),
        solved(NO, ["sh", "-c", 'echo 0 > "$1"; exit 20', "{cnf}", "{proof}"]),
    ):
        assert (result.status, result.notes) == ("unknown", [proof.UNFINISHED])


def test_ctrl_c_in_a_check_leaves_a_result(tmp_path, monkeypatch):
    def interrupted(formula, steps, budget):
        raise KeyboardInterrupt

    monkeypatch.setattr(proof, "first_wrong_step", interrupted)
    (right := tmp_path / "right.drat").write_text("0\n")
    with pytest.raises(Interrupted) as caught:
        decoded(tmp_path, NO, "cnf", "s UNSATISFIABLE\n", proof=right)
    assert (caught.value.result.status, caught.value.result.notes) == (
        "unknown",
        [proof.UNFINISHED],
    )
