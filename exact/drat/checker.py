"""A forward DRAT checker, with two watched literals for each clause.

A DRAT proof that a CNF formula is unsatisfiable deletes clauses and adds others, the lemmas. Unit
propagation must refute the negation of each lemma (reverse unit propagation, RUP), or else that of
each of its resolvents on its first literal (it is a resolution asymmetric tautology, RAT).

The check is sound because two things hold after every step. If the formula has a solution, so have
the active clauses. And each literal on the trail follows from the active clauses, since the clause
that forced it is still active: a deletion of such a clause is ignored altogether. The clause then
goes on propagating, and goes on standing in the way of RAT steps.

The literal 2v is the variable v, and 2v + 1 its negation. A clause has the number of its step.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from seqopt.exact.drat.steps import Steps
from seqopt.instances.values.codes import Array
from seqopt.runtime.budget import Budget
from seqopt.runtime.instructions import is_raised
from seqopt.runtime.jit import called, inlined, kernel

NONE = -1
REFUTED = -2


class _State(NamedTuple):
    # The clause c is literals[starts[c] : ends[c]].
    literals: Array
    starts: Array
    ends: Array
    is_active: Array
    # The trail: the true literals in the order of assignment, and the clause that forced each.
    trail: Array
    trail_size: Array
    is_true: Array
    reason: Array
    # The watch 2c + k is on literal k of the clause c. Those on one literal form a linked list.
    first_watch: Array
    next_watch: Array
    blocker: Array  # for each watch, a literal of its clause; if true, the clause is passed over
    # The active clauses in linked lists by their hash, where deletions find them.
    first_in_bucket: Array
    next_in_bucket: Array
    seen_in: Array  # for each literal, the latest step that has it


def first_wrong_step(formula: Sequence[Sequence[int]], proof: Steps, budget: Budget) -> int | None:
    """The index of the proof's first wrong step, or None if it refutes the formula.

    The empty clause may be left out, and counts as a step after the last.
    """
    given = Steps.adding(formula)
    numbers = np.concatenate([given.numbers, proof.numbers])
    is_deletion = np.concatenate([given.is_deletion, proof.is_deletion])
    outcome = _check(_empty_state(numbers), is_deletion, len(formula), budget.flag)
    budget.checkpoint()
    return None if outcome == REFUTED else outcome - len(formula)


def _empty_state(numbers: Array) -> _State:
    """No clause is active yet. `numbers` is as in DIMACS: signed variables, 0 ending a clause."""
    variables, ends = np.abs(numbers), np.flatnonzero(numbers == 0)
    if variables.max(initial=0) >= len(numbers):  # renumber, to keep the tables small
        variables = np.unique(variables, return_inverse=True)[1]
    literal_count, clause_count = 2 * int(variables.max(initial=0)) + 2, len(ends)
    return _State(
        literals=2 * variables.astype(np.int32) + (numbers < 0),
        starts=np.append(0, ends + 1),
        ends=ends,
        is_active=np.zeros(clause_count, np.bool_),
        trail=np.zeros(literal_count, np.int64),
        trail_size=np.zeros(1, np.int64),
        is_true=np.zeros(literal_count, np.bool_),
        reason=np.full(literal_count, NONE),
        first_watch=np.full(literal_count, NONE),
        next_watch=np.zeros(2 * clause_count, np.int32),
        blocker=np.zeros(2 * clause_count, np.int32),
        first_in_bucket=np.full(2 * clause_count + 1, NONE),
        next_in_bucket=np.zeros(clause_count, np.int64),
        seen_in=np.full(literal_count, NONE),
    )


@kernel
def _check(state: _State, is_deletion: Array, given: int, flag: Array) -> int:
    """REFUTED, or the step at which the check ended. The first `given` steps are the formula."""
    for step in range(len(is_deletion)):
        if is_raised(flag):
            return step
        _drop_repeated_literals(state, step)
        if _is_tautology(state, step):
            continue
        if is_deletion[step]:
            _delete(state, step)
        elif step >= given and not _is_redundant(state, step, flag):
            return step
        elif _add_finds_conflict(state, step):
            return REFUTED
    return len(is_deletion)


@inlined
def _drop_repeated_literals(state: _State, step: int) -> None:
    end = state.starts[step]
    for at in range(state.starts[step], state.ends[step]):
        literal = state.literals[at]
        if state.seen_in[literal] != step:
            state.seen_in[literal] = step
            state.literals[end] = literal
            end += 1
    state.ends[step] = end


@inlined
def _is_tautology(state: _State, step: int) -> bool:
    is_found = False
    for at in range(state.starts[step], state.ends[step]):
        is_found |= state.seen_in[state.literals[at] ^ 1] == step
    return is_found


@inlined
def _is_redundant(state: _State, lemma: int, flag: Array) -> bool:
    """Whether the lemma follows by unit propagation (RUP), or is RAT on its first literal."""
    size = state.trail_size[0]
    holds = _negate_finds_conflict(state, lemma, NONE)
    if not holds and state.ends[lemma] > state.starts[lemma]:
        holds = _all_resolvents_follow(state, lemma, flag)
    _backtrack(state, size)
    return holds


@inlined
def _all_resolvents_follow(state: _State, lemma: int, flag: Array) -> bool:
    """The RAT test, with the lemma's negation already on the trail."""
    negated_pivot, size = state.literals[state.starts[lemma]] ^ 1, state.trail_size[0]
    for clause in range(lemma):
        if state.is_active[clause] and _contains(state, clause, negated_pivot):
            if is_raised(flag) or not _negate_finds_conflict(state, clause, negated_pivot):
                return False
            _backtrack(state, size)
    return True


