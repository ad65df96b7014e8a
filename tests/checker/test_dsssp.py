"""Certificates of summary trees."""

import json
import math
import random
from fractions import Fraction
from itertools import product

import pytest

import seqopt
from certifying import certified, claiming, proved_by
from seqopt import DSSSP, EditCosts
from seqopt.checker.check import check, read_problem
from seqopt.checker.problems import PROBLEMS
from seqopt.checker.reading import Certificate, parse
from seqopt.checker.values import Refused, Unreadable
from seqopt.instances.problems.dsssp.tree import SummaryTree
from seqopt.solvers.certificates import dsssp as finder
from small_instances.dsssp import altered, edit_costs, instances
from support import DATA, seeds

LETTERS = DATA / "petitions" / "letters_15_1.txt"
FIELDS = {"problem": "dsssp", "sequences": [["a", "b"], ["a"]], "node_cost": 1}
TREE = {"parent": [-1, 0], "label": ["a", "b"], "end": [1, 0]}


def as_data(lines):
    return "".join(json.dumps(line) + "\n" for line in lines).encode()


def read(instance):
    return read_problem(parse(instance.model_dump_json().encode()), PROBLEMS)


def bound_by(kind, instance, lines):
    return read(instance).arguments()[kind](None, Certificate(as_data(lines)))


def checked(fields, solution=None, kind="counting", lines=()):
    head = {"format": 1, "problem": "dsssp", "kind": kind, "bound": 0, "solution": solution}
    problem = read_problem({**FIELDS, **fields}, PROBLEMS)
    return check("dsssp", problem, Certificate(as_data([head, *lines])))


def noisy_copies(rng):
    """Too large for brute force, but with forks, skips and medians that are no names."""
    names = ["".join(rng.choices("abc", k=rng.randint(1, 3))) for _ in range(4)]
    sequences = [
        [rng.choice([name, name[::-1], name[1:] + "a"]) for name in names if rng.random() < 0.7]
        for _ in range(rng.choice([2, 3, 3, 4]))
    ]
    labels, node_cost = rng.choice(["any", "any", "input"]), rng.choice([1, Fraction(5, 2), 6])
    return DSSSP(sequences, node_cost=node_cost, labels=labels, costs=edit_costs(rng))


def letters(count, **options):
    if not LETTERS.exists():
        pytest.skip("the public data is absent")
    rows = LETTERS.read_text().splitlines()[1:4]
    return DSSSP([row.split()[:count] for row in rows], node_cost=10, **options)


@pytest.mark.parametrize(("make", "method"), [(instances, "brute-force"), (noisy_copies, "dp")])
@pytest.mark.parametrize("seed", seeds(90))
def test_the_optimum_is_certified_and_nothing_beyond_it(make, method, seed):
    rng = random.Random(seed)
    instance = make(rng)
    result, lines = certified(instance, method)
    proved = proved_by(instance, lines)
    assert (proved.status, proved.bound) == ("optimal", result.objective)
    assert not proved_by(instance, claiming(lines, str(proved.bound + Fraction(1, 100))))
    other = altered(instance, rng)
    if proved_by(other, claiming(lines, lines[0]["bound"])):
        assert proved.bound <= seqopt.solve(other, method).objective


@pytest.mark.parametrize("seed", seeds(90))
def test_no_choice_of_lines_gives_a_bound_above_the_optimum(seed):
    rng = random.Random(seed)
    instance = noisy_copies(rng) if seed % 3 == 0 else instances(rng)
    optimum, rows = seqopt.solve(instance, "dp").objective, instance.sequences
    choices = product(*([None, "", *names] for names in rows))
    columns = [[word for word in column if word is not None] for column in choices]
    assert bound_by("recompute", instance, columns) == optimum
    assert bound_by("recompute", instance, []) <= optimum
    assert bound_by("counting", instance, []) == instance.trivial_bound


@pytest.mark.parametrize("seed", seeds(30))
def test_the_error_of_a_random_tree_is_the_one_that_seqopt_computes(seed):
    rng = random.Random(seed)
    instance = noisy_copies(rng)
    for _ in range(30):
        tree = {
            "parent": [v - 1 if rng.random() < 0.95 else rng.randrange(-1, 8) for v in range(8)],
            "label": rng.choices([*instance.names, *instance.names, "zab"], k=8),
            "end": [rng.randrange(2, 8) for _ in instance.sequences],
        }
        try:
            error = instance.evaluate(SummaryTree(**tree))
        except seqopt.InvalidSolutionError:
            with pytest.raises(Refused):
                read(instance).value(tree, Certificate(b""))
        else:
            assert read(instance).value(tree, Certificate(b"")) == error


