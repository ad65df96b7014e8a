import re
import sys
from pathlib import Path

import psutil
import pytest

import seqopt
from seqopt.hardness.paths import paths_from
from seqopt.hardness.reductions import all_different, three_dm_to_set
from seqopt.instances.core.problem import PROBLEMS
from support import THOROUGH, is_gone, out_of_time_when, wait_for

GREEDY = """
def greedy(instance):
    chosen = []
    for v in instance.vertices:
        if all((u, v) in instance.edges for u in chosen):
            chosen.append(v)
    return chosen if len(chosen) >= (instance.k or 0) else None
"""
PROGRAM = """
import itertools, json, sys
question = json.load(open(sys.argv[1]) if sys.argv[1:] else sys.stdin)
assert "known" not in question
a, b, *more = question["strings"]
def fits(word, string):
    rest = iter(string)
    return all(c in rest for c in word)
words = ("".join(w) for n in range(len(a), -1, -1) for w in itertools.combinations(a, n))
best = next(w for w in words if all(fits(w, s) for s in [b, *more]))
result = {"problem": "lcs", "status": "optimal", "solution": {"subsequence": best[:LONGEST]}}
json.dump(result, open(sys.argv[2], "w") if sys.argv[2:] else sys.stdout)
"""


@pytest.mark.parametrize("problem", PROBLEMS)
def test_every_problem_passes_its_own_closed_loop(problem):
    validation = seqopt.validate(problem, trials=12, seed=5, size=5 if THOROUGH else 4)
    assert validation, validation.failures
    answered = {
        method
        for method, counts in validation.outcomes.items()
        if counts.keys() & {"optimal", "feasible", "infeasible"}
    }
    assert answered >= {"auto", "brute-force", "solver"}
    assert answered >= {method for method in validation.outcomes if "@" in method}
    loops = {method.split()[1].strip(":") for method in answered if method.startswith("via ")}
    assert loops == set(paths_from(problem))


def test_a_wrong_reduction_is_caught(monkeypatch):
    def as_printed(strings, length, k, measure):
        right = all_different.differing_everywhere(strings, length, k, measure)
        return right.replace(threshold=right.pairs) if measure == "sum" else right

    monkeypatch.setattr(three_dm_to_set, "differing_everywhere", as_printed)
    failures = seqopt.validate("3dm", trials=4, size=4).failures
    assert failures
    assert all("(sum)" in failure.method for failure in failures)


def test_a_wrong_function_is_caught_shrunk_and_saved(cli):
    Path("mine.py").write_text(GREEDY)
    done = cli("validate clique --function mine.py:greedy -m auto --trials 40 --json")
    (failure,) = done.json["failures"]
    assert (done.code, failure["method"]) == (1, "function")
    assert len(seqopt.load_instance(failure["saved_to"]).vertices) <= 5
    assert cli(f"check {failure['saved_to']} --function mine.py:greedy -m auto").code == 1


@pytest.mark.parametrize(
    ("longest", "arguments", "code"),
    [("99", "", 0), ("99", "{instance} {result}", 0), ("1", "", 1), ("1/0", "", 3)],
)
def test_an_outside_command(cli, longest, arguments, code):
    Path("mine.py").write_text(PROGRAM.replace("LONGEST", longest))
    done = cli("validate lcs -m dp --trials 6 --command", f"{sys.executable} mine.py {arguments}")
    assert done.code == code
    assert ("ZeroDivisionError" in done.out) == (code == 3)
    assert ("command claims the optimum 1" in done.out) == (code == 1)
    assert sum(map(int, re.search(r"\ncommand([ \d]+)\n", done.out)[1].split())) == 6
    assert ("refuted" in done.out) == (code == 1)


def test_a_command_that_hangs_is_killed_with_its_children(tmp_path):
    script = f"sleep 1000 & echo $! > {tmp_path / 'child'}; touch {tmp_path / 'started'}; wait"
    seqopt.register_command("lcs", "sleeper", ["sh", "-c", script])
    with out_of_time_when((tmp_path / "started").exists):
        assert seqopt.solve(seqopt.LCS(["A", "A"]), "sleeper", time_limit=1).status == "unknown"
    child = int((tmp_path / "child").read_text())
    wait_for(lambda: not psutil.pid_exists(child) or is_gone(psutil.Process(child)))


@pytest.mark.parametrize(
    ("arguments", "code", "said"),
    [
        ("--plugin plugin.py", 1, "FAILED"),
        ("--plugin mine.py", 2, "registers no method for clique"),
        ("--function mine.py:crash --function mine.py:greedy --trials 1", 3, "mine.py, line"),
        ("--function mine.py:decline", 3, "NOT TESTED: function"),
        ("--command=", 2, "cannot find the program"),
    ],
)
def test_a_solver_that_was_not_tried_does_not_pass(cli, arguments, code, said):
    more = "def crash(_): 1 / 0\ndef decline(_): raise seqopt.UnsupportedError('no')\n"
    Path("mine.py").write_text(f"import seqopt\n{GREEDY}{more}")
    Path("plugin.py").write_text(
        "import seqopt\nseqopt.register_solver('clique', 'x', lambda _: [])"
    )
    done = cli(f"validate clique -m branch-and-bound --trials 5 --save new/folder {arguments}")
    assert done.code == code
    assert said in done.out + done.err


def test_optimise_spares_a_solver_the_yes_or_no_questions():
    seqopt.register_solver("clique", "largest", lambda i: seqopt.solve(i.replace(k=None)).solution)
    assert "the answer is infeasible" in str(seqopt.validate("clique", "largest", trials=9))
    assert seqopt.validate("clique", "largest", trials=9, optimise=True)


def test_a_crash_hides_no_wrong_answer_and_both_can_be_repeated(cli):
    Path("mine.py").write_text("def empty(instance):\n    a, b = instance.strings\n    return []")
    done = cli("validate lcs --function mine.py:empty -m auto --trials 8")
    assert done.code == 1
    assert re.search(r"method .* refuted +failed", done.out)
    repeats = re.findall(r"To repeat: seqopt (.*)", done.out)
    assert sorted(cli(command).code for command in repeats) == [1, 3]
