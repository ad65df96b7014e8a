"""The methods NAME@search and NAME@beam."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from itertools import count

from seqopt.exact.recurrence.beam import beam_pass
from seqopt.exact.recurrence.best_first import BestFirst
from seqopt.exact.recurrence.expansion import Expansion, expansion_of
from seqopt.exact.recurrence.graph import NO_PATH, Graph, explore, require_no_early_cycle
from seqopt.exact.recurrence.priced_beam import priced_beam
from seqopt.formulations.core.recurrence import Recurrence
from seqopt.instances.core.instance import Instance
from seqopt.runtime.errors import TooLargeError
from seqopt.runtime.limits import Limit
from seqopt.runtime.machine import most_memory
from seqopt.solvers.backends.table import Backend
from seqopt.solvers.engine.on_backend import first_installed
from seqopt.solvers.engine.run import Run
from seqopt.solvers.recurrences.declared import Build, built, incumbent_for
from seqopt.solvers.recurrences.side_limits import best_prices, close_the_gap

MEMORY = Limit(None, 4_000_000_000, "bytes")
FIRST_PASS_BYTES = 100_000_000  # a first solution is sought however low the limit is
# These steer the effort, and no proof depends on them.
GROWTH = 4  # of the width, from one pass to the next
BEST_FIRST_SHARE = 40  # states that A* expands for each one that a beam did
FIRST_EXPANSIONS = 20_000

Pass = Callable[[int, float], bool]  # it takes a width and a number of bytes; see `beam_pass`


class Searches:
    """One run of one recurrence."""

    def __init__(self, build: Build, instance: Instance, run: Run) -> None:
        run.note("any proof rests on the registered recurrence being right")
        if instance.trivial_bound is not None:
            run.prove(instance.trivial_bound)
        with run.timing("build"):
            self.recurrence: Recurrence = built(build, instance)
        self.run, self.incumbent = run, incumbent_for(self.recurrence, run)
        self.most_bytes = min(run.most(MEMORY), run.memory, most_memory() / 2)

    @property
    def is_done(self) -> bool:
        is_yes = self.run.instance.target is not None and self.run.settled
        return self.incumbent.is_proved or is_yes

    def exactly(self) -> None:
        expansion, passes = self._begin()
        if self.is_done:
            return
        if self.recurrence.limits:
            self._with_side_limits(passes, first_installed("highs"))
            return
        if self.recurrence.bound is None and not self.recurrence.compared:
            self._by_longest_path()
        else:
            self._by_best_first(expansion, passes)
        self._finish(passes)

    def by_beams(self) -> None:
        _, passes = self._begin()
        if self.recurrence.limits and not self.is_done:
            self._with_side_limits(passes, None)
        else:
            self._finish(passes)

    def _begin(self) -> tuple[Expansion, Iterator[None]]:
        """Take a first bound and a first beam pass. The passes that are returned come after it."""
        maximize = self.run.instance.maximize
        require_no_early_cycle(Expansion(self.recurrence, maximize, self.run))
        expansion = expansion_of(self.recurrence, maximize, self.run)
        if self.recurrence.bound:
            self.incumbent.prove(expansion.bounds(expansion.start).item())
        passes = self._passes(partial(beam_pass, expansion, self.incumbent))
        next(passes, None)
        return expansion, passes

    def _passes(self, one_pass: Pass) -> Iterator[None]:
        """Ever wider beams, one for each step of the iterator, while they are needed and fit."""
        for number in count():
            room = self.most_bytes if number else max(self.most_bytes, FIRST_PASS_BYTES)
            if self.is_done or not one_pass(GROWTH**number, room):
                return
            yield

    def _finish(self, passes: Iterator[None]) -> None:
        for _ in passes:
            pass
        if not self.is_done:
            limit = Limit(None, self.most_bytes, MEMORY.unit)
            self.run.note(f"the search reached its limit of {limit}; --max-size raises it")

    def _by_best_first(self, expansion: Expansion, passes: Iterator[None]) -> None:
        """A* in turn with beams, whose solutions prune it, until it is done or out of room."""
        search = BestFirst(expansion, self.incumbent)
        while not self.is_done:
            by_beams = expansion.expanded - search.expanded
            effort = max(BEST_FIRST_SHARE * by_beams - search.expanded, FIRST_EXPANSIONS)
            if not search.advance(effort, most_bytes=self.most_bytes):
                return
            next(passes, None)

    def _by_longest_path(self) -> None:
        """With nothing to prune by, it is quickest to list all states and visit each just once."""
        if (graph := self._graph()) is None:
            return
        to_the_end = graph.to_the_end(graph.gains)
        if to_the_end[0] > NO_PATH:
            path = graph.heaviest_path(graph.gains, to_the_end)
            self.incumbent.offer(graph.choices_of(path), int(to_the_end[0]))
        self.incumbent.prove(None)

    def _graph(self) -> Graph | None:
        """All states and moves, if there is room for them."""
        maximize = self.run.instance.maximize
        with self.run.timing("startup"):
            import_module("scipy.sparse")
        try:
            return explore(self.recurrence, maximize, self.run, self.most_bytes, MEMORY.unit)[0]
        except TooLargeError:
            return None

    def _with_side_limits(self, unpriced: Iterator[None], backend: Backend | None) -> None:
        """Prices, a solver and priced beams. Without room for the graph, unpriced beams."""
        if (graph := self._graph()) is None:
            self._finish(unpriced)
            return
        limits = graph.within_reach(self.recurrence.limits)
        priced = best_prices(graph, limits, self.incumbent, self.most_bytes, self.run)
        if priced is None:
            return
        if backend:
            close_the_gap(priced, self.incumbent, backend, self.run)
        if not self.run.settled:  # a solver's tolerances leave a gap where values are large
            self._finish(self._passes(partial(priced_beam, priced, self.incumbent)))


def search(build: Build, instance: Instance, run: Run) -> None:
    with _while_memory_lasts(run):
        Searches(build, instance, run).exactly()


def beam(build: Build, instance: Instance, run: Run) -> None:
    with _while_memory_lasts(run):
        Searches(build, instance, run).by_beams()


@contextmanager
def _while_memory_lasts(run: Run) -> Iterator[None]:
    """What has been reported still stands if the system has less memory than the limit allows."""
    try:
        yield
    except MemoryError:
        run.note("the search ran out of memory")
