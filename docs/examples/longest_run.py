"""The longest run subsequence, as a seqopt plugin. Its DP is in subset_dp.py, beside this file.

Find a longest subsequence of one string in which equal symbols stand together.

    seqopt check longest-run -s ABAABCCB --plugin longest_run.py
"""

from itertools import groupby
from string import ascii_uppercase
from typing import Annotated

import numpy as np
from subset_dp import longest_runs

import seqopt


class LongestRun(seqopt.StringsInstance):
    """A solution is the list of the positions that are kept."""

    problem: str = "longest-run"

    def require_valid(self):
        if len(self.strings) != 1:
            raise seqopt.InputError("longest-run takes one string")

    def evaluate(self, solution):
        text, kept = self.strings[0], solution.value
        if kept != [i for i in range(len(text)) if i in kept]:
            raise seqopt.InvalidSolutionError("expected positions in rising order")
        runs = [symbol for symbol, _ in groupby(text[i] for i in kept)]
        if len(runs) > len(set(runs)):
            raise seqopt.InvalidSolutionError("a symbol has two runs")
        return len(kept)


def random_string(
    stream,
    length: Annotated[int, "Symbols in the string."] = 40,
    alphabet: Annotated[int, "Letters to draw from, at most 26."] = 4,
):
    """A uniformly random string."""
    return LongestRun([stream.text(ascii_uppercase[:alphabet], length)])


def coded(instance):
    """The string as numbers from 0, and how many different ones it has."""
    symbols = list(dict.fromkeys(instance.strings[0]))
    return np.array([symbols.index(symbol) for symbol in instance.strings[0]], int), len(symbols)


def dp(instance):
    """A table over prefixes and sets of symbols."""
    text, alphabet = coded(instance)
    if len(text) * 2**alphabet > 10**8:
        raise seqopt.TooLargeError("its table would have over 100 million cells")
    return np.flatnonzero(longest_runs(text, alphabet)).tolist()


def intervals(instance):
    """A binary for each interval with the same symbol at both ends, of which it keeps all."""
    text, alphabet = coded(instance)
    first, last = np.nonzero(np.triu(text[:, None] == text))
    position = np.arange(len(text))[:, None]
    covers = (first <= position) & (position <= last)
    keeps = covers & (text[position] == text[first])

    model = seqopt.Model()
    x = model.binaries("x", len(first))
    model.require("disjoint", covers @ x <= 1)
    model.require("one_run", x.sum_by(text[first], alphabet) <= 1)
    model.maximize(keeps.sum(axis=0) @ x)
    return seqopt.Formulated(
        model, lambda values: np.flatnonzero(keeps @ x.value(values) > 0.5).tolist()
    )


seqopt.register_problem(LongestRun)
seqopt.register_solver("longest-run", "dp", dp)
seqopt.register_formulation("longest-run", "intervals", intervals)
seqopt.register_family("longest-run", "run-random", random_string)
