"""The search for `rflcs`: a DP lowers the bound a length at a time, beside a local search."""

from collections.abc import Callable
from functools import partial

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

MOST_MATCHES = 1_000_000  # about 100 bytes each in the graph: 100 MB
MOST_WORDS = 100_000_000  # in the bit sets of the graph, or in the states; 8 bytes each: 800 MB
# The rest are round choices. They steer the effort, and no proof depends on them.
MOST_MATCHES_FOR_SOLVER = 1500
SUBGRADIENT_WORK = 3e7  # steps times matches
FIRST_WIDTH = 500  # the states that the DP may hold at first
GROWTH = 4
HOPELESS_GAP = 5  # past it, the local search gets most of the time
HEURISTIC_MARGIN = 10  # the local search aims at most this far below the dual bound


def root_relaxation(matches: Matches, symbols: int, run: Run) -> Relaxation:
    """The relaxation of all these matches, with the best multipliers that are found."""
    start = Relaxation.of(matches, np.full(symbols, UNIT // 4))
    return _optimised(start, first_step=0.15, target=0, run=run)


def _optimised(relaxation: Relaxation, first_step: float, target: int, run: Run) -> Relaxation:
    size = len(relaxation.matches.i) + 1
    steps = int(min(SUBGRADIENT_WORK / size, 2 * size, 1000))
    return relaxation.optimised(steps, first_step, target, run)


class Search:
    """The Lagrangian relaxation, the DP and the local search of one run.

    Making one offers a first solution and proves the dual bound. If that settles the run, the
    relaxation is never built, so every method looks at `run.settled` first.
    """

    def __init__(self, instance: RFLCS, run: Run) -> None:
        self.instance, self.run, self.width = instance, run, FIRST_WIDTH
        (a, b), alphabet = encode(instance.strings)
        run.prove(instance.trivial_bound)
        try:
            positions = good_positions(a, b, run)
        except Stopped:
            run.offer(instance.without_repeats(*first_positions(a, b, len(alphabet))))
            raise
        run.offer(instance.without_repeats(*positions))
        if len(a) * len(b) <= QUICK_CELLS:  # then the positions are those of an LCS
            run.prove(positions.shape[1])
        if run.settled:
            return
        words = len(alphabet) // 64 + 1
        most = min(MOST_MATCHES, MOST_WORDS // words)
        self.widest = MOST_WORDS // (3 * words + 18)
        self.has_all_matches = match_count(instance) <= max(most, 2 * len(a))
        matches = Matches.of(a, b, len(b) if self.has_all_matches else max(most // len(a), 2))
        self.root = root_relaxation(matches, len(alphabet), run)
        self.for_target: dict[int, Relaxation] = {}
        dual_bound = self.root.value() // UNIT
        if self.has_all_matches:
            run.prove(dual_bound)
        self.population = Population(self.root.pruned(dual_bound - HEURISTIC_MARGIN), run)
        self._offer(self.population.whole.matches, self.population.generation(steps=0))

    def can_prove(self, most_width: float) -> bool:
        """Whether the DP should run again."""
        if self.run.settled:
            return False
        return self.has_all_matches and self.width <= min(most_width, self.widest)

    def suits_a_solver(self) -> bool:
        """Whether few enough matches are left for a MIP solver to do well."""
        left = self.root.pruned(self.run.objective + 1).matches
        return self.has_all_matches and len(left.i) <= MOST_MATCHES_FOR_SOLVER

    def try_the_bound(self) -> None:
        """Find a solution as long as the bound, or rule that out, or else widen the next try."""
        target = self.run.bound
        graph = self.graph(target)
        chosen, is_complete = search(graph, target, self.width, self.run, only_if_complete=True)
        self._offer(self.for_target[target].matches, chosen)
        if is_complete:
            self.run.prove(max(target - 1, len(chosen)))
        elif self.width < self.widest:
            self.width = min(self.width * GROWTH, self.widest)
        else:
            self.width += 1  # which ends the DP

    def improve(self, seconds: float) -> None:
        """Run the local search for so long, and for at least one generation."""
        deadline = self.run.elapsed + seconds
        while not self.run.settled:
            self._offer(self.population.whole.matches, self.population.generation())
            if self.run.elapsed >= deadline:
                return

    def prove_and_improve(self, most_width: float) -> None:
        """Run the DP up to this width, and the local search in between or on a second thread."""

        def repeat(step: Callable[[], None]) -> None:
            while self.can_prove(most_width):
                step()

        while self.can_prove(most_width):
            if self.run.threads > 1 and self.width > FIRST_WIDTH:
                steps = [self.try_the_bound, lambda: self.improve(0)]
                run_all([partial(repeat, step) for step in steps], self.run, 2)
                return
            began, width = self.run.elapsed, self.width
            self.try_the_bound()
            if self.width > width:
                is_hopeless = self.run.bound - self.run.objective > HOPELESS_GAP
                self.improve((self.run.elapsed - began) * (6 if is_hopeless else 0.3))

    def graph(self, target: int) -> Graph:
        """The graph of the matches that a solution of this length could have."""
        if target not in self.for_target:
            self.for_target = {target: _optimised(self.root.pruned(target), 0.03, target, self.run)}
        return graph_of(self.for_target[target], target, self.run)

    def _offer(self, matches: Matches, chosen: Array) -> None:
        if len(chosen) > self.run.objective:
            self.run.offer(self.instance.solution_at([matches.i[chosen], matches.j[chosen]]))
