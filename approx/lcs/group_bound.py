"""An upper bound on the LCS of many sequences: the exact LCS length of a well chosen group."""

from contextlib import suppress

import numpy as np

from seqopt.approx.lcs.group_choice import Group, GroupChoice
from seqopt.exact.lcs.many.grid import falling_bounds
from seqopt.exact.lcs.many.tables import make_tables
from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import TooLargeError
from seqopt.runtime.limits import refuse_past_fixed
from seqopt.runtime.reporter import Reporter

GROWTH = 10  # a group with one member more takes about so many times as long, or longer
RIVALS = 2  # groups of the last size that are solved besides the most promising one


class GroupBound:
    """Some common subsequence of all the sequences has length `known`, and none passes `bound`."""

    def __init__(self, codes: list[Array], known: int, bound: int, reporter: Reporter) -> None:
        self.codes, self.known, self.bound, self.reporter = codes, known, bound, reporter
        self.choice = GroupChoice(codes, reporter)

    def tighten(self) -> None:
        """Solve ever larger groups while there is time, and then other groups of the last size."""
        choice, reporter = self.choice, self.reporter
        group, seconds = Group([min(range(len(self.codes)), key=lambda k: len(self.codes[k]))]), 0.0
        with suppress(TooLargeError):
            while self._may_grow(group) and GROWTH * seconds < reporter.remaining:
                larger = choice.larger(group)
                began = reporter.elapsed
                self._solve(larger)
                group, seconds = larger, reporter.elapsed - began
        rivals = [rival for rival in choice.ranked(len(group)) if rival != group]
        with suppress(TooLargeError):
            for rival in rivals[:RIVALS]:
                if seconds < reporter.remaining:
                    self._solve(rival)

    def _may_grow(self, group: Group) -> bool:
        return len(group) < len(self.codes) and self.known < self.bound

    def _solve(self, group: Group) -> None:
        """Lower the bound to the group's LCS length, or raise TooLargeError on the way."""
        reporter, reached = self.reporter, max(self.choice.estimate(group), self.known)
        if len(group) < 3 or reached >= self.bound:
            return
        members = sorted((self.codes[k] for k in group), key=_greatest_count)
        tables, began, former = make_tables(members, reporter), reporter.elapsed, self.bound
        for depth, bound in falling_bounds(tables, reached, reporter):
            if bound < self.bound:
                self.bound = bound
                reporter.prove(bound)
            # A search that will not end in time is worth going on with only if it already gains.
            if self.bound == former and reached / 8 < depth < reached / 2:
                expected = (reporter.elapsed - began) * (reached - depth) / depth
                refuse_past_fixed(expected, reporter.remaining, "seconds")


def _greatest_count(sequence: Array) -> int:
    """The last sequence has no axis in the grids, so it should be one that needs a long one."""
    return int(np.bincount(sequence).max(initial=0))
