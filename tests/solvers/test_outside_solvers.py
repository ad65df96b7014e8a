"""Other people's programs read our files, and their answers become checked results."""

import csv
import shlex
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import seqopt
from outside_programs import needs
from seqopt import LCS, InputError, InvalidSolutionError
from seqopt.bench.targets import faulty_solver
from seqopt.bench.targets.outside import faulty_command
from support import python

PAIR = LCS(["ABAC", "BACA"])
TRIANGLE = seqopt.Clique([(1, 2), (2, 3), (1, 3), (3, 4)])
COMMANDS = [
    "cadical {cnf} {proof}",
    "cadical --no-binary {cnf} {proof}",
    "clasp {old-wcnf}",
    "clasp {opb}",
    "toulbar2 {old-wcnf} -s",
    "glpsol --lp {lp} -o {solution}",
    "glpsol --freemps {mps} -w {solution}",
    "cbc {lp} -solve -solu {solution}",
]
BY_LIBRARIES = """
import sys, highspy, pyscipopt
for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(path) == highspy.HighsStatus.kOk
    highs.run()
    highs.writeSolution(path + ".highs", 0)
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(path)
    scip.optimize()
    scip.writeBestSol(path + ".scip")
"""
CPLEX = """<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header objectiveValue="3" solutionStatusValue="CODE"/>
 <variables>
  <variable name="x.0" index="0" value="1"/> <variable name="x.1" index="1" value="1"/>
  <variable name="x.2" index="2" value="0.9999999"/> <variable name="x.3" index="3" value="-0"/>
 </variables>
</CPLEXSolution>
"""
GUROBI = "# Objective value = 3\nx.0 1\nx.1 1\nx.2 1\nx.3 0\n"
GUROBI_JSON = """{"SolutionInfo": {"Status": 2, "ObjVal": 3, "SolCount": 1},
"Vars": [{"VarName": "x.0", "X": 1}, {"VarName": "x.1", "X": 1}, {"VarName": "x.2", "X": 1}]}"""


@pytest.mark.parametrize("command", COMMANDS)
def test_real_solvers_pass(command):
    needs(command.split()[0])
    for problem in ("3dm", "clique", "lcs"):
        seqopt.register_command(problem, "theirs", command)
        validation = seqopt.validate(problem, ["theirs"], trials=5, size=5, seed=2, time_limit=None)
        assert validation, validation.conclusion
        assert validation.outcomes["theirs"].keys() & {"optimal", "feasible", "infeasible"}


@pytest.mark.parametrize("fault", faulty_solver.FAULTS, ids=lambda fault: fault.__name__)
def test_each_fault_is_caught_and_saved_in_the_solvers_format(fault, cli, monkeypatch):
    monkeypatch.setattr("seqopt.solvers.checking.check.SHRINK_SECONDS", 1)
    monkeypatch.setattr(import_module("seqopt.solvers.checking.validate"), "LARGE_SECONDS", 200)
    for program in ("cadical", "clasp", "glpsol"):
        needs(program)
    line = "validate clique -m auto --trials 200 --time-limit 200 --stop-early --json --command"
    done = cli(line, faulty_command(fault))
    (failure,) = done.json["failures"]
    assert (done.code, failure["crashed"]) == (1, False)
    again = failure["reproduction"]
    assert again["command"] in Path(again["file"]).read_text() or len(again["command"]) > 220
    subprocess.run(shlex.split(again["command"]), check=True, capture_output=True)


def test_a_no_needs_a_right_proof(tmp_path):
    needs("cadical")
    instance = seqopt.generate("3dm-no", n=8, density=4).bare()
    seqopt.register_command("3dm", "sat", "cadical {cnf} {proof}")
    assert "DRAT proof was checked" in seqopt.solve(instance, "sat").notes[0]
    seqopt.register_command(
        "3dm", "sat", ["sh", "-c", 'echo 0 > "$1"; exit 20', "{cnf}", "{proof}"]
    )
    with pytest.raises(InvalidSolutionError, match="DRAT proof is wrong"):
        seqopt.solve(instance, "sat")


