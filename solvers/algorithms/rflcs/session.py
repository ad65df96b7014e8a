"""One run for `rflcs`: the DP lowers the bound one length at a time, beside a local search."""

import numpy as np

from seqopt.approx.lcs.long_pair import QUICK_CELLS, first_positions, good_positions
from seqopt.approx.rflcs import Population
from seqopt.exact.rflcs.graph import Graph, graph_of
from seqopt.exact.rflcs.relaxation import UNIT, Matches, Relaxation
from seqopt.exact.rflcs.search import search
from seqopt.formulations.lcs.matches import match_count
from seqopt.instances.problems.rflcs import RFLCS
from seqopt.instances.values.codes import Array, encode
from seqopt.runtime.budget import Stopped
from seqopt.runtime.threads import run_all
from seqopt.solvers.engine.run import Run

MOST_MATCHES = 1_000_000
MOST_WORDS = 100_000_000  # in the sets of symbols: those of the graph, and those of the states
MOST_MATCHES_FOR_SOLVER = 1500
TUNING_WORK = 3e7
FIRST_WIDTH = 500
GROWTH = 4
HOPELESS_GAP = 5
SECONDS_PER_SECOND_OF_DP = (0.3, 6.0)  # for the local search: where a proof is in reach, and not
HEURISTIC_MARGIN = 10


class Session:
    def __init__(self, instance: RFLCS, run: Run) -> None:
        self.instance, self.run, self.budget, self.width = instance, run, run, FIRST_WIDTH
        (a, b), alphabet = encode(instance.strings)
        run.prove(instance.trivial_bound)
        try:
            positions = good_positions(a, b, run)
        except Stopped:
            run.offer(instance.without_repeats(*first_positions(a, b, len(alphabet))))
            raise
        run.offer(instance.without_repeats(*positions))
        if len(a) * len(b) <= QUICK_CELLS:
            run.prove(positions.shape[1])
        if run.settled:
            return  # every later step looks at `run.settled` first
        words = len(alphabet) // 64 + 1
        most, self.widest = min(MOST_MATCHES, MOST_WORDS // words), MOST_WORDS // (3 * words + 18)
        self.has_all_matches = match_count(instance) <= max(most, 2 * len(a))
        matches = Matches.of(a, b, len(b) if self.has_all_matches else max(most // len(a), 2))
        self.root = self._tuned(Relaxation.of(matches, np.full(len(alphabet), UNIT // 4)), 0.15, 0)
        self.sifted: dict[int, Relaxation] = {}
        dual = self.root.value() // UNIT
        if self.has_all_matches:
            run.prove(dual)
        self.population = Population(self.root.sifted(dual - HEURISTIC_MARGIN), run.seed, run)
        self._offer(self.population.whole.matches, self.population.generation(steps=0))

    def can_prove(self, most_width: float) -> bool:
        return (
            not self.run.settled
            and self.has_all_matches
            and self.width <= min(most_width, self.widest)
        )

    def suits_a_solver(self) -> bool:
        """A solver does well only where few matches are left."""
        left = self.root.sifted(self.run.objective + 1).matches
        return self.has_all_matches and len(left.i) <= MOST_MATCHES_FOR_SOLVER

    def try_the_bound(self) -> None:
        """Find a solution as long as the bound, or rule that out, or else widen the next try."""
        target = self.run.bound
        graph = self.graph(target)
        chosen, is_complete = search(graph, target, self.width, self.budget, only_if_complete=True)
        self._offer(self.sifted[target].matches, chosen)
        if is_complete:
            self.run.prove(max(target - 1, len(chosen)))
        elif self.width < self.widest:
            self.width = min(self.width * GROWTH, self.widest)
        else:
            self.width += 1

    def improve(self, seconds: float) -> None:
        """At least one generation."""
        deadline = self.run.elapsed + seconds
        while not self.run.settled:
            self._offer(self.population.whole.matches, self.population.generation())
            if self.run.elapsed >= deadline:
                return

    def prove_and_improve(self, most_width: float) -> None:
        """Until the DP needs more than this width. With two threads, each has its own."""

        def keep_proving() -> None:
            while self.can_prove(most_width):
                self.try_the_bound()

        def keep_improving() -> None:
            while self.can_prove(most_width):
                self.improve(0)

        while self.can_prove(most_width):
            if self.budget.threads > 1 and self.width > FIRST_WIDTH:
                run_all([keep_proving, keep_improving], self.budget, 2)
                return
            began, width = self.run.elapsed, self.width
            self.try_the_bound()
            if self.width > width:
                is_hopeless = self.run.bound - self.run.objective > HOPELESS_GAP
                self.improve(SECONDS_PER_SECOND_OF_DP[is_hopeless] * (self.run.elapsed - began))

    def graph(self, target: int) -> Graph:
        """On the matches that a solution of this length could have, with prices that suit them."""
        if target not in self.sifted:
            self.sifted = {target: self._tuned(self.root.sifted(target), 0.03, target)}
        return graph_of(self.sifted[target], target, self.budget)

    def _tuned(self, relaxation: Relaxation, first_step: float, target: int) -> Relaxation:
        size = len(relaxation.matches.i) + 1
        return relaxation.tuned(
            int(min(TUNING_WORK / size, 2 * size, 1000)), first_step, target, self.budget
        )

    def _offer(self, matches: Matches, chosen: Array) -> None:
        if len(chosen) > self.run.objective:
            self.run.offer(self.instance.solution_at([matches.i[chosen], matches.j[chosen]]))
