"""Choosing a few sequences whose LCS is short, since it bounds the LCS of all of them.

A group is judged by a quick beam search. It grows by one of the sequences that its word fits worst,
and a local search exchanges each member for such a sequence. No proof depends on the choice.
"""

import numpy as np

from seqopt.approx.lcs.quick_beam import quick_word
from seqopt.exact.lcs.many.tables import make_tables
from seqopt.exact.lcs.matrix import coded_matrix
from seqopt.exact.lcs.witness import lcs_positions
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget

Group = frozenset[int]

WIDTH = 48
CANDIDATES = 5  # of the sequences that a word fits worst, so many are tried
SEARCH_SHARE = 0.15  # of the time that is left, for the local search at one size


class GroupChoice:
    """The groups that have been tried, each with a common subsequence of its sequences."""

    def __init__(self, codes: list[Array], budget: Budget) -> None:
        self.codes, self.budget = [sequence.astype(np.int32) for sequence in codes], budget
        self._alphabet = 1 + max(int(sequence.max(initial=0)) for sequence in codes)
        self._words = {Group([k]): sequence for k, sequence in enumerate(self.codes)}

    def estimate(self, group: Group) -> int:
        """A length that the group's LCS reaches."""
        return len(self._word(group))

    def ranked(self, size: int) -> list[Group]:
        """The groups of this size that have been tried, the most promising first."""
        return sorted((group for group in self._words if len(group) == size), key=self.estimate)

    def larger(self, group: Group) -> Group:
        """A good group with one member more, which need not keep the others."""
        until = self.budget.elapsed + SEARCH_SHARE * self.budget.remaining
        best = self._extended(group, until)
        untried = sorted(best & group)
        while untried and self.budget.elapsed < until:
            rival = self._extended(best - {untried.pop()}, until)
            if self.estimate(rival) < self.estimate(best):
                best, untried = rival, sorted(rival & best)
        return best

    def _extended(self, group: Group, until: float) -> Group:
        """The group with the best of the candidates that there is time to try, at least one."""
        fits = coded_matrix(self.codes, [self._word(group)], self._alphabet, self.budget)[:, 0]
        outsiders = [k for k in np.argsort(fits, kind="stable").tolist() if k not in group]
        estimates = {}
        for k in outsiders[:CANDIDATES]:
            estimates[k] = self.estimate(group | {k})
            if self.budget.elapsed >= until:
                break
        return group | {min(estimates, key=estimates.__getitem__)}

    def _word(self, group: Group) -> Array:
        if group in self._words:
            return self._words[group]
        members = [self.codes[k] for k in sorted(group)]
        if len(members) == 2:
            a, b = members
            word = a[lcs_positions(a, b, self._alphabet, self.budget)[0]]
        else:  # the search favours groups that are underestimated, which is rarer both ways
            word = max(self._searched(members, 1), self._searched(members, -1), key=len)
        self._words[group] = word
        return word

    def _searched(self, members: list[Array], direction: int) -> Array:
        tables = make_tables([sequence[::direction].copy() for sequence in members], self.budget)
        word = quick_word(tables, WIDTH, self.budget)
        return word[::direction].astype(np.int32)
