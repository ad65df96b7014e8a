"""What a search is handed: its limits and stop flag (a `Budget`), and where to report results."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from seqopt.runtime.budget import Budget


class Reporter(Budget, ABC):
    """A search reports here as it goes, so it can be stopped at any moment and lose nothing."""

    @abstractmethod
    def offer(self, solution: Any) -> Any:
        """Report a feasible solution. A run keeps the best, and returns this one's objective."""

    @abstractmethod
    def prove(self, bound: Any) -> None:
        """Report a dual bound: no solution has a better objective than this."""

    @abstractmethod
    def prove_infeasible(self) -> None:
        """Report that there is no solution."""


def _ignore(*_: Any) -> None:
    pass


class Relay(Reporter):
    """A reporter that shares a budget, and hands each kind of report to a function or drops it.

    It is for a search whose results need translating for the caller: one on a subproblem, in
    scaled units, or with its own form of solution. `offer` returns what its function does.
    """

    def __init__(
        self,
        budget: Budget,
        *,
        offer: Callable[[Any], object] = _ignore,
        prove: Callable[[Any], object] = _ignore,
        prove_infeasible: Callable[[], object] = _ignore,
    ) -> None:
        self._share(budget)
        self._offer, self._prove, self._prove_infeasible = offer, prove, prove_infeasible

    def offer(self, solution: Any) -> Any:
        return self._offer(solution)

    def prove(self, bound: Any) -> None:
        self._prove(bound)

    def prove_infeasible(self) -> None:
        self._prove_infeasible()
