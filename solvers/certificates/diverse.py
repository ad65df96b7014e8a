"""Finding certificates for `diverse-lcs` and `diverse-set`.

A closed set names vertices of the graph that the checker builds, and the checker follows every move
that the search does. So the search runs on the checker's own graph and moves, and counts its steps
as the checker will. Each argument is tried with ever more steps.
"""

from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from seqopt.checker.kinds import diversity
from seqopt.checker.kinds.closed_set import State
from seqopt.checker.problems import diverse as checked
from seqopt.checker.reading import MOST_STEPS, STEPS_PER_LINE, Certificate
from seqopt.exact.lcs.all_lcs import lcs_dag
from seqopt.instances.problems.diverse.of_lcs import DiverseLCS
from seqopt.instances.problems.diverse.question import Diverse
from seqopt.instances.values.numbers import Number
from seqopt.runtime.errors import FixedLimitError
from seqopt.runtime.limits import CERTIFICATE_BYTES
from seqopt.solvers.engine.certifiers import Proof
from seqopt.solvers.engine.run import Run

# The checker builds the graph twice, for the solution and for the argument, and then does the rest.
GRAPH_STEPS = MOST_STEPS // 3
SHARES_OF_STEPS = (1000, 100, 10, 1)  # the rounds get what is left, divided by these


def find(instance: Diverse, goal: Number | None, run: Run) -> Iterator[Proof]:
    search = Search.start(instance, run)
    if goal is None or goal < 0:  # only too few candidates rule out even a diversity of 0
        yield search.by_recomputing(-1, search.most_steps)
        return
    for share in SHARES_OF_STEPS:
        yield from search.better_proofs(int(goal), search.most_steps // share)
    raise _out_of_reach()


def _out_of_reach() -> FixedLimitError:
    return FixedLimitError(
        "needs more steps than the checker allows, "
        f"or more bytes than {CERTIFICATE_BYTES.variable} does"
    )


class Allowance(Certificate):
    """An account of steps for the checker's functions, which also lets the run stop them."""

    def __init__(self, steps: int, run: Run) -> None:
        super().__init__(b"")
        self.steps, self.run = steps, run

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise _out_of_reach()
        self.run.checkpoint()


@dataclass
class Search:
    """The checker's view of an instance, and the best bound that has been proved on it."""

    problem: checked.Diverse
    length: int
    graph: diversity.Graph
    most_steps: int
    bound: int
    is_listed: bool
    run: Run

    @classmethod
    def start(cls, instance: Diverse, run: Run) -> "Search":
        fields = instance.bare().model_dump(mode="json")
        is_lcs = isinstance(instance, DiverseLCS)
        problem = checked.DiverseLCS(fields) if is_lcs else checked.DiverseSet(fields)
        allowance = Allowance(GRAPH_STEPS, run)
        graph = problem.graph(_length(instance, run), allowance)
        most_steps = MOST_STEPS - 2 * (GRAPH_STEPS - allowance.steps)
        is_listed = not is_lcs and "edges" not in fields
        choices = checked.with_a_choice(graph)
        return cls(problem, len(graph), choices, most_steps, instance.trivial_bound, is_listed, run)

    def better_proofs(self, goal: int, steps: int) -> Iterator[Proof]:
        """Prices, and then a search for the goal or, failing that, for a bound further from it."""
        if priced := self.by_prices(steps):
            self.bound = int(priced.bound or 0)
            yield priced
        while goal < self.bound:
            if proof := self.by_searching(goal, steps):
                self.bound = goal
                yield proof
            goal = (goal + self.bound + 1) // 2

    def by_prices(self, steps: int) -> Proof | None:
        """The bound from the largest group whose table these steps pay for, if it is better."""
        sizes = range(2, min(self.problem.k, diversity.LARGEST_GROUP) + 1)
        count = bisect_right(sizes, steps, key=lambda k: diversity.table_steps(self.graph, k))
        if count == 0:
            return None
        size = sizes[count - 1]
        bound = self.problem.priced_bound(self.graph, size, Allowance(2 * steps, self.run))
        return Proof("prices", bound, [self.length, size]) if bound < self.bound else None

    def by_searching(self, bound: int, steps: int) -> Proof | None:
        searches = [self.by_closed_set, self.by_recomputing]
        for search in reversed(searches) if self.is_listed else searches:
            with suppress(FixedLimitError):
                return search(bound, steps)
        return None

    def by_recomputing(self, bound: int, steps: int) -> Proof:
        """The proof has nothing to list, so this only finds out whether the steps are enough."""
        allowance, k = Allowance(steps, self.run), self.problem.k
        words = diversity.spelled(self.graph, allowance)
        if len(words) < k:
            return Proof("recompute", None, [self.length])
        diversity.can_pass(words, k, *self.problem.to_beat(bound), allowance)
        return Proof("recompute", bound, [self.length])

    def by_closed_set(self, bound: int, steps: int) -> Proof:
        if self.problem.k > diversity.LARGEST_GROUP:
            raise _out_of_reach()
        allowance = Allowance(steps, self.run)
        gap, most = self.problem.to_beat(bound)
        paths = diversity.Paths(self.graph, self.problem.k, gap, self.problem.is_sum, allowance)
        lines, room = [], CERTIFICATE_BYTES.most
        for state, value in _closed_set(paths, most, allowance):
            lines.append([value, *state])
            room -= sum(len(str(number)) + 1 for number in lines[-1]) + 2
            if room < 0:
                raise _out_of_reach()
        return Proof("closed-set", bound, [self.length, *lines])


def _closed_set(
    paths: diversity.Paths, most: int, allowance: Allowance
) -> Iterator[tuple[State, int]]:
    """The states that the estimate does not settle, each with the most that it may still gain."""
    layer = {paths.start: most}
    while layer:
        yield from layer.items()
        following: dict[State, int] = {}
        for state, value in layer.items():
            allowance.spend(STEPS_PER_LINE + paths.steps_per_state + 1 + len(state))
            for gain, after in paths.moves(state):
                rest = value - gain
                if after is not None and not paths.is_at_most(after, rest):
                    following[after] = min(rest, following.get(after, rest))
        layer = following


def _length(instance: Diverse, run: Run) -> int:
    """The length of the candidates."""
    if run.solution is not None:
        return len(run.solution.strings[0])
    if isinstance(instance, DiverseLCS):
        return int(lcs_dag(instance.strings, run).depth.max())
    return instance.longest_candidate
