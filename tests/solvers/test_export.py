import json

import pytest

import seqopt
from seqopt import LCS
from support import python, random_strings

# Each reads the files in a process of its own, with none of our code.
READERS = {
    "highs": """
import highspy
def optimum(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(path) == highspy.HighsStatus.kOk
    highs.run()
    return highs.getObjectiveValue()
""",
    "scip": """
from ortools.linear_solver.python import model_builder
def optimum(path):
    model, solver = model_builder.Model(), model_builder.Solver("scip")
    assert model.import_from_mps_file(path)
    solver.solve(model)
    return solver.objective_value
""",
}


def optima(reader, paths):
    code = READERS[reader] + "import sys; print([round(optimum(p)) for p in sys.argv[1:]])"
    done = python("-c", code, *paths)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


@pytest.mark.parametrize(("reader", "suffix"), [("highs", "lp"), ("highs", "mps"), ("scip", "mps")])
def test_an_outside_solver_reads_the_same_optimum(reader, suffix, tmp_path):
    pairs = [["ABAC", "BACA"], ["", ""], ["A", "B"], ["+ <=\\", "\\+:="], random_strings(5, 2, 20)]
    expected = {}
    for k, strings in enumerate(pairs):
        for name, sign in [("match-pair", 1), ("staircase", 1), ("staircase@mip", -1)]:
            path = tmp_path / f"{k}{name}.{suffix}"
            seqopt.export(LCS(strings), name, path, minimize=sign < 0)
            expected[path] = sign * seqopt.lcs_length(*strings)
    assert optima(reader, expected) == list(expected.values())


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_constants_and_general_integers_survive(suffix, tmp_path):
    def build(_):
        model = seqopt.Model()
        x = model.integers("x", 2, -4, 9)
        model.require("c", 2 * x[0] <= 7)
        model.maximize(10 + x[0] - x[1])
        return seqopt.Formulated(model, str)

    seqopt.register_formulation("lcs", "toy", build)
    seqopt.export(LCS(["", ""]), "toy", tmp_path / f"m.{suffix}")
    assert optima("highs", [tmp_path / f"m.{suffix}"]) == [17]


@pytest.mark.parametrize(
    ("name", "file", "cause"),
    [
        ("automaton", "m.lp", "cannot hold"),
        ("dp", "m.lp", "no formulation"),
        ("staircase", "m", "end"),
    ],
)
def test_what_cannot_be_exported(name, file, cause, tmp_path):
    with pytest.raises(seqopt.InputError, match=cause):
        seqopt.export(LCS(["A", "A"]), name, tmp_path / file)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_a_model_that_may_miss_the_optimum_says_so(tmp_path, suffix):
    instance = seqopt.DSSSP(["abcdefghxxxx", "xxxxefghijkl", "abcdyyyyijkl"], node_cost=20)
    with pytest.warns(seqopt.SeqoptWarning, match="may leave out the best"):
        seqopt.export(instance, "depths", path := tmp_path / f"m.{suffix}")
    assert "may leave out the best" in path.read_text().partition("\n")[0]