def test_highs_and_scip_read_our_files_and_we_read_theirs(tmp_path):
    def build(instance):
        model = seqopt.Model()
        names = ["end", "st", "e1", "inflow", "free"]
        x = [model.integers(name, (), 0, 1) for name in names]
        model.require("bounds", sum(x) <= 3)
        model.maximize(sum(x))
        return seqopt.Formulated(model, lambda values: "BAC"[: round(values.sum())])

    seqopt.register_formulation("lcs", "keywords", build)
    paths = [tmp_path / f"{name}.{s}" for name in ("keywords", "staircase") for s in ("lp", "mps")]
    for path in paths:
        seqopt.export(PAIR, path.stem, path, blind=True)
    done = python("-c", BY_LIBRARIES, *paths)
    assert done.returncode == 0, done.stderr
    for path in paths:
        assert seqopt.decode(PAIR, path, f"{path}.highs", time_limit=None).status == "optimal"
        assert seqopt.decode(PAIR, path, f"{path}.scip").objective == 3


def decoded(folder, suffix, output, instance=TRIANGLE):
    seqopt.export(instance, None, model := folder / f"m.{suffix}")
    (folder / "out").write_text(output)
    return seqopt.decode(instance, model, folder / "out", time_limit=None)


@pytest.mark.parametrize(
    ("suffix", "output", "status", "objective"),
    [
        ("wcnf", "o 2\nv 1100\no 1\ns OPTIMUM FOUND\nv 1110\n", "optimal", 3),
        ("wcnf", "s OPTIMUM FOUND\r\no 1\r\nv 1 2\r\nv 3 -4\r\n", "optimal", 3),
        ("wcnf", "c hello\no 2\ns SATISFIABLE\nv -1 -2 3 4 0\n", "feasible", 2),
        ("opb", "o -3\ns OPTIMUM FOUND\nv x1 x2 x3 -x4\n", "optimal", 3),
        ("opb", "s UNKNOWN\n", "unknown", None),
        ("lp", CPLEX.replace("CODE", "101"), "optimal", 3),
        ("lp", CPLEX.replace("CODE", "102"), "feasible", 3),
        ("lp", GUROBI, "feasible", 3),
        ("mps", GUROBI_JSON, "optimal", 3),
        ("lp", "Stopped on time - objective value 1.0\n      3 x.3   1   1\n", "feasible", 1),
    ],
)
def test_each_form_of_answer(tmp_path, suffix, output, status, objective):
    result = decoded(tmp_path, suffix, output)
    assert (result.status, result.objective) == (status, objective)


@pytest.mark.parametrize(
    ("suffix", "output", "error", "cause"),
    [
        ("wcnf", "o 1\n", InputError, "cut short"),
        ("wcnf", "s OPTIMUM FOUND\n", InputError, "cut short"),
        ("wcnf", "s OPTIMUM FOUND\nv 111", InputError, "cut short"),
        ("opb", "s OPTIMUM FOUND\nv x1 x2", InputError, "cut short"),
        ("wcnf", "s OPTIMUM FOUND\nv 11100", InputError, "another model"),
        ("wcnf", "s OPTIMUM FOUND\nv 1 2 3 -4 5 0", InputError, "another model"),
        ("wcnf", "c found 'p cnf 9 9' header\ns UNSATISFIABLE", InputError, "another model"),
        ("wcnf", "s OPTIMUM FOUND\nv 1111", InvalidSolutionError, "breaks clause"),
        ("wcnf", "o 0\ns OPTIMUM FOUND\nv 1110", InvalidSolutionError, "the cost 0, but it is 1"),
        ("wcnf", "s OPTIMUM FOUND\nv 1100", InvalidSolutionError, "claims the optimum 2"),
        ("opb", "s UNSATISFIABLE", InvalidSolutionError, "claims that there is no solution"),
        ("lp", CPLEX[:200], InputError, "cut short"),
        ("lp", GUROBI[:-6], InputError, "cut short"),
        ("lp", GUROBI_JSON[:-9], InputError, "cut short"),
        ("lp", GUROBI + "y.0 1\n", InputError, "another model"),
        ("lp", GUROBI.replace("x.3 0", "x.3 1"), InvalidSolutionError, "breaks the model"),
        ("lp", "hello\n", InputError, "no solution file"),
    ],
)
def test_a_wrong_or_damaged_answer(tmp_path, suffix, output, error, cause):
    with pytest.raises(error, match=cause):
        decoded(tmp_path, suffix, output)


def test_the_model_must_be_this_instances(tmp_path):
    decoded(tmp_path, "opb", "s UNKNOWN")
    with pytest.raises(InputError, match="no model of this instance"):
        seqopt.decode(TRIANGLE.replace(k=2), tmp_path / "m.opb", tmp_path / "out")


