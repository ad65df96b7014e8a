"""Finding certificates for `lcs` and `scs`: one pair's optimum, or the closed set of an A* search.

A search of all the sequences proves an optimum. Where that is too large, a few of them give a
better bound: they start as the best pair, and grow by one at a time. For `lcs` they are chosen as
for the bound of `auto`. For `scs`, the sequence that their solution fits worst joins them.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, combinations
from typing import Any, NamedTuple

import numpy as np

from seqopt.approx.lcs.group_choice import Group, GroupChoice
from seqopt.exact.lcs.length import coded_length
from seqopt.exact.lcs.many.next_match import next_match
from seqopt.exact.lcs.many.tables import make_tables
from seqopt.exact.recurrence.best_first import best_first
from seqopt.exact.scs.groups import solved_groups
from seqopt.exact.scs.next_symbol import LONGEST, MOST_GROUPS, MOST_TABLE_CELLS, next_symbol
from seqopt.formulations.core.recurrence import Recurrence
from seqopt.instances.values.codes import Array, encode
from seqopt.instances.values.numbers import Number
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import TooLargeError, UnsupportedError
from seqopt.runtime.limits import CERTIFICATE_BYTES, refuse_past_fixed
from seqopt.runtime.reporter import Relay
from seqopt.solvers.engine.certifiers import Proof
from seqopt.solvers.engine.run import Run

MOST_PAIRED = 64  # the sequences among which the best pair is sought
LOOKUPS = (2_000_000, 150_000_000)  # of a check that takes seconds, and of one that takes minutes


class Rules(NamedTuple):
    """How the two problems differ. A recurrence comes with the pairs that its bound uses."""

    sign: int
    pair_optimum: Callable[[int, int, int], int]  # from the two lengths and that of their LCS
    recurrence: Callable[[list[Array], Budget], tuple[Recurrence, Array]]
    larger: Callable[[list[int], Array], list[int]]  # from some sequences and their best word


def find_for_lcs(instance: Any, goal: Number | None, run: Run) -> Iterator[Proof]:
    def recurrence(codes: list[Array], budget: Budget) -> tuple[Recurrence, Array]:
        tables = make_tables(codes, budget)
        return next_match(tables), tables.pairs

    def larger(members: list[int], _: Array) -> list[int]:
        return sorted(GroupChoice(encode(instance.strings).codes, run).larger(Group(members)))

    rules = Rules(1, lambda a, b, common: common, recurrence, larger)
    return _proofs(rules, instance, goal, run)


def find_for_scs(instance: Any, goal: Number | None, run: Run) -> Iterator[Proof]:
    def recurrence(codes: list[Array], budget: Budget) -> tuple[Recurrence, Array]:
        refuse_past_fixed(longest := max(map(len, codes)), LONGEST, "symbols in a sequence")
        count = min(MOST_GROUPS, MOST_TABLE_CELLS // (longest + 1) ** 2)
        groups = solved_groups(codes, 2, count, budget)
        return next_symbol(codes, groups), groups.members

    def larger(members: list[int], word: Array) -> list[int]:
        codes = encode(instance.strings).codes
        others = [k for k in range(len(codes)) if k not in members]
        return [*members, max(others, key=lambda k: _left_over(codes[k], word))]

    rules = Rules(-1, lambda a, b, common: a + b - common, recurrence, larger)
    return _proofs(rules, instance, goal, run)


def _proofs(rules: Rules, instance: Any, goal: Any, run: Run) -> Iterator[Proof]:
    codes, alphabet = encode(instance.strings)
    if len(codes) == 2 and run.objective == goal:  # the checker finds out whether it is so
        yield Proof("recompute", goal)
        return
    bound, pair = _best_pair(rules, codes, len(alphabet), run)
    yield Proof("recompute", bound, [pair])
    if len(codes) == 2:
        return
    for lookups in LOOKUPS:
        for proof in _closed_sets(rules, codes, pair, goal, lookups, run):
            if instance.better(bound, proof.bound):
                bound = int(proof.bound or 0)
                yield proof
    raise TooLargeError("a better one needs too many states")


def _best_pair(rules: Rules, codes: list[Array], symbols: int, run: Run) -> tuple[int, list[int]]:
    """Short sequences bound an LCS best, and long ones a supersequence."""
    by_promise = sorted(range(len(codes)), key=lambda k: rules.sign * len(codes[k]))
    optima = []
    for j, k in combinations(by_promise[:MOST_PAIRED], 2):
        common = coded_length(codes[j], codes[k], symbols, run)
        optima.append((rules.pair_optimum(len(codes[j]), len(codes[k]), common), [j, k]))
    return min(optima, key=lambda optimum: rules.sign * optimum[0])


def _closed_sets(
    rules: Rules, codes: list[Array], pair: list[int], goal: int, lookups: int, run: Run
) -> Iterator[Proof]:
    with suppress(UnsupportedError):  # the tables of a few sequences may still fit
        yield _closed_set(rules, codes, list(range(len(codes))), goal, lookups, run)[0]
    members = pair
    while len(members) < len(codes):
        proof, word = _closed_set(rules, codes, members, goal, lookups, run)
        yield proof
        if word is None or len(word) != proof.bound:
            return
        members = rules.larger(members, word)


def _closed_set(
    rules: Rules, codes: list[Array], members: list[int], goal: int, lookups: int, run: Run
) -> tuple[Proof, Array | None]:
    """The closed set of a search of these sequences, and their best word if it passes the goal."""
    recurrence, pairs = rules.recurrence([codes[k] for k in members], run)
    fitting = CERTIFICATE_BYTES.most // (6 * len(members) + 8)
    most = min(fitting, lookups // ((recurrence.choices + 1) * (len(members) + len(pairs))))
    words: list[Array] = []
    relay = Relay(run, offer=words.append)
    search = best_first(recurrence, rules.sign > 0, goal, relay, expansions=max(most, 1))
    (states, gains), gain = search.closed(), search.incumbent.bound
    claims = np.column_stack([gain - gains, states]) if len(states) else [[gain, *recurrence.start]]
    lines = chain([members, pairs.tolist()], (np.asarray(claim).tolist() for claim in claims))
    return Proof("closed-set", rules.sign * gain, lines), words[-1] if words else None


def _left_over(word: Array, sequence: Array) -> int:
    """How many of a word's last symbols find no place in the sequence."""
    unread = iter(sequence.tolist())
    return sum(symbol not in unread for symbol in word.tolist())
