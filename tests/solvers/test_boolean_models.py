"""The Boolean form of a model, and its clauses, have the model's solutions and no others."""

import itertools
import random

import numpy as np
import pytest
from pysat.solvers import Solver

import seqopt
from seqopt import Model
from seqopt.formulations.core.pseudo_boolean import PseudoBoolean
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.core.problem import PROBLEMS
from seqopt.instances.values.stream import Stream
from seqopt.solvers.backends import clauses
from seqopt.solvers.backends.table import BACKENDS
from support import COMMERCIAL, seeds


def random_form(rng):
    model = Model()
    x = model.integers("x", 3, [rng.randint(-2, 0) for _ in range(3)], [2, rng.randint(0, 4), 1])
    y = model.binaries("y", rng.choice([2, 5]))
    for _ in range(rng.randint(0, 2)):
        total = x @ [rng.randint(-3, 3) for _ in x] + y @ [rng.choice([1, 1, 2]) for _ in y]
        rhs = rng.randint(-2, 6)
        model.require("row", rng.choice([total <= rhs, total >= rhs, total == rhs]))
    model.require("count", y.sum() <= rng.randint(1, 3))
    match rng.randrange(5):
        case 0:
            model.all_different(x)
        case 1:
            model.element(x[0], [rng.randint(-1, 3) for _ in range(2)], x[1])
        case 2:
            moves = [(s, c, rng.randrange(2)) for s in (0, 1) for c in (0, 1) if rng.random() < 0.8]
            model.automaton(x, moves, [rng.randrange(2)])
    return StandardForm(model)


@pytest.mark.parametrize("cells", [0, 20_000], ids=["networks", "counters"])
def test_the_clauses_have_exactly_the_models_solutions(cells, monkeypatch):
    monkeypatch.setattr(clauses, "MOST_COUNTER_CELLS", cells)
    monkeypatch.setattr(clauses, "_encoding", clauses._encoding.__wrapped__)
    for seed in seeds(25):
        form = random_form(random.Random(seed))
        ranges = [range(int(a), int(b) + 1) for a, b in zip(form.lower, form.upper, strict=True)]
        points = (p for p in itertools.product(*ranges))
        expected = {p for p in points if form.feasible_point(np.array(p, float)) is not None}
        model, found = PseudoBoolean(form), set()
        with Solver() as solver:
            solver.append_formula(clauses.Clauses(model.count, model.constraints).hard)
            while solver.solve():
                truth = np.isin(np.arange(1, model.count + 1), solver.get_model())
                found.add(tuple(model.point(truth)))
                solver.add_clause([-v if true else v for v, true in enumerate(truth.tolist(), 1)])
        assert found == expected, seed


@pytest.mark.parametrize("backend", ["scip", "maxsat", *COMMERCIAL])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_extra_back_ends_agree_on_every_formulation(problem, backend):
    stream = Stream(11)
    names = [m["name"] for m in seqopt.methods(problem) if m["backend"] == backend]
    for _ in range(4):
        agreement = seqopt.check(
            PROBLEMS[problem].instance_type.random(stream, 5), ["auto", *names], time_limit=200
        )
        assert agreement, agreement
        assert {row.status for row in agreement.rows} <= {
            "optimal",
            "infeasible",
            "feasible",
            "skipped",
        }
        assert len(agreement.results) > 1


def test_the_extra_back_ends_run_only_on_request_and_a_missing_one_names_its_extra():
    from dataclasses import replace

    pair = seqopt.LCS(["AB", "BA"])
    assert len(seqopt.check(pair, ["match-pair"]).rows) == 4
    BACKENDS.add("scip", replace(BACKENDS["scip"], packages=("no_such_scip",)))
    with pytest.raises(seqopt.MissingBackendError, match=r'pip install "seqopt\[scip\]"'):
        seqopt.solve(pair, "match-pair@scip")