@inlined
def _contains(state: _State, clause: int, literal: int) -> bool:
    is_found = False
    for at in range(state.starts[clause], state.ends[clause]):
        is_found |= state.literals[at] == literal
    return is_found


@called
def _negate_finds_conflict(state: _State, clause: int, spared: int) -> bool:
    """Make the clause's literals false, except `spared`. Returns whether a conflict follows."""
    size = state.trail_size[0]
    for at in range(state.starts[clause], state.ends[clause]):
        literal = state.literals[at]
        if literal == spared or state.is_true[literal ^ 1]:
            continue
        if state.is_true[literal]:
            return True
        _assign(state, literal ^ 1, NONE)
    return _propagate_finds_conflict(state, size)


@inlined
def _add_finds_conflict(state: _State, clause: int) -> bool:
    """Make the clause active. Returns whether unit propagation now refutes the active clauses."""
    literals, start, bucket = state.literals, state.starts[clause], _bucket(state, clause)
    state.is_active[clause] = True
    state.next_in_bucket[clause] = state.first_in_bucket[bucket]
    state.first_in_bucket[bucket] = clause
    not_false = 0
    for at in range(start, state.ends[clause]):
        if not state.is_true[literals[at] ^ 1]:
            literals[at], literals[start + not_false] = literals[start + not_false], literals[at]
            not_false += 1
    if not_false == 0:
        return True
    size = state.trail_size[0]
    if not_false >= 2:
        for k in range(2):
            _watch(state, 2 * clause + k, literals[start + k])
            state.blocker[2 * clause + k] = literals[start + 1 - k]
    elif not state.is_true[literals[start]]:
        _assign(state, literals[start], clause)  # never undone, so the clause needs no watch
    return _propagate_finds_conflict(state, size)


@inlined
def _delete(state: _State, step: int) -> None:
    """Remove one active copy of the step's clause, if there is one that has forced no literal."""
    bucket = _bucket(state, step)
    previous, clause = NONE, int(state.first_in_bucket[bucket])
    while clause != NONE and not _is_deletable_copy(state, clause, step):
        previous, clause = clause, int(state.next_in_bucket[clause])
    if clause == NONE:
        return
    state.is_active[clause] = False
    if previous == NONE:
        state.first_in_bucket[bucket] = state.next_in_bucket[clause]
    else:
        state.next_in_bucket[previous] = state.next_in_bucket[clause]


@inlined
def _is_deletable_copy(state: _State, clause: int, step: int) -> bool:
    for at in range(state.starts[clause], state.ends[clause]):
        literal = state.literals[at]
        is_reason = state.is_true[literal] and state.reason[literal] == clause
        if is_reason or state.seen_in[literal] != step:
            return False
    return state.ends[clause] - state.starts[clause] == state.ends[step] - state.starts[step]


@inlined
def _bucket(state: _State, clause: int) -> int:
    """A hash that does not depend on the order of the literals."""
    total = 0
    for at in range(state.starts[clause], state.ends[clause]):
        scattered = int(state.literals[at]) * 1_103_515_245 % 2**31
        total += scattered * scattered >> 31
    return total % len(state.first_in_bucket)


@called
def _propagate_finds_conflict(state: _State, done: int) -> bool:
    """Unit propagation of the trail from the place `done` on. Returns whether a clause is false."""
    is_conflict = False
    while done < state.trail_size[0] and not is_conflict:
        false = state.trail[done] ^ 1
        done += 1
        watch, state.first_watch[false] = state.first_watch[false], NONE
        while watch != NONE:
            following = int(state.next_watch[watch])
            if is_conflict or state.is_true[state.blocker[watch]]:
                _watch(state, watch, false)
            elif state.is_active[watch >> 1]:
                is_conflict = _move_watch_finds_conflict(state, watch)
            watch = following
    return is_conflict


@inlined
def _move_watch_finds_conflict(state: _State, watch: int) -> bool:
    """Move a watch off its false literal, or else propagate. Returns whether all are false."""
    literals, clause = state.literals, watch >> 1
    start = state.starts[clause]
    place, other = start + (watch & 1), literals[start + 1 - (watch & 1)]
    state.blocker[watch] = other
    if not state.is_true[other]:
        for at in range(start + 2, state.ends[clause]):
            if not state.is_true[literals[at] ^ 1]:
                literals[place], literals[at] = literals[at], literals[place]
                _watch(state, watch, literals[place])
                return False
    _watch(state, watch, literals[place])
    if not state.is_true[other] and not state.is_true[other ^ 1]:
        _assign(state, other, clause)
    return state.is_true[other ^ 1]


@inlined
def _watch(state: _State, watch: int, literal: int) -> None:
    state.next_watch[watch], state.first_watch[literal] = state.first_watch[literal], watch


@inlined
def _assign(state: _State, literal: int, reason: int) -> None:
    state.is_true[literal], state.reason[literal] = True, reason
    state.trail[state.trail_size[0]] = literal
    state.trail_size[0] += 1


@inlined
def _backtrack(state: _State, size: int) -> None:
    for at in range(size, state.trail_size[0]):
        state.is_true[state.trail[at]] = False
    state.trail_size[0] = size
