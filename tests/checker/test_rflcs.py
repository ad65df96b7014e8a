"""Certificates for `rflcs`."""

import json
import random

import pytest

import seqopt
from certifying import certified, claiming, proved_by
from seqopt import RFLCS
from seqopt.checker.check import read_problem
from seqopt.checker.problems import PROBLEMS
from seqopt.checker.values import Unreadable
from seqopt.instances.core.loading import read_instance
from seqopt.solvers.certificates import rflcs as finder
from seqopt.solvers.engine.certifiers import check_certificate
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import Run
from small_instances.rflcs import altered, instances
from support import DATA, needs_data, seeds

# The optimum is 1, and no prices prove less than 2. With all prices 0 and the target 2, the graph
# is 0 → 1 → 2 through A and 0 → 3 → 4 through B.
CROSSED = RFLCS(["AABB", "BBAA"])
STATES = [[1, [], [0], [0]], [3, [], [1], [0]], [0, [], [], [1, 1]]]
CLOSED_SET = [1, [0, 0], 2, *STATES]


def optimum(instance):
    return seqopt.solve(instance, "brute-force").objective


def check(lines, bound=1, solution=None, kind="closed-set", instance=CROSSED):
    head = {"format": 1, "problem": "rflcs", "kind": kind, "bound": bound, "solution": solution}
    return check_certificate(instance, "\n".join(map(json.dumps, [head, *lines])).encode())


def uniform(seed):
    return seqopt.generate("rflcs-uniform", length=200, symbols=70, seed=seed)


def test_the_optimum_is_certified_and_nothing_better():
    kinds = set()
    for seed in seeds(300):
        rng = random.Random(seed)
        instance = instances(rng)
        result, lines = certified(instance)
        assert result.certified.status == "optimal", seed
        assert proved_by(instance, lines).bound == optimum(instance), seed
        assert proved_by(instance, claiming(lines, result.bound - 1)) is None, seed
        other = altered(instance, rng)
        assert proved_by(other, claiming(lines, optimum(other) - 1)) is None, seed
        kinds.add(lines[0]["kind"])
    assert kinds == {"counting", "recompute", "prices", "closed-set"}


def test_no_lines_that_fit_the_graph_prove_a_false_bound():
    """Any prices, sets and earlier states make a valid argument, so its bound must be true."""
    for seed in seeds(600):
        rng = random.Random(seed)
        instance = instances(rng)
        best, size, unit = optimum(instance), instance.trivial_bound, rng.choice([1, 2, 6])
        lines = [unit, [rng.randint(0, unit) for _ in range(size)], best]
        certificate = finder._as_certificate(lines, Run(instance, Options()))
        heads = finder.Graph(finder.Prices(*instance.strings, certificate), best, certificate).heads
        for tail in reversed(range(len(heads))):
            for _ in range(2):
                free, used = (rng.sample(range(size), rng.randint(0, size)) for _ in range(2))
                lines.append([tail, free, used, [rng.randint(0, 2) for _ in heads[tail]]])
        assert check(lines, bound=10**6, instance=instance).status == "unknown"
        with pytest.raises(seqopt.InvalidSolutionError, match="proves only"):
            check(lines, bound=best - 1, instance=instance)


def test_more_symbols_than_a_word_has_bits():
    results = [certified(uniform(seed), "dp")[0] for seed in seeds(12)]
    assert {result.certified.status for result in results} == {"optimal"}
    assert "closed-set" in {result.certified.kind for result in results}


def test_a_goal_that_is_no_bound_ends_with_a_solution_that_shows_it():
    for instance in [CROSSED, *map(uniform, seeds(6))]:
        best, run = seqopt.solve(instance, "dp").objective, Run(instance, Options())
        assert min(proof.bound for proof in finder.find(instance, best - 1, run)) == best
        assert run.objective == best


