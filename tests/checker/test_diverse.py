"""Certificates for `diverse-lcs` and `diverse-set`."""

import json
import random
from itertools import product

import pytest

import seqopt
from certifying import certified, claiming, proved_by
from seqopt import DiverseLCS, DiverseSet
from seqopt.checker.check import check, read_problem
from seqopt.checker.problems import PROBLEMS
from seqopt.checker.reading import Certificate
from seqopt.checker.values import Refused, Unreadable
from seqopt.exact.diverse.brute_force import most_diverse, spelled_by
from seqopt.exact.lcs.brute_force import longest_common
from seqopt.runtime.budget import Budget
from seqopt.solvers.certificates import diverse as finder
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import Run
from small_instances.diverse import altered, instances
from support import DATA, needs_data, seeds, thorough

PAPER = ["ABABCDDEE", "ABCBAEEDD"]  # six LCSs of length 5
THREE = DiverseLCS(PAPER, k=3)  # the optimum is 1, and prices prove only 2


def candidates(instance):
    if isinstance(instance, DiverseLCS):
        return list(longest_common(instance.strings, Budget()))
    words = instance.strings if instance.edges is None else spelled_by(instance.edges)
    return list(dict.fromkeys(map(tuple, words)))


def optimum(instance):
    """By brute force, whatever the threshold. None if there are too few candidates."""
    best = most_diverse(candidates(instance), instance.k, instance.measure, Budget())
    return best and best[0]


def lines_of(instance, kind, bound, *lines, strings=None):
    solution = None if strings is None else {"strings": strings}
    head = {"format": 1, "problem": instance.problem, "kind": kind, "bound": bound}
    return [{**head, "solution": solution}, *lines]


def is_sound(instance, lines):
    proved, best = proved_by(instance, lines), optimum(instance)
    return proved is None or best is None or (proved.bound is not None and proved.bound >= best)


@pytest.mark.parametrize("seed", seeds(12))
def test_the_true_answer_is_certified_and_nothing_better(seed):
    rng = random.Random(seed)
    for instance in (instances(rng) for _ in range(40)):
        _, lines = certified(instance, "brute-force")
        proved, best = proved_by(instance, lines), optimum(instance)
        if best is None or best < (instance.threshold or 0):
            assert proved.status == "infeasible"
        elif instance.threshold is None:
            assert (proved.status, proved.bound) == ("optimal", best)
        if best is not None:
            assert proved_by(instance, claiming(lines, best - 1)) is None
            assert proved_by(instance, claiming(lines, None)) is None
        assert is_sound(altered(instance, rng), claiming(lines, lines[0]["bound"]))


@pytest.mark.parametrize("seed", seeds(6))
def test_each_search_proves_the_optimum_and_fails_below_it(seed):
    rng = random.Random(seed)
    for instance in (instances(rng).replace(threshold=None) for _ in range(40)):
        if instance.k == 1 or (best := optimum(instance)) is None:
            continue
        search = finder.Search.start(instance, Run(instance, Options()))
        for find, bound in product([search.by_closed_set, search.by_recomputing], [best, best - 1]):
            proof = find(bound, search.most_steps)
            proved = proved_by(instance, lines_of(instance, proof.kind, bound, *proof.lines))
            assert (proved is not None) == (bound == best)
        for size in range(2, instance.k + 1):
            assert is_sound(instance, lines_of(instance, "prices", best - 1, search.length, size))


@pytest.mark.parametrize("seed", seeds(6))
def test_the_checker_takes_exactly_the_candidates_for_solutions(seed):
    rng = random.Random(seed)
    for instance in (instances(rng).replace(k=1, threshold=None) for _ in range(40)):
        words = candidates(instance)
        others = [*candidates(altered(instance, rng)), *(word[1:] for word in words), ()]
        for word in {*words, *others}:
            lines = lines_of(instance, "counting", 0, strings=[list(word)])
            assert (proved_by(instance, lines) is not None) == (word in words)


def test_distinctness_can_be_what_binds():
    instance = DiverseSet(["AAAA", "AAAB", "AABB", "BBBB"], k=4, measure="sum")
    assert proved_by(instance, lines_of(instance, "prices", 16, 4, 4))  # two copies of each end
    assert not proved_by(instance, lines_of(instance, "prices", 15, 4, 4))
    assert proved_by(instance, certified(instance)[1]).bound == 13


def test_a_graph_is_not_made_deterministic():
    """It spells the strings of 48 symbols with two a's 24 apart."""
    edges = []
    for first, i in product(range(24), range(48)):
        letters = "a" if i in (first, first + 24) else "ab"
        edges += [(f"{first}.{i}", f"{first}.{i + 1}", letter) for letter in letters]
    instance = DiverseSet(edges=edges)
    lines = lines_of(instance, "prices", 48, 48, 2, strings=["ab" * 24, "ba" * 24])
    assert proved_by(instance, lines).status == "optimal"


@pytest.mark.parametrize("measure", ["min", "sum"])
@pytest.mark.parametrize(
    ("family", "options", "to"),
    [("3dm-no", {"n": 8}, "diverse-set"), ("clique-no", {"n": 6, "k": 3}, "diverse-lcs")],
)
def test_a_reduced_no_is_certified(family, options, to, measure):
    instance = seqopt.reduce(seqopt.generate(family, seed=1, **options), to, measure=measure)
    assert proved_by(instance, certified(instance, "branch-and-bound")[1]).status == "infeasible"


