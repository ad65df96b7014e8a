"""The best path that the searches of one recurrence have found, and their reports."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from seqopt.exact.recurrence.expansion import NO_CUTOFF
from seqopt.exact.recurrence.functions import LARGEST, UNBOUNDED
from seqopt.exact.recurrence.store import Store
from seqopt.instances.values.codes import Array
from seqopt.runtime.reporter import Reporter


class Path(NamedTuple):
    choices: list[int]
    value: int


class Incumbent:
    """Only paths that gain more than `cutoff` are wanted, and none gains more than `bound`.

    The reporter gets `Path`s and bounds, as values. `known` is a value that need only be beaten.
    """

    def __init__(self, reporter: Reporter, sign: int, known: int | None = None) -> None:
        self.reporter, self.sign = reporter, sign
        self.cutoff = NO_CUTOFF if known is None else min(max(sign * known, NO_CUTOFF), LARGEST)
        self.bound = UNBOUNDED // 2
        self._unreported: Callable[[], list[int]] | None = None

    @property
    def is_proved(self) -> bool:
        return self.bound <= self.cutoff

    def consider(self, store: Store, nodes: Array, finishes: Array) -> None:
        """Keep the best of the paths that stop at these nodes. It is traced only for `report`."""
        if len(nodes) and (gain := finishes.item(best := finishes.argmax())) > self.cutoff:
            self.cutoff, self._unreported = gain, partial(store.choices_to, nodes.item(best))

    def offer(self, choices: list[int], gain: int) -> None:
        if gain > self.cutoff:
            self.cutoff, self._unreported = gain, lambda: choices
            self.report()

    def report(self) -> None:
        if choices := self._unreported:
            self._unreported = None
            self.reporter.offer(Path(choices(), self.sign * self.cutoff))

    def prove(self, gain: int | None) -> None:
        """Report that no path gains more than this or the cutoff, whichever is greater."""
        bound = self.cutoff if gain is None else max(gain, self.cutoff)
        if bound < self.bound:
            self.bound = bound
            if bound == NO_CUTOFF:
                self.reporter.prove_infeasible()
            else:
                self.reporter.prove(self.sign * bound)
