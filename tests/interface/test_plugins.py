"""Problems, methods, back ends, families and reductions from outside the package."""

import json
import os
import shutil
import threading
import time
from pathlib import Path
from typing import Annotated

import jsonschema
import pytest

import seqopt
from support import BACKENDS, ROOT, out_of_time_when, python

EXAMPLE = ROOT / "docs" / "examples" / "closest_string.py"
PAIR = seqopt.LCS(["ABAC", "BACA"])
WITH_OPTIONS = """
from typing import Annotated
import seqopt

class Prefix(seqopt.StringsInstance):
    problem: str = "prefix"
    options = ("window",)
    window: int = 2

    def evaluate(self, solution):
        if solution.value > self.window:
            raise seqopt.InvalidSolutionError("too long")
        return solution.value

def some(instance, less: Annotated[int, "How much to leave out."] = 0):
    return instance.window - less

seqopt.register_problem(Prefix, show=lambda instance, solution, width: [f"takes {solution.value}"])
seqopt.register_solver("prefix", "some", some, exact=False)
"""


def test_closest_string_on_every_back_end(cli):
    strings = "closest-string -s ACGTAC -s AGGAAT -s TCGACT"
    done = cli(f"check {strings} --json --require 2 --plugin", EXAMPLE)
    rows = {row["method"]: row["result"]["objective"] for row in done.json["rows"]}
    assert done.code == 0
    assert rows == dict.fromkeys(
        ["auto", "solver", "brute-force", *(f"symbols@{backend}" for backend in BACKENDS)], 2
    )
    result = cli(f"solve {strings} --json --plugin", EXAMPLE).json
    jsonschema.validate(result, cli("schema result --plugin", EXAMPLE).json)
    assert "equally long" in cli("solve closest-string -s AC -s A --plugin", EXAMPLE).err


def test_a_wrong_model_of_a_plugins_problem_is_caught_and_shrunk(cli):
    Path("wrong.py").write_text(EXAMPLE.read_text().replace("(), 0, length", "(), length, length"))
    done = cli("validate closest-string -m symbols@highs --trials 3 --json --plugin wrong.py")
    failure = next(found for found in done.json["failures"] if found["method"] == "symbols@highs")
    assert done.code == 1
    assert len(failure["instance"]["strings"][0]) <= 2


def test_options_become_flags_even_where_a_method_has_one_of_that_name(cli):
    Path("mine.py").write_text(WITH_OPTIONS)
    done = cli("solve prefix -s A -s B --window 7 --less 3 --plugin mine.py")
    assert (done.code, done.err) == (0, "")
    assert "takes 4" in done.out
    assert "How much to leave out" in cli("solve --help --plugin mine.py").out
    assert "ignores --less" in cli("--plugin mine.py solve lcs -s A -s A --less 1").err


def test_a_broken_plugin_is_named_and_the_rest_still_runs(cli):
    Path("broken.py").write_text("import seqopt\nseqopt.register_solver('lcs', 'x', str)\n1 / 0")
    done = cli("methods --json --plugin broken.py --plugin", EXAMPLE)
    assert done.code == 2
    assert "plugin broken.py: ZeroDivisionError: division by zero (line 3)" in done.err
    assert {"symbols@mip", "x"} & {method["name"] for method in done.json} == {"symbols@mip"}