def test_headers_tell_the_answer_unless_blind(cli):
    for flags, told in [("", True), ("--blind", False)]:
        assert cli(f"generate clique-no --n 9 --k 4 --seed 7 -o g.cnf {flags}").code == 0
        text = Path("g.cnf").read_text()
        facts = ["family: clique-no", "seed: 7", "formulation: non-edges", "s UNSATISFIABLE"]
        assert [fact in text for fact in facts] == [told] * 4
    assert "only a yes-or-no question" in cli("generate random --length 5 -o g.cnf").err


def test_count_writes_yes_and_no_instances_and_their_answers(cli):
    assert cli("generate 3dm-yes --n 6 --count 6 --as opb --blind -o many").code == 0
    rows = list(csv.DictReader(Path("many/answers.tsv").read_text().splitlines(), delimiter="\t"))
    assert sorted(row["answer"] for row in rows) == ["no"] * 3 + ["yes"] * 3
    for row in rows:
        instance = seqopt.load_instance(f"many/{row['instance']}.json")
        assert instance.known is None
        assert (seqopt.solve(instance, "exact-cover").status == "optimal") == (
            row["answer"] == "yes"
        )
        assert Path(f"many/{row['instance']}.opb").exists()
        keyed = seqopt.load_instance(f"many/answers/{row['instance']}.json")
        assert keyed == seqopt.generate(row["family"], n=6, seed=int(row["seed"]))
        assert keyed.triples == instance.triples
    assert "not empty" in cli("generate 3dm-yes --count 1 -o many").err
    assert cli("generate 3dm-yes --n 6 --count 6 --as cnf,wcnf --seed 1 -o next").code == 0
    assert Path("next/3dm-6.wcnf").read_text().startswith("c seqopt")
    assert not any(row["seed"] in Path("next/answers.tsv").read_text() for row in rows)
    assert "no such format" in cli("generate 3dm-yes --count 1 --as sat -o other").err
    assert "add --as cnf" in cli("generate 3dm-yes --count 1 -o other.cnf").err


@pytest.mark.parametrize(
    ("words", "hint"),
    [("", "JSON on standard input"), ("{dimacs}", "the placeholders are"), ("< x", "a shell")],
)
def test_a_slip_in_a_command_gets_a_hint(cli, words, hint):
    assert hint in cli("solve lcs -s A -s A --command", f"false {words}").err


def test_the_search_for_hardness_finds_the_size_that_takes_the_time(cli, monkeypatch):
    from seqopt.bench import calibration

    def pretended(instance, method, time_limit, threads):
        seconds = min((instance.size / 40) ** 6 * len(instance.triples) / instance.size, time_limit)
        return seqopt.Result(problem="3dm", status="infeasible", timings={"solve": seconds})

    monkeypatch.setattr(calibration, "solve", pretended)
    done = cli("generate 3dm-no --hard-for auto --seconds 9 --seed 4")
    assert done.json["origin"]["parameters"]["density"] == 6
    assert 40 <= done.json["origin"]["parameters"]["n"] <= 46
    assert cli(done.err.splitlines()[-1].partition("seqopt ")[2]).json == done.json


def test_the_search_for_hardness_stays_between_too_easy_and_too_hard():
    from seqopt.bench.calibration import _Search

    search = _Search("3dm-no", "auto", 1.0, 1, None, {}, None)
    search._predicted = lambda size, took: size // 2
    assert search._next_size(120, {60: 0.25, 120: 4.0}) == 90


def test_a_command_is_a_method_of_a_suite(cli):
    Path("no.py").write_text("print('s UNSATISFIABLE')")
    command = f"{sys.executable} no.py {{cnf}}"
    Path("s.toml").write_text(
        f'methods = [{{ name = "naysayer", command = "{command}" }}]\n'
        '[[instances]]\nfamily = "3dm-no"\n[[instances]]\nfamily = "3dm-yes"\n'
    )
    rows = cli("bench s.toml -o out --workers 1 --json").json["rows"]
    assert [(row["method"], row["outcome"]) for row in rows] == [
        ("naysayer", "solved"),
        ("naysayer", "refuted"),
    ]
    Path("no.py").write_text("print('s UNKNOWN')")  # an edited solver gets no old results
    rows = cli("bench s.toml -o out --workers 1 --json").json["rows"]
    assert [row["outcome"] for row in rows] == ["unproved"] * 2
