"""Branch and bound for cliques on threads that share an incumbent and tasks.

Each runs a depth-first `Search` in short slices. Between slices it reports its findings,
and gives untried branches away if no task is waiting.
"""

import threading
from collections.abc import Callable
from functools import partial
from itertools import count

import numpy as np

from seqopt.exact.clique.bitsets import bitsets
from seqopt.exact.clique.orders import Order, by_degeneracy
from seqopt.exact.clique.search import Search, Task
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.reporter import Relay, Reporter
from seqopt.runtime.threads import run_all

WAIT_SECONDS = 0.05  # so that an idle thread soon notices a stop
SLICES_PER_HEURISTIC_CALL = 8  # a round choice that leaves most of the time to the proof


class ParallelSearch:
    """Looks for cliques of `at_least` vertices or more, and ends once one has `enough`.

    Any clique that beats the incumbent lies in a waiting task, or in a search's open branches.
    """

    def __init__(self, adjacent: Array, at_least: int, enough: int, reporter: Reporter) -> None:
        self.adjacent, self.reporter = adjacent, reporter
        self.size_to_beat = at_least - 1
        self.enough = enough
        self.changed = threading.Condition()
        self.restart(by_degeneracy(adjacent))

    def restart(self, order: Order) -> None:
        """Begin again at the root, with this order of the vertices. The incumbent stays."""
        self.order = order.vertices
        rows = bitsets(self.adjacent[np.ix_(self.order, self.order)])
        (everything,) = bitsets(np.ones((1, len(rows)), np.bool_))
        self.tasks = [Task(np.empty(0, np.int64), everything, len(rows))]
        self.new_search = partial(Search, rows, by_size=order.by_size)
        self.searches = [self.new_search()]
        self.open_bounds = {0: 0}  # each thread's upper bound, as of its last pause

    @property
    def bound(self) -> int:
        return max(self.size_to_beat, *self.open_bounds.values(), *(t.bound for t in self.tasks))

    @property
    def is_done(self) -> bool:
        return self.size_to_beat >= min(self.bound, self.enough)

    def offer(self, clique: Array) -> None:
        """Report the clique if it beats the incumbent."""
        with self.changed:
            if len(clique) > self.size_to_beat:
                self.reporter.offer(clique)
                self.size_to_beat = len(clique)

    def advance(self, thread: int = 0) -> bool:
        """Run one slice of this thread's search, and return whether any work is left."""
        search = self.searches[thread]
        with self.changed:
            if self.is_done:
                return False
            if search.is_done and not self.tasks:
                self.changed.wait(WAIT_SECONDS)
                return True
            if search.is_done:
                search.start(self.tasks.pop())
                self.open_bounds[thread] = search.bound
        found = search.advance(self.size_to_beat, self.enough)
        with self.changed:
            self.offer(self.order[found])
            if len(self.searches) > 1 and not self.tasks:
                self.tasks = search.give_away()
            self.open_bounds[thread] = search.bound
            self.reporter.prove(self.bound)
            self.changed.notify_all()
            return not self.is_done

    def finish(self, heuristic: Callable[[], Array] | None = None) -> None:
        """Search on all threads to the end. The first also calls the heuristic now and then."""

        def work(thread: int) -> None:
            for slices in count():
                self.reporter.checkpoint()
                if not self.advance(thread):
                    return
                if heuristic and thread == 0 and slices % SLICES_PER_HEURISTIC_CALL == 0:
                    self.offer(heuristic())

        threads = self.reporter.threads
        self.searches += [self.new_search() for _ in range(threads - len(self.searches))]
        run_all([partial(work, k) for k in range(threads)], self.reporter, threads)


def clique_of_size(adjacent: Array, size: int, budget: Budget) -> Array:
    """Some clique of exactly this size in a Boolean matrix, or an empty array if there is none."""
    found = [np.empty(0, np.int64)]
    search = ParallelSearch(adjacent, size, size, Relay(budget, offer=found.append))
    budget.checkpoint()
    if search.advance():
        search.finish()
    return found[-1]
