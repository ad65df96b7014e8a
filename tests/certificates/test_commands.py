"""Certificates in `solve`, `verify`, `check` and `bench`, and those of a user's own problem."""

import gzip
import json
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Annotated

import pytest

import seqopt
from seqopt.runtime.budget import Stopped
from seqopt.solvers.checking import claims
from seqopt.solvers.engine.certifiers import CERTIFIERS
from support import on_a_work_clock

PAIR = "lcs -s ABACD -s BACAD"
LCS = seqopt.LCS(["ABACD", "BACAD"])


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def head(path="c.jsonl"):
    return json.loads(Path(path).read_text().splitlines()[0])


def write_head(bound, word=None, kind="recompute"):
    solution = word and {"subsequence": word}
    fields = {"format": 1, "problem": "lcs", "kind": kind, "bound": bound, "solution": solution}
    Path("c.jsonl").write_text(json.dumps(fields))


def claim(word, status, bound=None):
    solution = word and LCS.as_solution(word)
    return seqopt.Result(problem="lcs", status=status, solution=solution, bound=bound)


class Pick(seqopt.Instance):
    """Pick a number from the list, as large as possible."""

    problem: str = "pick"
    options = ("least",)
    numbers: list[int]
    least: int | None = None

    @property
    def target(self):
        return self.least

    def evaluate(self, solution):
        if solution.value not in self.numbers or solution.value < (self.least or 0):
            raise seqopt.InvalidSolutionError("it is not allowed")
        return solution.value


class PickChecker(seqopt.CertificateChecker):
    def __init__(self, instance):
        self.numbers, self.target = self.wholes(instance["numbers"]), instance["least"]

    def value(self, solution, certificate):
        self.require(self.field(solution, "value") in self.numbers, "it is not in the list")
        return solution["value"]

    def arguments(self):
        return {"scan": lambda claimed, certificate: max(self.numbers)}


def scan(instance, goal, run):
    run.checkpoint()
    if max(instance.numbers) >= (instance.least or 0):
        run.offer(max(instance.numbers))
    yield seqopt.Proof("scan", max(instance.numbers))


def largest(instance):
    return max((n for n in instance.numbers if n >= (instance.least or 0)), default=None)


def register_pick(find=scan, checker=PickChecker):
    seqopt.register_problem(Pick)
    seqopt.register_solver("pick", "largest", largest)
    if checker:
        seqopt.register_certificates("pick", checker, find)
    return Pick(numbers=[3, 7, 5])


def test_solve_shows_what_is_certified_and_compresses(cli):
    assert "certified    the optimum 4" in cli(f"solve {PAIR} --certificate c.jsonl").out
    done = cli(f"solve {PAIR} --certificate c.gz --json")
    assert done.json["certified"] == {"kind": "recompute", "status": "optimal", "bound": 4}
    assert gzip.decompress(Path("c.gz").read_bytes()) == Path("c.jsonl").read_bytes()
    assert "no folder" in cli(f"solve {PAIR} --certificate nowhere/c.jsonl").err
    with pytest.raises(seqopt.InputError, match="name of a file"):
        seqopt.solve(LCS, certificate=True)


@pytest.mark.parametrize(
    ("least", "status", "said"),
    [(8, "infeasible", '"no solution"'), (4, "optimal", "the optimum 7")],
)
def test_a_question_with_a_target(least, status, said):
    instance = register_pick().replace(least=least)
    result = seqopt.solve(instance, certificate="c.jsonl")
    assert result.status == result.certified.status == status
    report = seqopt.verify(instance, result, certificate="c.jsonl")
    assert (report.confirmed_by, said in report.message) == ("the certificate", True)


def test_a_yes_needs_no_more_than_its_witness():
    instance = register_pick(lambda *_: [seqopt.Proof("scan", 9)]).replace(least=4)
    seqopt.register_solver("pick", "five", lambda instance: 5, exact=False)
    result = seqopt.solve(instance, "five", certificate="c.jsonl")
    assert (result.status, result.certified.status) == ("feasible", "feasible")
    assert '"4 can be reached"' in result.certified.summary(4)
    assert not any("less than" in note for note in result.notes)