def test_an_installed_plugin_needs_no_flag_and_a_broken_one_only_warns(tmp_path):
    shutil.copy(EXAMPLE, tmp_path)
    (tmp_path / "faulty.py").write_text("print('noise')\nraise RuntimeError('oops')")
    (information := tmp_path / "mine-1.dist-info").mkdir()
    (information / "METADATA").write_text("Name: mine\nVersion: 1\n")
    (information / "entry_points.txt").write_text(
        "[seqopt.plugins]\nbad = faulty\ngood = closest_string\n"
    )
    arguments = "-m seqopt solve closest-string -s AC -s AG -m brute-force --json"
    done = python(*arguments.split(), env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert (done.returncode, json.loads(done.stdout)["objective"]) == (0, 1)
    assert "the plugin bad (faulty) is broken and left out: RuntimeError: oops" in done.stderr


def test_a_solver_that_watches_the_clock_keeps_what_it_reported_and_claims_no_more():
    seen, reported = {}, threading.Event()

    def patient(instance, context):
        seen.update(seed=context.seed, threads=context.threads, start=context.best.subsequence)
        assert context.seconds_left == 1
        assert context.offer("BA") == 2
        context.prove(4)
        reported.set()
        while not context.should_stop:
            time.sleep(0.01)
        return "A"

    seqopt.register_solver("lcs", "patient", patient, exact=True)
    with out_of_time_when(reported.is_set):
        result = seqopt.solve(PAIR, "patient", time_limit=1, seed=7, threads=1, warm_start="C")
    assert (result.status, result.objective, result.bound) == ("feasible", 2, 4)
    assert seen == {"seed": 7, "threads": 1, "start": "C"}


def test_a_second_parameter_with_a_default_is_no_context_and_no_option():
    seqopt.register_solver("lcs", "old", lambda instance, word="BAC", *, seed=1: word)
    assert seqopt.solve(PAIR, "old").status == "optimal"
    with pytest.raises(seqopt.InputError, match="no method has an option 'word'"):
        seqopt.solve(PAIR, "old", word="A")


def test_a_back_end_that_lies_is_caught():
    def lazy(task):
        return seqopt.Verdict("optimal", task.form.lower)

    seqopt.register_backend("lazy", lazy)
    agreement = seqopt.check(PAIR, ["dp", "match-pair@lazy"])
    assert "match-pair@lazy claims the optimum 0" in agreement.conclusion
    seqopt.register_backend("lazy", lambda task: seqopt.Verdict("optimal", task.form.lower, -3))
    assert seqopt.solve(PAIR, "match-pair@lazy").status == "feasible"
    seqopt.register_backend("lazy", lambda task: "optimal")
    with pytest.raises(seqopt.SolverError, match="must return a Verdict"):
        seqopt.solve(PAIR, "match-pair@lazy")


class Largest(seqopt.Instance):
    problem: str = "largest"
    numbers: list[int]

    def evaluate(self, solution):
        if solution.value not in self.numbers:
            raise seqopt.InvalidSolutionError("no such number")
        return solution.value


def test_with_only_a_checker_failures_are_still_found_and_shrunk():
    seqopt.register_problem(Largest)
    seqopt.register_solver("largest", "max", lambda i: max(i.numbers, default=None))
    seqopt.register_solver("largest", "first", lambda i: next(iter(i.numbers), None))
    (failure,) = seqopt.validate("largest", trials=20).failures
    assert (failure.method, failure.instance.numbers) == ("first", [0, 1])


def test_a_wrong_reduction_of_a_users_problem_is_caught():
    class ToLCS(seqopt.Reduction):
        source, target, same_optimum = "largest", "lcs", True

        def build(self, source, choices):
            if not source.numbers:
                raise seqopt.UnsupportedError("needs a number")
            return seqopt.LCS(["A" * source.numbers[0]] * 2)

        def lift(self, source, target, solution):
            return len(solution.subsequence)

    def rising(stream, count: Annotated[int, "How many."] = 2):
        return Largest(numbers=list(range(count)))

    seqopt.register_problem(Largest)
    seqopt.register_solver("largest", "max", lambda i: max(i.numbers, default=None))
    seqopt.register_family("largest", "rising", rising)
    seqopt.register_reduction(ToLCS())
    reduced = seqopt.generate("rising", count=3, to="lcs")
    with pytest.raises(seqopt.InvalidSolutionError, match="claims the optimum 0"):
        seqopt.lift(reduced, seqopt.solve(reduced))


class Unnamed(seqopt.Instance):
    def evaluate(self, solution):
        return 0


class Unchecked(seqopt.Instance):
    problem: str = "unchecked"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: seqopt.register_problem(dict), "a subclass of seqopt.Instance"),
        (lambda: seqopt.register_problem(Unnamed), "needs a name"),
        (lambda: seqopt.register_problem(Unchecked), "needs a checker"),
        (lambda: seqopt.register_problem(seqopt.LCS), "already has a problem named lcs"),
        (lambda: seqopt.register_backend("highs", print), "already has a back end"),
        (lambda: seqopt.register_backend("x", print, features="integer"), "a feature is"),
        (lambda: seqopt.register_family("lcs", "x", lambda: 0), "first parameter is a Stream"),
        (lambda: seqopt.register_reduction(seqopt.Reduction), "an object of a subclass"),
        (lambda: seqopt.register_problem(Largest) or seqopt.validate("largest"), "has no method"),
    ],
)
def test_a_mistake_in_registering_names_its_cause(call, cause):
    with pytest.raises(seqopt.InputError, match=cause):
        call()


def test_a_problems_own_result_field_is_none_for_other_problems(tmp_path):
    assert seqopt.solve(seqopt.SCS(["A", "B"])).alignment_distance is None
    foreign = seqopt.Result(problem="lcs", status="unknown", alignment_distance=None, mine=[1])
    assert json.loads(foreign.to_json()).keys() & {"alignment_distance", "mine"} == {"mine"}


def test_a_model_in_the_wrong_direction_proves_nothing(cli):
    Path("wrong.py").write_text(EXAMPLE.read_text().replace("model.minimize", "model.maximize"))
    done = cli("solve closest-string -s AC -s AC -m symbols@highs --plugin wrong.py")
    assert (done.code, "the model must minimize" in done.err) == (3, True)


def test_an_error_in_a_plugins_code_is_a_message_with_its_line(cli):
    Path("mine.py").write_text(WITH_OPTIONS.replace("> self.window", "> self.strings[9]"))
    done = cli("solve prefix -s A -s B --plugin mine.py")
    assert (done.code, "mine.py, line 11: IndexError" in done.err) == (2, True)


def test_a_problems_own_k_is_not_the_k_of_a_later_reduction():
    class Sized(Largest):
        options = ("k",)
        k: int = 2

    class ToClique(seqopt.Reduction):
        source, target = "largest", "clique"

        def build(self, source, choices):
            return seqopt.Clique([(1, 2)])

        def lift(self, source, target, solution):
            return source.numbers[0]

    seqopt.register_problem(Sized)
    seqopt.register_reduction(ToClique())
    with pytest.raises(seqopt.UnsupportedError, match="needs the size of the clique"):
        seqopt.reduce(Sized(numbers=[1]), "diverse-set")
