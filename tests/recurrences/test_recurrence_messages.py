"""What a user is told about a mistake in a recurrence, on the command line."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
import walks

import seqopt
from support import thorough

PLUGIN = """\
import functools, numba, numpy as np, scipy.special, seqopt
def move(data, state, choice, after):
    (a, b), i, j = data, state[0], state[1]
    {line}
    if i == len(a) or j == len(b) or (choice == 2 and a[i] != b[j]):
        return seqopt.NO_MOVE
    after[0], after[1] = i + (choice != 1), j + (choice != 0)
    return choice == 2
def helper(x):
    {helper}
def build(instance):
    a, b = (np.array([ord(c) for c in s], int) for s in instance.strings[:2])
    def decode(choices):
        {decode}
        return "".join(chr(x) for x, c in zip(a, [c for c in choices if c != 1]) if c == 2)
    usual = dict(start=[0, 0], choices=3, move=move, data=(a, b), decode=decode)
    return seqopt.Recurrence(**usual | dict({changes}))
TABLE, COMPILED = dict(), numba.njit(helper)
seqopt.register_recurrence("lcs", "mine", build)
"""


@pytest.fixture
def solve_with(cli):
    def solve(method="mine@search", **edits):
        usual = {"line": "pass", "helper": "return x", "decode": "pass", "changes": ""}
        Path("mine.py").write_text(PLUGIN.format(**usual | edits))
        return cli(f"solve lcs -s ABCAB -s BACB -m {method} --plugin mine.py --json")

    return solve


def assert_says(outcome, code, *phrases):
    assert (outcome.code, outcome.out) == (code, "")
    assert "Traceback" not in outcome.err
    for phrase in phrases:
        assert phrase in " ".join(outcome.err.split())


@pytest.mark.parametrize(
    ("edits", "line", "cause"),
    [
        ({"line": "i = nothing"}, 4, "'nothing' is not defined"),
        ({"line": "i = TABLE[i]"}, 4, "'TABLE'"),
        ({"line": "print(f'{i:3d}')"}, 4, "f-strings"),
        ({"line": "'{}'.format(i)"}, 4, "'format'"),
        ({"line": "i = scipy.special.comb(i, 2)"}, 4, "'comb'"),
        ({"line": "state[0] = 1"}, 4, "may only read"),
        ({"line": "a[0] = 1"}, 4, "may only read"),
        ({"line": "if i: return i / 2"}, 2, "returns a float"),
        ({"line": "if i: return"}, 2, "returns None"),
        ({"line": "helper(i)", "helper": "return nothing"}, 10, "'nothing' is not defined"),
        ({"line": "COMPILED(i)", "helper": "return x.size_of"}, 10, "'size_of'"),
        ({"changes": "move=helper"}, 9, "is called with 4 arguments"),
        ({"line": "j += 0 * COMPILED(a)", "helper": "return x[10**9]"}, 10, "IndexError"),
        pytest.param({"line": "i += 0 // (j - 1)"}, 4, "ZeroDivisionError", marks=thorough),
        ({"decode": "1 / 0"}, 14, "in decoding the choices"),
        ({"changes": "start=[][0]"}, 17, "IndexError"),
    ],
)
def test_a_mistake_in_a_function_names_its_line(edits, line, cause, solve_with):
    assert_says(solve_with(**edits), 3, f"mine.py, line {line})", cause)


@pytest.mark.parametrize(
    ("edits", "code", "cause"),
    [
        ({"changes": "move=functools.partial(move)"}, 3, "move must be a plain function"),
        ({"changes": "bound=instance.better"}, 3, "bound must be a plain function"),
        ({"changes": "data=(a, 'text')"}, 2, "data[1] is 'text'"),
        ({"changes": "start=[0.5]"}, 3, "start is a list of 64-bit integers"),
        ({"changes": "limits=[1]"}, 3, "needs the function `uses`"),
        ({"decode": "return 'ZZ'"}, 1, "the checker rejects 'ZZ', which `decode` made"),
        ({"decode": "return ''"}, 1, "is worth only 0"),
    ],
)
def test_other_mistakes_name_their_cause(edits, code, cause, solve_with):
    assert_says(solve_with(**edits), code, cause)


def test_a_solver_reports_a_wrong_decode_too(solve_with):
    assert_says(solve_with("mine@highs", decode="return 'ZZ'"), 1, "the checker rejects 'ZZ'")


@thorough
def test_a_third_parameter_with_a_default_is_not_taken_for_enough(solve_with):
    result = solve_with(changes="bound=lambda data, state, most=9: most").json
    assert (result["status"], result["objective"]) == ("optimal", 3)


@pytest.mark.parametrize(
    ("arc", "cause"),
    [
        ([0, 1, 0, 0], r"the state \[0, 0.*\] leads back to itself by the choice 0"),
        ([1, 1, 0, -1], "`uses` gave the amount -1"),
    ],
)
def test_a_move_that_breaks_the_rules(arc, cause):
    walks.declare(walks.recurrence)
    with pytest.raises(seqopt.SolverError, match=cause):
        seqopt.solve(walks.Walk(arcs=[[arc], []], finishes=[0, 0], limits=[1]), "walk@search")


def test_a_checker_that_fails_on_what_decode_made():
    walks.declare(lambda walk: replace(walks.recurrence(walk), decode=lambda choices: [99]))
    with pytest.raises(seqopt.SeqoptError, match=r"IndexError.*walks.py, line.*\[99\]"):
        seqopt.solve(walks.Walk(arcs=[[]], finishes=[0]), "walk@search")


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ("bound=lambda data, state: len(data[0]) - state[0] - 1", "`bound` gives"),
        ("more_is_better=[1]", "is said to dominate"),
        pytest.param(
            "bound=lambda d, s, enough: 99 if enough < 0 else 0", "`enough`", marks=thorough
        ),
    ],
)
def test_validate_shows_a_small_instance_and_the_state_at_fault(changes, fault, cli):
    source = PLUGIN.format(line="pass", helper="pass", decode="pass", changes=changes)
    refusal = "    if len(instance.strings) > 2: raise seqopt.UnsupportedError('takes two')\n"
    source = source.replace("[:2])\n", f"[:2])\n{refusal}")
    Path("mine.py").write_text(source)
    outcome = cli("validate lcs --plugin mine.py -m mine@search --stop-early")
    lines = outcome.out.splitlines()
    failure = next(n for n, line in enumerate(lines) if "the mine pruning is wrong" in line)
    assert outcome.code == 1
    assert fault in lines[failure]
    assert "the state [" in lines[failure]
    assert sum(map(len, json.loads(lines[failure + 2])["strings"])) <= 4


@pytest.mark.parametrize("resources", [0, 1])
def test_the_audit_passes_a_bound_that_is_tight_and_no_lower_one(resources):
    walk = walks.dense_walk(resources, 5)
    exact = list(map(walks.best_from(walk), range(6)))
    for bounds, is_sound in [(exact, True), ([exact[0] - 1, *exact[1:]], False)]:
        walks.declare(lambda walk, bounds=bounds: walks.recurrence(walk, bounds=bounds))
        checked = seqopt.check(walk, ["walk@beam"])
        assert ("walk pruning" in checked.checked_parts) == is_sound
        assert ("`bound` gives" in checked.conclusion) != is_sound
