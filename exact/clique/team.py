"""Searches that share one graph, one record and a stack of tasks, each on its own thread."""

import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from seqopt.exact.clique.bitsets import bitsets
from seqopt.exact.clique.orders import Order, by_degeneracy
from seqopt.exact.clique.search import Search, Task
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.threads import run_all

WAIT_SECONDS = 0.05


class Record:
    """The largest clique so far. Only one of `at_least` counts, and one of `enough` is the end."""

    def __init__(self, at_least: int, enough: int) -> None:
        self.clique: Array = np.empty(0, np.int64)
        self.size, self.enough = at_least - 1, enough

    def offer(self, clique: Array) -> None:
        if len(clique) > self.size:
            self.clique, self.size = clique, len(clique)

    def prove(self, bound: int) -> None:
        """Told whenever it is known that no clique is larger."""


class Team:
    """Each clique above the record lies in a waiting task, or in what a search has left to do."""

    def __init__(self, adjacent: Array, order: Order, record: Record, budget: Budget) -> None:
        self.order, self.record, self.budget = order.vertices, record, budget
        rows = bitsets(adjacent[np.ix_(self.order, self.order)])
        (everything,) = bitsets(np.ones((1, len(rows)), np.bool_))
        self.tasks = [Task(np.empty(0, np.int64), everything, len(rows))]
        self.new_search = partial(Search, rows, by_size=order.by_size)
        self.searches = [self.new_search()]
        self.open_bounds = {0: 0}  # each search's, as of its last pause
        self.changed = threading.Condition()

    @property
    def bound(self) -> int:
        return max(self.record.size, *self.open_bounds.values(), *(t.bound for t in self.tasks))

    @property
    def is_done(self) -> bool:
        return self.record.size >= min(self.bound, self.record.enough)

    def work(self, number: int = 0) -> bool:
        """Like `advance`, unless the budget has ended."""
        self.budget.checkpoint()
        return self.advance(number)

    def advance(self, number: int = 0) -> bool:
        """One slice of one search. Says whether the team has more to do."""
        search = self.searches[number]
        with self.changed:
            if self.is_done:
                return False
            if search.is_done and not self.tasks:
                self.changed.wait(WAIT_SECONDS)
                return True
            if search.is_done:
                search.start(self.tasks.pop())
                self.open_bounds[number] = search.bound
        found = search.advance(self.record.size, self.record.enough)
        with self.changed:
            self.record.offer(self.order[found])
            if len(self.searches) > 1 and not self.tasks:
                self.tasks = search.give_away()
            self.open_bounds[number] = search.bound
            self.record.prove(self.bound)
            self.changed.notify_all()
            return not self.is_done

    def finish(self, look_elsewhere: Callable[[], Array] | None = None) -> None:
        """Work on all threads. Between its slices the first asks for cliques from elsewhere."""

        def keep_working(number: int) -> None:
            while self.work(number):
                if look_elsewhere and number == 0:
                    found = look_elsewhere()
                    with self.changed:
                        self.record.offer(found)

        threads = self.budget.threads
        self.searches += [self.new_search() for _ in range(threads - len(self.searches))]
        run_all([partial(keep_working, k) for k in range(threads)], self.budget, threads)


def clique_of_size(adjacent: Array, size: int, budget: Budget) -> Array:
    """Some clique of exactly this size in a Boolean matrix, or an empty array if there is none."""
    team = Team(adjacent, by_degeneracy(adjacent), record := Record(size, size), budget)
    if team.work():
        team.finish()
    return record.clique