def test_the_search_goes_past_the_methods_bound_and_solution():
    seqopt.register_solver("rflcs", "nothing", lambda instance: "", exact=False)
    for instance in [CROSSED, *map(uniform, seeds(3))]:
        result, lines = certified(instance, "nothing")
        proved = proved_by(instance, lines)
        assert (proved.status, proved.bound) == ("optimal", seqopt.solve(instance, "dp").objective)
        assert result.status == result.certified.status == "optimal"


def test_a_closed_set_written_by_hand():
    assert check(CLOSED_SET, solution={"subsequence": "B"}).status == "optimal"
    assert check(CLOSED_SET, bound=2).status == "unknown"


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ([0, [0, 0], 2], "0 is not between 1"),
        ([1, [0], 2], "a list of 2 items"),
        ([1, [0, -1], 2], "-1 is not between 0 and 1"),
        ([1, [0, 2], 2], "2 is not between 0 and 1"),
        ([1, [0, 0]], "expected a whole number"),
        ([1, [0, 0], 3], "proves only the bound 2"),
        (CLOSED_SET[:-1], "proves only the bound 2"),
        ([*CLOSED_SET[:-1], [0, [], [], [1, 0]]], "proves only the bound 2"),
        ([*CLOSED_SET[:-1], [0, [], [0, 1], [1, 1]]], "proves only the bound 2"),
        ([*CLOSED_SET[:3], *STATES[::-1]], "1 is not between 0 and 0"),
        ([*CLOSED_SET, [0, [], [], [1]]], "a list of 2 items"),
        ([*CLOSED_SET, [0, [], [], [1, -1]]], "-1 is not between 0 and 1"),
        ([*CLOSED_SET, [0, [2], [], [1, 1]]], "2 is not between 0 and 1"),
        ([*CLOSED_SET, [0, [], [True], [1, 1]]], "expected a whole number"),
        ([*CLOSED_SET, [5, [], [], []]], "5 is not between 0 and 4"),
        ([*CLOSED_SET, [0, [], []]], "a list of 4 items"),
    ],
)
def test_a_faulty_closed_set_is_refused(lines, cause):
    with pytest.raises(seqopt.SeqoptError, match=cause):
        check(lines)


@pytest.mark.parametrize(("word", "cause"), [("AA", "used twice"), ("AB", "not in sequence 2")])
def test_a_faulty_solution_is_refused(word, cause):
    with pytest.raises(seqopt.InvalidSolutionError, match=cause):
        check([], bound=2, solution={"subsequence": word}, kind="counting")


def test_three_sequences_are_no_instance():
    with pytest.raises(Unreadable, match="two sequences"):
        read_problem({"problem": "rflcs", "strings": ["A", "A", "A"]}, PROBLEMS)


def test_too_many_matches_are_refused_before_they_are_listed():
    with pytest.raises(seqopt.InputError, match="too many steps"):
        check([1, [0]], kind="prices", instance=RFLCS(["A" * 10_000] * 2))


@pytest.mark.parametrize(
    ("limit", "most", "cause"),
    [
        ("seqopt.solvers.certificates.rflcs.MOST_MATCHES", 7, "matches, past the limit"),
        ("seqopt.solvers.certificates.rflcs.MOST_WORDS", 1, "the search's memory"),
        ("seqopt.solvers.certificates.rflcs.BYTES_PER_STATE", 10**8, "more states than fit"),
        ("seqopt.checker.reading.MOST_STEPS", 5000, "more steps than the checker allows"),
    ],
)
def test_past_a_limit_a_weaker_bound_is_certified(monkeypatch, limit, most, cause):
    monkeypatch.setattr(limit, most)
    result, lines = certified(CROSSED)
    assert (result.status, result.objective) == ("optimal", 1)
    assert (result.certified.status, lines[0]["bound"]) == ("feasible", 2)
    assert cause in result.notes[-1]


@needs_data
def test_a_published_optimum_three_below_the_bound_of_the_prices():
    result, _ = certified(read_instance("rflcs", DATA / "rflcs" / "256_n-div-4.0"))
    assert (result.certified.kind, result.certified.bound) == ("closed-set", 41)
    assert result.certified.status == "optimal"