def test_a_median_may_use_a_letter_that_the_instance_never_names():
    dear = [(old, new, 9) for old, new in ["ab", "ba"]]
    costs = EditCosts(insert=9, delete=9, special=dear)
    assert bound_by("recompute", DSSSP(["a", "b"], node_cost=5, costs=costs), []) == 5 + 2


def test_a_median_is_listed_where_the_pair_bound_is_too_low():
    instance = DSSSP(["aa", "bb", "cc"], node_cost=9)
    result, lines = certified(instance)
    assert (result.certified.bound, lines[1:]) == (9 + 4, [["aa", "bb", "cc"]])
    assert not proved_by(instance, lines[:1])
    assert proved_by(instance, claiming(lines[:1], 9 + 3))


def test_medians_past_the_checkers_limits_leave_the_pair_bound():
    instance = DSSSP([letter * 170 for letter in "abc"], node_cost=1000)
    result, _ = certified(instance, "dp")
    assert (result.objective, result.certified.bound) == (1000 + 340, 1000 + 255)
    assert "larger medians" in result.notes[-1]


def test_a_table_past_the_checkers_limits_leaves_counting(monkeypatch):
    monkeypatch.setattr(finder, "BOUND_STEPS", 0)
    result, _ = certified(DSSSP(["ab cd", "ab xy"], node_cost=2), "dp")
    assert (result.status, result.certified.kind, result.certified.bound) == (
        "optimal",
        "counting",
        4,
    )
    assert "too large" in result.notes[-1]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"sequences": []}, "no sequence"),
        ({"sequences": [[""]]}, "empty name"),
        ({"sequences": [[1]]}, "must be strings"),
        ({"sequences": ["a b"]}, "expected a list"),
        ({"labels": "all"}, "labels must be"),
        ({"node_cost": -1}, "negative"),
        ({"node_cost": "inf"}, "expected a number"),
        ({"node_cost": None}, "expected a number"),
        ({"costs": []}, "expected an object"),
        ({"costs": {"substitution": 5}}, "'substitution' is unknown"),
        ({"costs": {"special": [["ab", "c", 1]]}}, "single characters"),
        ({"costs": {"special": [["a", "a", 1]]}}, "must cost 0"),
        ({"costs": {"special": [["a", "b", 1], ["a", "b", 2]]}}, "two costs"),
        ({"costs": {"insert": f"1/{2**90}", "delete": f"1/{3**50}"}}, "is not between"),
    ],
)
def test_a_faulty_instance_is_not_read(fields, cause):
    with pytest.raises(Unreadable, match=cause):
        checked(fields)


@pytest.mark.parametrize(
    ("fields", "change", "cause"),
    [
        ({"labels": "input"}, {"label": ["a", "c"]}, "no input name"),
        ({}, {"label": ["a", 2]}, "must be strings"),
        ({}, {"parent": [-1, 0, 2], "label": ["a", "b", ""]}, "cycle"),
        ({}, {"parent": [-1, -2]}, "is not between"),
        ({}, {"end": [1]}, "list of 2 items"),
        ({}, {"end": [0, 0]}, "more names than"),
        ({"costs": {"insert": "inf"}}, {"label": ["a", "bb"]}, "infinite cost"),
    ],
)
def test_a_faulty_tree_is_refused(fields, change, cause):
    assert checked(fields, TREE).objective == 2
    with pytest.raises(Refused, match=cause):
        checked(fields, {**TREE, **change})


@pytest.mark.parametrize(
    ("sequences", "kind", "lines"),
    [
        ([["a"]] * 1000, "recompute", []),
        ([["a"] * 1000] * 3, "recompute", []),
        ([["a"]] * 20, "recompute", []),
        ([["a" * 100_000], ["b" * 100_000]], "recompute", []),
    ],
)
def test_too_much_work_is_refused_before_it_starts(sequences, kind, lines):
    with pytest.raises(Unreadable, match="too many steps"):
        checked({"sequences": sequences}, None, kind, lines)


def test_a_label_of_millions_of_letters_is_refused_before_it_fills_the_memory():
    with pytest.raises(Unreadable, match="too many steps"):
        checked({}, {**TREE, "label": ["a", "b" * 10**7]})


def test_costs_may_be_infinite_or_fractions_in_the_file():
    costs = EditCosts(substitute=math.inf, insert=Fraction(1, 3), delete=0.25)
    result, lines = certified(DSSSP(["ab", "ac"], node_cost=2, costs=costs, labels="input"))
    assert (result.certified.status, lines[0]["bound"]) == ("optimal", "31/12")


@pytest.mark.parametrize(("count", "labels", "optimum"), [(20, "input", 496), (8, "any", 205)])
def test_three_letters(count, labels, optimum):
    result, _ = certified(letters(count, labels=labels))
    assert (result.certified.status, result.certified.bound) == ("optimal", optimum)
