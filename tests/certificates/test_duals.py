"""Exact duals: true ones prove the LP's bound, and no altered ones prove a false bound."""

import json
import random
import sys
from contextlib import suppress
from fractions import Fraction
from itertools import product
from pathlib import Path

import cloudpickle
import numpy as np
import pytest

import seqopt
from seqopt.runtime.budget import Budget
from seqopt.solvers.engine.duals import find_duals
from seqopt.solvers.engine.exact_model import ExactModel, find_formulation
from support import DATA, needs_data, seeds, thorough

PAIR = "lcs -s ABACD -s BACAD"
cloudpickle.register_pickle_by_value(sys.modules[__name__])  # workers cannot import this file


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


class Program(seqopt.Instance):
    """Whole x from -1 to 2, with a · x <= b (= for the `equations`); gain (c · x + 5) / unit."""

    problem: str = "program"
    a: list[list[int]]
    b: list[int]
    c: list[int]
    equations: int = 0
    unit: int = 1

    def evaluate(self, solution):
        excess = np.array(self.a) @ solution.value - self.b
        if (excess > 0).any() or excess[: self.equations].any():
            raise seqopt.InvalidSolutionError("a row is broken")
        return Fraction(int(np.dot(self.c, solution.value)) + 5, self.unit)


class Minimising(Program):
    problem: str = "minimising"
    maximize = False


def declared(instance, divisor=1, scale=1, **more):
    """The model, with its rows divided by a number so that they are fractional."""
    model, count = seqopt.Model(), instance.equations
    x = model.integers("x", len(instance.c), -1, 2)
    rows = (np.array(instance.a) @ x - np.array(instance.b)) / divisor
    model.require("equal", rows[:count] == 0)
    model.require("at_most", rows[count:] <= 0)
    objective = (x @ instance.c + 5) * scale / instance.unit
    (model.maximize if instance.maximize else model.minimize)(objective)
    return seqopt.Formulated(model, lambda v: [round(k) for k in v], scale=scale, **more)


def register(kind=Program, **settings):
    name = kind.model_fields["problem"].default
    seqopt.register_problem(kind)
    seqopt.register_formulation(name, "rows", lambda instance: declared(instance, **settings))
    return find_formulation(name, "rows")


def optimum(instance):
    values = []
    for point in product(range(-1, 3), repeat=len(instance.c)):
        with suppress(seqopt.InvalidSolutionError):
            values.append(instance.checked(list(point))[1])
    return (max if instance.maximize else min)(values, default=None)


def accepts(model, bound, lines):
    head = {"format": 1, "problem": model.instance.problem, "kind": "duals", "solution": None}
    lines = [head | {"bound": bound if bound is None else str(bound)}, *lines]
    with suppress(seqopt.SeqoptError):
        return bool(model.check("\n".join(map(json.dumps, lines)).encode()))
    return False


def mutated(rng, denominator, numerators):
    numerators, k = list(numerators), rng.randrange(len(numerators))
    change = rng.randint(-3, 3) * rng.choice([1, denominator])
    numerators[k] = rng.choice([-numerators[k], 0, numerators[k] + change, 10**20])
    denominator = rng.choice([denominator] * 4 + [denominator + 1, -denominator, 0])
    return [denominator, rng.choice([numerators] * 8 + [numerators[1:], [*numerators, 1]])]


@pytest.mark.parametrize("batch", seeds(9))
def test_no_duals_prove_a_false_bound(batch):
    rng, tight, refuted = random.Random(batch), 0, 0
    for _ in range(20):
        kind = rng.choice([Program, Minimising])
        formulation = register(
            kind, divisor=rng.choice([1, 3, 10, np.pi]), scale=rng.choice([1, 6])
        )
        *a, b, c = ([rng.randint(-3, 3) for _ in range(3)] for _ in range(5))
        instance = kind(a=a, b=b, c=c, equations=rng.randint(0, 2), unit=rng.choice([1, 3, 10]))
        model, best = ExactModel(instance, formulation, Budget()), optimum(instance)
        proof = next(find_duals(model, Budget(threads=1)))
        assert accepts(model, proof.bound, proof.lines)
        tight, refuted = tight + (proof.bound == best), refuted + (proof.bound is None)
        if best is None:
            continue
        too_tight = best - Fraction(1 if kind.maximize else -1, 10**20)
        for lines in [proof.lines, *(mutated(rng, *proof.lines) for _ in range(25))]:
            assert not accepts(model, too_tight, lines)
            assert not accepts(model, None, lines)
    assert tight > refuted > 0


