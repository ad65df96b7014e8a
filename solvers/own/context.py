"""What a user's solver can ask for and report while it runs."""

from typing import Any

from seqopt.instances.values.numbers import Number
from seqopt.solvers.engine.foreign import OWN_CLAIM
from seqopt.solvers.engine.run import Run


class SolverContext:
    """The second argument of a registered solver that takes two.

    Whatever the solver has reported stands, also if the time limit or Ctrl-C ends the run.
    """

    def __init__(self, run: Run) -> None:
        self._run = run

    @property
    def deadline(self) -> float:
        """When the time is up, by `time.monotonic()`; infinite without a limit."""
        return self._run.deadline

    @property
    def seconds_left(self) -> float:
        return max(self._run.remaining, 0.0)

    @property
    def should_stop(self) -> bool:
        """Whether the time is up, the user has interrupted, or nothing is left to find."""
        return self._run.stopped or self._run.remaining <= 0 or self._run.settled

    @property
    def seed(self) -> int:
        return self._run.seed

    @property
    def threads(self) -> int:
        return self._run.threads

    @property
    def best(self) -> Any:
        """The best solution so far, which at first is the warm start or None."""
        return self._run.solution

    def offer(self, solution: Any) -> Number:
        """Report a solution. It is checked, kept if it is the best, and its value returned."""
        return self._run.offer(solution)

    def prove(self, bound: Number | float) -> None:
        """Claim that no solution is better than this. One that reaches it is then optimal."""
        self._run.note(OWN_CLAIM)
        self._run.prove(bound)

    def prove_infeasible(self) -> None:
        """Claim that there is no solution."""
        self._run.note(OWN_CLAIM)
        self._run.prove_infeasible()
