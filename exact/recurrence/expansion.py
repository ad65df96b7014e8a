"""Expanding batches of a recurrence's states, and saying where a user's function went wrong."""

import textwrap
import time
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from seqopt.exact.recurrence.functions import (
    STAY,
    UNBOUNDED,
    Batch,
    Functions,
    Successors,
    as_data,
    expansion_kernel,
    read_only,
    takes_enough,
)
from seqopt.formulations.core.recurrence import NO_MOVE, Recurrence
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import SeqoptError, SolverError, solver_failure
from seqopt.runtime.threads import run_all
from seqopt.runtime.users_code import interpreted, place_of_error

NO_CUTOFF = -UNBOUNDED
# A smaller share is not worth a thread. The successors are the same however they are shared out.
SECONDS_PER_THREAD = 0.001


class Expansion:
    """A recurrence, ready to run. Its gains are its values times `sign`."""

    def __init__(self, recurrence: Recurrence, maximize: bool, budget: Budget) -> None:
        self.recurrence, self.sign, self.budget = recurrence, 1 if maximize else -1, budget
        self.start = np.array([recurrence.start], np.int64)
        self.expanded = 0  # states, in all
        self._seconds_per_state = 0.0  # on one thread, in the last batch
        self._data = as_data(recurrence.data)
        self._buffers = [self._buffer(1) for _ in range(budget.threads)]
        batch, out = self._batch(self.start, np.zeros(1, np.int64), NO_CUTOFF), self._buffers[0]
        example = self._data, batch, 1, out, read_only(out.states), 0, budget.flag
        self._kernel = expansion_kernel(recurrence, example)

    def successors(self, states: Array, gains: Array, cutoff: int) -> tuple[Successors, Array]:
        """The successors whose priority is above the cutoff, and each gain plus its finish.

        The successors are overwritten by the next call.
        """
        batch = self._batch(states, gains, cutoff)
        self.expanded += len(states)
        return self._expand(batch), batch.finishes

    def bounds(self, states: Array, enough: Array | None = None) -> Array:
        """The bound on each state's further gain, or NO_MOVE if it says that there is no way on.

        A bound that is not above the state's `enough` is NO_MOVE as well.
        """
        if enough is None:
            batch = self._batch(states, np.zeros(len(states), np.int64), NO_CUTOFF)
        else:
            batch = self._batch(states, -enough, 0)
        same = self._expand(batch._replace(first_choice=STAY, choices=0))
        bounds = np.full(len(states), NO_MOVE)
        bounds[same.origins] = same.priorities - same.gains
        return bounds

    def _batch(self, states: Array, gains: Array, cutoff: int) -> Batch:
        # The kernel trusts the types of its arguments.
        states, gains = (np.ascontiguousarray(array, np.int64) for array in (states, gains))
        choices = self.recurrence.choices
        return Batch(read_only(states), gains, np.empty_like(gains), 0, choices, self.sign, cutoff)

    def _expand(self, batch: Batch) -> Successors:
        count = len(batch.states)
        threads = min(
            len(self._buffers), count, int(count * self._seconds_per_state / SECONDS_PER_THREAD)
        )
        if threads <= 1:
            return self._expand_part(batch, 0, 0, count)
        ranges = pairwise(count * part // threads for part in range(threads + 1))
        tasks = [partial(self._expand_part, batch, k, *ends) for k, ends in enumerate(ranges)]
        parts = run_all(tasks, self.budget, threads)
        return Successors(*map(np.concatenate, zip(*parts, strict=True)))

    def _expand_part(self, batch: Batch, part: int, done: int, end: int) -> Successors:
        if end < len(batch.states):
            batch = batch._replace(states=batch.states[:end])
        out, count, first, began = self._buffers[part], 0, done, time.thread_time()
        while True:
            arguments = batch, done, out, read_only(out.states), count, self.budget.flag
            try:
                done, count = self._kernel(self._data, *arguments)
            except (SeqoptError, MemoryError):
                raise
            except Exception as error:
                raise self._explained(error, batch.states[done:]) from None
            self.budget.checkpoint()
            if done == end:
                self._seconds_per_state = (time.thread_time() - began) / max(end - first, 1)
                return Successors(*[column[:count] for column in out])
            larger = self._buffers[part] = self._buffer(2 * len(out.states) + batch.choices + 64)
            for old, new in zip(out, larger, strict=True):
                new[:count] = old[:count]
            out = larger

    def _buffer(self, rows: int) -> Successors:
        width, resources = len(self.recurrence.start), len(self.recurrence.limits)
        shapes = (rows, width), rows, rows, rows, rows, (rows, resources)
        return Successors(*[np.empty(shape, np.int64) for shape in shapes])

    def _explained(self, error: Exception, states: Array) -> SolverError:
        """Compiled code has no line numbers, so the calls are repeated in plain Python."""
        roles = {role: getattr(self.recurrence, role) for role in Functions._fields}
        plain = replace(self.recurrence, **{role: interpreted(f) for role, f in roles.items()})
        for state in states:
            self.budget.checkpoint()
            try:
                with np.errstate(all="ignore", divide="raise", invalid="raise"):
                    self._try_every_move(plain, state)
            except SolverError as found:
                return found
            except Exception as found:
                cause = error if isinstance(found, FloatingPointError) else found
                where = f" ({place_of_error(found)}), near the state {_listed(state)}"
                return solver_failure(cause, where)
        return solver_failure(error, ", in the recurrence's functions")

    def _try_every_move(self, plain: Recurrence, state: Array) -> None:
        data, enough = self._data, [NO_CUTOFF * self.sign] * takes_enough(plain.bound)
        if plain.finish:
            plain.finish(data, state)
        if plain.bound:
            plain.bound(data, state, *enough)
        for choice in range(plain.choices):
            if plain.move(data, state, choice, after := state.copy()) == NO_MOVE:
                continue
            if np.array_equal(state, after):
                raise cycle_error(state, [choice])
            if plain.bound:
                plain.bound(data, after, *enough)
            if plain.uses:
                plain.uses(data, state, choice, np.zeros(len(plain.limits), np.int64))


class LimitedExpansion(Expansion):
    """A recurrence with side limits as one without: a state ends with what is left of each.

    That makes far more states than prices do, but a beam can start on them at once.
    """

    def __init__(self, recurrence: Recurrence, maximize: bool, budget: Budget) -> None:
        super().__init__(recurrence, maximize, budget)
        self.start = np.array([[*recurrence.start, *recurrence.limits]], np.int64)
        self._width = len(recurrence.start)

    def successors(self, states: Array, gains: Array, cutoff: int) -> tuple[Successors, Array]:
        moves, finishes = super().successors(states[:, : self._width], gains, cutoff)
        require_no_negative(moves.amounts)
        left = states[moves.origins, self._width :] - moves.amounts
        moves = moves._replace(states=np.hstack([moves.states, left]), amounts=left[:, :0])
        kept = np.flatnonzero(left.min(axis=1, initial=0) == 0)
        return Successors(*[column[kept] for column in moves]), finishes

    def bounds(self, states: Array, enough: Array | None = None) -> Array:
        return super().bounds(states[:, : self._width], enough)


def expansion_of(recurrence: Recurrence, maximize: bool, budget: Budget) -> Expansion:
    """An expansion whose paths all keep to the side limits, if there are any."""
    return (LimitedExpansion if recurrence.limits else Expansion)(recurrence, maximize, budget)


def require_no_negative(amounts: Array) -> None:
    if amounts.min(initial=0) < 0:
        raise SolverError(f"`uses` gave the amount {amounts.min()}, but none may be negative")


def cycle_error(state: Array, choices: list[int]) -> SolverError:
    way = f"choice {choices[0]}" if len(choices) == 1 else f"choices {_listed(choices)}"
    return SolverError(
        f"the state {_listed(state)} leads back to itself by the {way}; "
        "the states of a recurrence must have no cycle"
    )


def _listed(numbers: Array | list[int]) -> str:
    return textwrap.shorten(str(list(map(int, numbers))), 200, placeholder=" ...]")