@pytest.mark.parametrize("backend", ["highs", "cpsat"])
def test_duals_are_written_and_verified_but_never_called_certified(cli, backend):
    done = cli(f"solve {PAIR} -m flow@{backend} --certificate d.jsonl -o r.json")
    checked = cli(f"verify {PAIR} r.json --certificate d.jsonl -o v.json")
    for said in (done.out, checked.out):
        assert "the flow model has the bound 4; that rests on the formulation" in said
        assert "certifi" not in said
    result, report = (json.loads(Path(name).read_text()) for name in ("r.json", "v.json"))
    assert result["exact_duals"] == report["exact_duals"] == {"formulation": "flow", "bound": 4}
    assert "certified" not in result | report
    assert (report["confirmed_by"], report["independent"]) == ("exact duals of flow", False)


def test_verify_rebuilds_the_model_from_the_instance(cli):
    cli(f"solve {PAIR} -m flow@highs --certificate d.jsonl -o r.json")
    text = Path("d.jsonl").read_text()
    other = cli("verify lcs -s ABACD -s BACADA r.json --certificate d.jsonl")
    Path("d.jsonl").write_text(text.replace('"flow"', '"staircase"'))
    assert cli(f"verify {PAIR} r.json --certificate d.jsonl").code == other.code == 1
    Path("d.jsonl").write_text(text.replace('"flow"', '"mine"'))
    assert "load its plugin" in cli(f"verify {PAIR} r.json --certificate d.jsonl").err


def test_a_weak_relaxation_gives_way_to_the_problems_own_certificate():
    instance = seqopt.LCS(["ABCDEA", "EDCBAA"])
    result = seqopt.solve(instance, "match-pair@highs", certificate="c.jsonl", threads=1)
    assert (result.certified.status, result.exact_duals) == ("optimal", None)
    assert "the LP relaxation of match-pair proves only" in result.notes[-1]


@pytest.mark.parametrize(
    ("a", "b", "status", "bound", "note"),
    [
        ([[2, 2]], [3], "optimal", 8, ""),  # by rounding 9.5 to a multiple of 3, plus 5
        ([[1, 1]], [-3], "infeasible", None, ""),
        ([[0, 0]], [-1], "infeasible", None, ""),
        ([[2, 0], [0, 2]], [1, 1], "optimal", 8, "the duals prove less than the result"),
    ],
)
def test_a_users_problem_gets_the_best_dual_bound(a, b, status, bound, note):
    register()
    instance = Program(a=a, b=b, c=[3, 3])
    result = seqopt.solve(instance, certificate="d.jsonl", threads=1)
    assert (result.status, result.exact_duals.bound, result.certified) == (status, bound, None)
    assert note in result.notes[-1]
    report = seqopt.verify(instance, result, certificate="d.jsonl", threads=1)
    assert report.valid
    assert (report.confirmed_by == "exact duals of rows") == (not note)


def test_a_restricted_model_has_no_duals():
    register(complete=False)
    instance = Program(a=[[1, 1]], b=[1], c=[1, 1])
    result = seqopt.solve(instance, "rows@highs", certificate="d.jsonl", threads=1)
    assert (result.exact_duals, Path("d.jsonl").exists()) == (None, False)
    assert "no exact duals: for rows, the model may leave out" in " ".join(result.notes)


@thorough
@needs_data
def test_two_orchids(cli):
    orchids = ("lcs", DATA / "fasta" / "ls_orchid.fasta", "--records", "1,2")
    cli("solve -m flow@highs --certificate d.jsonl -o r.json", *orchids)
    report = cli("verify --certificate d.jsonl --json", *orchids, "r.json").json
    assert report["exact_duals"] == {"formulation": "flow", "bound": 615}