def test_a_goal_out_of_reach_leaves_a_weaker_bound_and_a_note(monkeypatch):
    monkeypatch.setattr(finder, "SHARES_OF_STEPS", (500_000,))
    result, lines = certified(THREE, "brute-force")
    assert result.bound < proved_by(THREE, lines).bound < THREE.trivial_bound
    assert "more steps than the checker allows" in result.notes[-1]


def test_a_closed_set_that_is_too_large_gives_way_to_another_argument(monkeypatch):
    instance = DiverseLCS(PAPER, k=5)
    assert certified(instance, "brute-force")[1][0]["kind"] == "closed-set"
    monkeypatch.setenv("SEQOPT_MAX_CERTIFICATE_BYTES", "140")
    assert certified(instance, "brute-force")[0].certified.kind == "recompute"


START = [0, 0, 0, 0, 2, 2, 2]
WIDE = DiverseLCS(PAPER, k=2000)


@pytest.mark.parametrize(
    ("instance", "kind", "bound", "lines", "strings", "cause"),
    [
        (THREE, "counting", 9, [], ["ABADD", "ABAEE"], "list of 3 items"),
        (THREE, "counting", 9, [], ["ABADD", "ABAEE", list("ABADD")], "not all distinct"),
        (THREE, "counting", 9, [], ["ABADD", "ABAEE", "ABCDE"], "not a candidate"),
        (THREE, "counting", 9, [], ["ABDD", "ABEE", "ACDD"], "not a candidate"),
        (THREE, "counting", 9, [], ["ABADD", "ABAEE", "ABCD"], "not a candidate"),
        (THREE, "counting", 8, [], None, "only the bound 9"),
        (THREE, "prices", 2, [4, 3], None, "do not have the length 4"),
        (THREE, "prices", 2, [6, 3], None, "do not have the length 6"),
        (THREE, "prices", 2, [5, 4], None, "not between 2 and 3"),
        (THREE, "prices", 1, [5, 3], None, "only the bound 2"),
        (WIDE, "prices", 1, [5, 2000], None, "too large"),
        (WIDE, "closed-set", 1, [5], None, "too large"),
        (THREE, "closed-set", 1, [5, [7, *START]], None, "value is too high"),
        (THREE, "closed-set", 1, [5, [5, *START]], None, "may gain more"),
        (THREE, "recompute", None, [5], None, "there are 6 candidates"),
        (THREE, "recompute", 0, [5], None, "a choice is better"),
    ],
)
def test_a_faulty_certificate_is_refused(instance, kind, bound, lines, strings, cause):
    problem = read_problem(json.loads(instance.model_dump_json()), PROBLEMS)
    text = "\n".join(map(json.dumps, lines_of(instance, kind, bound, *lines, strings=strings)))
    with pytest.raises(Refused, match=cause):
        check(instance.problem, problem, Certificate(text.encode()))


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"strings": ["A"], "k": 0}, "not between"),
        ({"strings": ["A"], "threshold": -1}, "not between"),
        ({"strings": ["A"], "measure": ["sum"]}, "min or sum"),
        ({}, "either strings or edges"),
        ({"strings": [], "edges": []}, "either strings or edges"),
        ({"strings": ["A", ""]}, "differ in length"),
        ({"edges": [[0, 1]]}, "list of 3 items"),
        ({"edges": [[0, 1, "A"], [1, 2, "A"], [0, 2, "B"]]}, "not layered"),
        ({"edges": [[0, 1, "A"], [1, 2, "A"], [0, 3, "B"]]}, "not layered"),
        ({"edges": [[0, 1, "A"], [1, 1, "A"]]}, "not layered"),
        ({"edges": [[0, 1, "A"], [2, 2, "A"]]}, "has a cycle"),
    ],
)
def test_an_instance_that_seqopt_refuses_is_unreadable(fields, cause):
    with pytest.raises(seqopt.SeqoptError):
        DiverseSet(**fields)
    with pytest.raises(Unreadable, match=cause):
        read_problem({"problem": "diverse-set", **fields}, PROBLEMS)


def test_there_must_be_a_character_for_each_symbol():
    with pytest.raises(Unreadable, match="too many different symbols"):
        read_problem({"problem": "diverse-lcs", "strings": [list(range(10**6))] * 2}, PROBLEMS)


def test_a_table_is_paid_for_before_it_is_built():
    instance = DiverseSet([[n] for n in range(100)], k=50)
    problem = read_problem(json.loads(instance.model_dump_json()), PROBLEMS)
    with pytest.raises(Unreadable, match="too many steps"):
        problem.by_prices(1, Certificate(b"1\n50"))


MITOCHONDRIA = ["MT-human.fa", "MT-orang.fa"]


@needs_data
@pytest.mark.parametrize(
    ("files", "records", "k", "measure", "kind", "best"),
    [
        (["globins45.fa"], "1,45", 3, "sum", "prices", 57),
        (["globins45.fa"], "1,45", 4, "min", "closed-set", 17),
        (["ls_orchid.fasta"], "1,2,3", 3, "min", "prices", 46),
        pytest.param(MITOCHONDRIA, None, 3, "sum", "prices", 1217, marks=thorough),
        pytest.param(MITOCHONDRIA, None, 3, "min", "prices", 405, marks=thorough),
    ],
)
def test_real_optima_are_certified(files, records, k, measure, kind, best):
    strings = seqopt.read_sequences(*(DATA / "fasta" / file for file in files), records=records)
    instance = DiverseLCS(strings, k=k, measure=measure)
    _, lines = certified(instance)
    assert proved_by(instance, lines)[1:] == ("optimal", best, best, kind)
    assert proved_by(instance, claiming(lines, best - 1)) is None