def crashing(instance, goal, run):
    yield seqopt.Proof("scan", 1 // 0)


class CrashingChecker(PickChecker):
    def arguments(self):
        return {"scan": lambda claimed, certificate: self.numbers[99]}


class MinimisingChecker(PickChecker):
    maximize = False


@pytest.mark.parametrize(
    ("find", "checker", "reason"),
    [
        (None, None, "no certificates of its own"),
        (None, PickChecker, "nothing that finds"),
        (crashing, PickChecker, "ZeroDivisionError"),
        (scan, CrashingChecker, "IndexError: list index out of range (test_commands.py"),
        (scan, MinimisingChecker, "maximize = False"),
        (lambda *_: [seqopt.Proof("scan", 6)], PickChecker, "the checker refuses"),
        (lambda *_: [seqopt.Proof("scan", 7, iter(int, 1))], PickChecker, "would pass 999 bytes"),
    ],
)
def test_without_a_certificate_the_answer_comes_and_no_old_file_stays(
    find, checker, reason, monkeypatch
):
    monkeypatch.setenv("SEQOPT_MAX_CERTIFICATE_BYTES", "999")
    Path("c.jsonl").write_text("from an earlier run")
    result = seqopt.solve(register_pick(find, checker), certificate="c.jsonl")
    assert (result.status, result.objective, result.certified) == ("optimal", 7, None)
    assert reason in " ".join(result.notes)
    assert list(Path().iterdir()) == []


def test_a_solution_past_the_checkers_limits_is_left_out(monkeypatch):
    monkeypatch.setattr("seqopt.checker.reading.MOST_STEPS", 1500)
    instance = seqopt.DSSSP(["Ann Bob"], node_cost=1)
    result = seqopt.solve(instance, certificate="c.jsonl")
    assert (head()["solution"], head()["bound"], result.status) == (None, 2, "optimal")
    assert "leaves the solution out" in result.notes[-1]
    assert seqopt.verify(instance, result, certificate="c.jsonl").certified.status == "optimal"


def test_a_crash_of_a_users_checker_is_bad_input_to_verify():
    result = seqopt.solve(instance := register_pick(), certificate="c.jsonl")
    seqopt.register_certificates("pick", CrashingChecker)
    with pytest.raises(seqopt.InputError, match="checker of pick's certificates failed"):
        seqopt.verify(instance, result, certificate="c.jsonl")


def test_the_best_certificate_stands_at_the_time_limit():
    def endless(instance, goal, run):
        yield from (seqopt.Proof("scan", bound) for bound in (8, 9))
        while True:
            run.checkpoint()

    with on_a_work_clock(1000):
        result = seqopt.solve(register_pick(endless), certificate="c.jsonl", time_limit=1)
    assert (result.status, result.certified.status, head()["bound"]) == ("optimal", "feasible", 8)
    assert "proves less than the result: the search reached its time limit" in result.notes[-1]


def test_the_method_gets_most_of_the_time():
    def waiting(instance, context):
        seconds.append(context.seconds_left)
        context.offer("BA")

    seconds = []
    seqopt.register_solver("lcs", "waiting", waiting)
    with on_a_work_clock(1000):
        result = seqopt.solve(LCS, "waiting", certificate="c.jsonl", time_limit=10)
    assert (round(seconds[0]), result.time_limit, result.certified.status) == (8, 10, "feasible")


def test_ctrl_c_in_the_method_or_in_the_search_leaves_this_runs_certificate():
    def interrupted_method(instance, context):
        context.offer("BA")
        raise KeyboardInterrupt

    def interrupted_search(instance, goal, run):
        yield seqopt.Proof("scan", 8)
        raise KeyboardInterrupt

    seqopt.register_solver("lcs", "mine", interrupted_method)
    for instance, method, bound in [
        (LCS, "mine", 5),
        (register_pick(interrupted_search), "auto", 8),
    ]:
        with pytest.raises(seqopt.Interrupted) as stop:
            seqopt.solve(instance, method, certificate="c.jsonl")
        assert stop.value.result.certified.bound == head()["bound"] == bound


def test_a_solvers_own_option_named_certificate_keeps_working(cli):
    def mine(instance, certificate: Annotated[bool, "Mine."] = False):
        return "BACD" if certificate else "B"

    seqopt.register_solver("lcs", "mine", mine, exact=False)
    assert seqopt.solve(LCS, "mine", certificate=True).objective == 4
    assert seqopt.solve(LCS, certificate=True).method == "mine"
    done = cli(f"solve {PAIR} -m mine --certificate --json")
    assert (done.json["objective"], done.err) == (4, "")
    assert seqopt.solve(LCS, "dp", certificate="c.jsonl").certified.status == "optimal"


def test_verify_does_not_solve_again_if_the_certificate_settles_the_claim(monkeypatch):
    def never(*_):
        raise Stopped

    monkeypatch.setattr(claims, "run_method", never)
    write_head(4)
    report = seqopt.verify(LCS, claim("BACD", "optimal"), certificate="c.jsonl")
    assert (report.valid, report.confirmed, report.certified.status) == (True, True, "optimal")


def test_verify_says_what_is_not_certified():
    write_head(5, kind="counting")
    report = seqopt.verify(LCS, claim("BACD", "optimal"), certificate="c.jsonl")
    assert (report.confirmed_by, report.certified.status) == ("auto", "feasible")
    assert "optimality is NOT certified" in report.message
    write_head(4, "BACD")  # the certificate's solution is optimal, but the result's is not
    report = seqopt.verify(LCS, claim("BA", "feasible"), certificate="c.jsonl")
    assert (report.valid, report.certified.status) == (True, "feasible")


@pytest.mark.parametrize(
    ("bound", "word", "result", "said"),
    [
        (3, None, ("BAC", "optimal"), "proves only the bound 4"),
        (4, "DCBA", ("BACD", "optimal"), "line 1 of the certificate"),
        (4, "BACD", ("BAC", "optimal"), "the certificate has a checked solution of 4"),
        (4, "BACD", (None, "infeasible"), "the certificate has a checked solution of 4"),
        (4, None, ("BAC", "optimal"), "has a checked solution of 4"),
    ],
)
def test_verify_exits_1_on_a_refusal_or_a_contradiction(cli, bound, word, result, said):
    write_head(bound, word)
    claim(*result).save("r.json")
    done = cli(f"verify {PAIR} r.json --certificate c.jsonl")
    assert (done.code, said in done.out) == (1, True), done.out


def test_verify_exits_2_on_an_unreadable_certificate_and_says_how_to_raise_a_limit(cli):
    claim("BACD", "optimal").save("r.json")
    command = f"verify {PAIR} r.json --certificate c.jsonl"
    assert (cli(command).code, "No such file" in cli(command).err) == (2, True)
    Path("c.jsonl").write_text("," * 5_000_001)
    assert (cli(command).code, "SEQOPT_MAX_CERTIFICATE_BYTES" in cli(command).err) == (2, True)
    assert "already an input" in cli(command.replace("c.jsonl", "r.json") + " -o r.json").err


def test_a_results_own_word_certifies_nothing():
    report = seqopt.verify(LCS, seqopt.solve(LCS, certificate="c.jsonl"))
    assert (report.certified, "only a claim" in report.message) == (None, True)
    reduced = seqopt.reduce(LCS, "clique")
    said = {"certified": {"kind": "counting", "status": "optimal", "bound": 4}}
    result = seqopt.Result(**dict(seqopt.solve(reduced)) | said)
    assert seqopt.lift(reduced, result).certified is None


def test_check_shows_a_certified_optimum_apart_from_the_count(cli):
    agreement = seqopt.check(register_pick())
    assert (agreement.certified.status, agreement.independent_proofs) == ("optimal", 1)
    assert "\nCertified: the optimum 7" in str(agreement)
    assert cli(f"check {PAIR} -m dp --json").json["certified"] is None
    done = cli(f"check {PAIR} -m dp --certificate c.jsonl")
    assert ("Certified: the optimum 4" in done.out, head()["bound"]) == (True, 4)
    assert "one proof only" in done.out


def test_a_certificate_that_contradicts_a_method_is_a_disagreement():
    instance = register_pick()
    seqopt.register_solver("pick", "first", lambda instance: instance.numbers[0])
    agreement = seqopt.check(instance, ["first"], certificate="c.jsonl")
    assert not agreement
    assert agreement.contradictions[0].methods == ["first", "the certificate"]
    with pytest.raises(seqopt.InvalidSolutionError, match="contradict each other"):
        seqopt.solve(instance, "first", certificate="c.jsonl")


def test_built_in_certificates_cannot_be_replaced():
    with pytest.raises(seqopt.InputError, match="already has"):
        seqopt.register_certificates("lcs", PickChecker)
    assert CERTIFIERS["lcs"].checker is not PickChecker


def test_a_benchmark_reports_certified_optima(cli):
    group = '[[instances]]\nfamily = "random"\nparameters = { length = [8, 9] }\n'
    Path("s.toml").write_text(f'certify = true\nwarm_up = false\nmethods = ["dp"]\n{group}')
    sentence = "Certified: the optimum of 2 of 2 instances."
    assert sentence in cli("bench s.toml -o out --workers 1").out
    assert sentence in Path("out/report.html").read_text()
    assert [row["certified"] for row in seqopt.load_benchmark("out").rows] == [True, True]

    wrong = json.dumps({"problem": "lcs", "status": "infeasible"})
    with closing(sqlite3.connect("out/results.sqlite")) as sql, sql:
        sql.execute(
            "UPDATE runs SET measurement = json_set(measurement, '$.result', json(?))", [wrong]
        )
    benchmark = seqopt.load_benchmark("out")
    assert "but the certificate has a checked solution" in benchmark.contradictions[0]
    assert {(row["outcome"], row["certified"]) for row in benchmark.rows} == {("refuted", False)}
