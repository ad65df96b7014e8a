"""Which methods an edit of a plugin runs again."""

import pytest

from seqopt.bench.reach import reach_digest
from seqopt.instances.core.siblings import SourceFile

PLUGIN = '''
import seqopt
import helper
from helper import step as advance

WIDTH = 3
SCORES = {}
SCORES["A"] = 1

class Mine(seqopt.Instance):
    def evaluate(self, solution):
        return helper.score(solution)

def dp(instance):
    """The DP."""
    return advance(instance) + 10

def beam(instance):
    dp = WIDTH + 20
    return dp

def model(instance):
    from helper import rows
    return rows() + 30

seqopt.register_problem(Mine)
seqopt.register_solver("mine", "dp", dp, exact=True)
seqopt.register_solver("mine", name="beam", function=beam)
seqopt.register_formulation("mine", "model", model)

if __name__ == "__main__":
    print(dp(40))
'''
HELPER = """
from numba import njit

@njit
def inner(x): return x + 50
def step(x): return inner(x)
def rows(): return 60
def score(x): return 70
def unused(): return 80
"""
ALL = "dp beam model"


def changed_by(old, new, plugin=PLUGIN):
    assert old in plugin + HELPER
    before = SourceFile("p.py", plugin), SourceFile("helper.py", HELPER, module="helper")
    after = tuple(file._replace(text=file.text.replace(old, new)) for file in before)
    digests = {m: {reach_digest(f, frozenset([m])) for f in (before, after)} for m in ALL.split()}
    return " ".join(method for method, found in digests.items() if len(found) > 1)


@pytest.mark.parametrize(
    ("old", "new", "methods"),
    [
        ("WIDTH = 3", "# a comment\n\nWIDTH = (3)", ""),
        ("The DP.", "Our DP.", ""),
        ("40", "41", ""),
        ("80", "81", ""),
        ("if __", "import os\ndef f(i): ...\nseqopt.register_solver('mine', 'f', f)\nif __", ""),
        ("10", "11", "dp"),
        ("50", "51", "dp"),
        ("@njit", "@njit(fastmath=True)", "dp"),
        ("step as", "unused as", "dp"),
        ("exact=True", "exact=False", "dp"),
        ("WIDTH = 3", "WIDTH = 4", "beam"),
        ("60", "61", "model"),
        ("70", "71", ALL),
        ('"A"] = 1', '"A"] = 2', ALL),
        ("def unused", "def rows", "model"),
        ("def unused()", "def unused(", ALL),
    ],
)
def test_an_edit_changes_the_methods_that_can_reach_it(old, new, methods):
    assert changed_by(old, new) == methods


@pytest.mark.parametrize(
    "call",
    [
        "getattr(helper, 'in' + 'ner')(1)",
        "globals()['d' + 'p'](instance)",
        "seqopt.solve(instance)",
        "TABLE['x'](instance)",
    ],
)
def test_code_that_is_reached_in_a_roundabout_way_counts(call):
    plugin = PLUGIN.replace("WIDTH + 20", call) + "TABLE = {'x': dp}"
    assert changed_by("50", "51", plugin) == "dp beam"


@pytest.mark.parametrize(
    "statement",
    [
        "for name in ['a']: seqopt.register_solver('mine', name, lambda i: 90)",
        "@helper.unused\ndef variant(): return 90",
        "class Variant(Mine): size = 90",
        "old = SCORES.pop('A', 90)",
    ],
)
def test_a_statement_that_may_have_effects_counts_for_all(statement):
    assert changed_by("90", "91", PLUGIN + statement) == ALL
