"""An upper bound on the LCS of many sequences: the exact LCS length of a well chosen group."""

from contextlib import suppress

import numpy as np

from seqopt.approx.lcs.group_choice import Group, GroupChoice
from seqopt.exact.lcs.many.grid import length_above
from seqopt.exact.lcs.many.tables import make_tables
from seqopt.instances.values.codes import Array
from seqopt.runtime.errors import TooLargeError
from seqopt.runtime.reporter import Reporter

GROWTH = 4  # a group with one member more takes at least about so many times as long
RIVALS = 3  # groups of the last size that are solved besides the most promising one


class GroupBound:
    """Some common subsequence of all the sequences has length `known`, and none passes `bound`."""

    def __init__(self, codes: list[Array], known: int, bound: int, reporter: Reporter) -> None:
        self.codes, self.known, self.bound, self.reporter = codes, known, bound, reporter
        self.choice = GroupChoice(codes, reporter)

    def tighten(self) -> None:
        """Solve ever larger groups while there is time, and then other groups of the last size."""
        choice, reporter, seconds = self.choice, self.reporter, 0.0
        with suppress(TooLargeError):
            group = choice.larger(choice.ranked(1)[0])
            with suppress(TooLargeError):
                while self._may_grow(group) and GROWTH * seconds < reporter.remaining:
                    larger, began = choice.larger(group), reporter.elapsed
                    self._solve(larger)
                    group, seconds = larger, reporter.elapsed - began
            rivals = [rival for rival in choice.ranked(len(group)) if rival != group]
            for rival in rivals[:RIVALS]:
                if len(rival) > 2 and seconds < reporter.remaining:
                    self._solve(rival)

    def _may_grow(self, group: Group) -> bool:
        return len(group) < len(self.codes) and self.known < self.bound

    def _solve(self, group: Group) -> None:
        reached = max(self.choice.estimate(group), self.known)
        if reached < self.bound:
            members = sorted((self.codes[k] for k in group), key=_greatest_count)
            length = length_above(make_tables(members, self.reporter), reached, self.reporter)
            self.bound = min(self.bound, length)
            self.reporter.prove(self.bound)


def _greatest_count(sequence: Array) -> int:
    """The last sequence has no axis in the grids, so it should be one that would need a long one."""
    return int(np.bincount(sequence).max(initial=0))
