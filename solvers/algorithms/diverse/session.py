"""The state that the diverse-string algorithms share, and the steps they are made of."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from seqopt.approx.diverse.balance import keep_apart, scattered
from seqopt.approx.diverse.local_search import fill_up, local_optimum_bound, sweep
from seqopt.approx.diverse.sum_bound import block_bounds
from seqopt.exact.diverse.outlook import Outlook, make_outlook
from seqopt.exact.diverse.search import Step, raise_minimum, raise_sum
from seqopt.exact.diverse.sum_table import sum_table, trace
from seqopt.exact.lcs.all_lcs import lcs_dag
from seqopt.formulations.diverse.paths import OnGraph
from seqopt.instances.graphs.core import Condensed, least_distance, total_distance
from seqopt.instances.graphs.dag import Dag
from seqopt.instances.graphs.string_graph import StringGraph
from seqopt.instances.problems.diverse.of_lcs import DiverseLCS
from seqopt.instances.problems.diverse.of_set import DiverseSet
from seqopt.instances.problems.diverse.question import Diverse
from seqopt.instances.values.codes import Array
from seqopt.instances.values.sequences import Symbols
from seqopt.runtime.budget import Budget
from seqopt.runtime.limits import refuse_past
from seqopt.solvers.engine.run import Run

MOST_PATH_CELLS = 50_000_000
MOST_ANNEALED_ALONE = 8


def candidates_dag(instance: Diverse, budget: Budget) -> Dag | None:
    """The graph of the strings to choose from, or None if there are none."""
    if isinstance(instance, DiverseLCS):
        return lcs_dag(instance.strings, budget)
    assert isinstance(instance, DiverseSet)
    if instance.edges is not None:
        return Dag.of_edges(instance.edges)
    return Dag.of_strings(instance.strings) if instance.strings else None


def on_graph(instance: Diverse, budget: Budget, most: float = math.inf) -> OnGraph:
    dag = candidates_dag(instance, budget)
    return OnGraph(instance, None if dag is None else Condensed(StringGraph.of(dag, budget)))


class Session:
    """Keeps the best paths, also while they fall short of a threshold and so are no solution."""

    def __init__(
        self,
        instance: Diverse,
        condensed: Condensed,
        budget: Budget,
        offer: Callable[[list[Symbols]], object],
        prove: Callable[[int], None],
    ) -> None:
        self.instance, self.condensed, self.budget = instance, condensed, budget
        self.core, self.k = condensed.core, instance.k
        self._offer, self._prove = offer, prove
        self.table: Any = None
        self.outlook: Outlook | None = None
        self.is_sum = instance.measure == "sum"
        self.value, self.bound = -1, condensed.layers * instance.pairs + 1
        refuse_past(
            self.k * (self.k + condensed.graph.length), MOST_PATH_CELLS, "cells for K strings"
        )
        self.bound_sum(condensed.layers * instance.pairs)
        self.paths = condensed.first_paths(self.k)
        self.offer(self.paths)
        if condensed.graph.count == self.k:
            self.prove(self.value)

    @classmethod
    def start(cls, instance: Diverse, run: Run) -> "Session | None":
        """A session with some K strings offered; None if that already settles the instance."""
        condensed = on_graph(instance, run).condensed
        count = condensed.graph.count if condensed else 0
        if condensed is None or count < instance.k:
            run.note(f"K is {instance.k}, but the number of candidates is {count}")
            run.prove_infeasible()
            return None
        warm_start = run.solution
        session = cls(instance, condensed, run, run.offer, run.prove)
        if warm_start is not None:
            session.offer(condensed.paths_of(warm_start.strings))
        return None if session.settled else session

    @property
    def floor(self) -> int:
        """Only values above this are of interest."""
        return max(self.value, (self.instance.threshold or 0) - 1)

    @property
    def enough(self) -> int:
        """No value above this is of interest."""
        return min(self.bound, self.instance.threshold or self.bound)

    @property
    def settled(self) -> bool:
        threshold = self.instance.threshold
        return self.bound <= self.floor or (threshold is not None and self.value >= threshold)

    def offer(self, paths: Array) -> None:
        """The paths must be distinct."""
        measure = total_distance if self.is_sum or self.k == 1 else least_distance
        if (value := measure(self.core, paths)) > self.value:
            self.paths, self.value = paths.copy(), value
            if value >= (self.instance.threshold or 0):
                self._offer(self.condensed.spell(paths))

    def prove(self, bound: int) -> None:
        if bound < self.bound:
            self.bound = int(bound)
            self._prove(self.bound)

    def bound_sum(self, bound: int) -> None:
        """A bound on the sum also bounds the least distance, which is at most the mean."""
        self.prove(bound if self.is_sum else bound // max(self.instance.pairs, 1))

    def follow(self, steps: Iterable[Step]) -> None:
        for paths, bound in steps:
            if paths is not None:
                self.offer(paths)
            if bound is not None:
                self.prove(bound)
            if self.settled:
                return

    def solve_blocks(self, most_steps: float, *, heuristic: bool = True) -> Array:
        """Solve the blocks that the steps allow and bound the rest. Returns paths of a high sum."""
        core, budget = self.core, self.budget
        paths = fill_up(core, self.paths[:1], self.k, budget) if heuristic else self.paths.copy()
        self.offer(paths)
        if heuristic:
            self._evened_out(paths)
        self.table, self.outlook = sum_table(core, self.k, most_steps, budget), None
        if heuristic and not self.table.solved(core).all():
            self.improve_sum(paths)
        self.block_bounds = block_bounds(core, paths, self.table, budget)
        self.bound_sum(self.block_bounds.sum())
        trace(core, self.table, paths)
        return self._evened_out(self.offer_with_repeats(paths))

    def _evened_out(self, paths: Array) -> Array:
        """A high sum leaves some of many strings nearly equal, and annealing parts them slowly."""
        if self.is_sum or self.k <= MOST_ANNEALED_ALONE:
            return paths
        dealt = scattered(self.core, paths, self.budget.seed)
        if least_distance(self.core, dealt) <= least_distance(self.core, paths):
            return paths
        self.offer(dealt)
        return dealt

    def offer_with_repeats(self, paths: Array) -> Array:
        """Make the paths distinct, at no cost if swapping stretches is enough, and offer them."""
        keep_apart(self.core, paths, self.budget)
        paths = fill_up(self.core, paths, self.k, self.budget)
        self.offer(paths)
        return paths

    def improve_sum(self, paths: Array) -> None:
        """Local search, in place, down to a local optimum and the bound that it implies."""
        while not self.settled:
            if not sweep(self.core, paths, self.budget):
                self.bound_sum(local_optimum_bound(total_distance(self.core, paths), self.k))
                return
            self.offer(paths)

    def run_dp(self, width: int) -> None:
        """One pass of the DP, with at most `width` states in a layer. Needs `solve_blocks`."""
        if self.settled:
            return
        self.outlook = self.outlook or make_outlook(
            self.core, self.table, self.block_bounds, self.budget
        )
        diameter = int(self.outlook.apart[self.outlook.pair_start[0]])
        self.bound_sum(diameter * self.instance.pairs)
        arguments = self.core, self.outlook, self.k, self.floor
        if self.is_sum:
            self.follow(raise_sum(*arguments, width, self.budget))
        else:
            high = self.enough
            self.follow(raise_minimum(*arguments, high, width, self.budget))

    def all_paths(self) -> Array:
        return np.asarray(self.condensed.first_paths(self.condensed.graph.count))
