"""Finding certificates for `rflcs`: prices, and then closed sets that each rule out one length."""

import json
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np

from seqopt.checker.problems.rflcs import Graph, Prices
from seqopt.checker.reading import Certificate
from seqopt.checker.values import Unreadable
from seqopt.exact.lcs.length import coded_length
from seqopt.exact.rflcs.closed_set import Arcs, Outcome, bit_sets, rule_out
from seqopt.exact.rflcs.relaxation import UNIT, Matches
from seqopt.formulations.lcs.matches import match_count
from seqopt.instances.problems.rflcs import RFLCS
from seqopt.instances.values.codes import encode
from seqopt.runtime.errors import TooLargeError
from seqopt.runtime.limits import CERTIFICATE_BYTES, refuse_past_fixed
from seqopt.solvers.algorithms.rflcs.search import MOST_MATCHES, MOST_WORDS, root_relaxation
from seqopt.solvers.engine.certifiers import Proof
from seqopt.solvers.engine.run import Run

BYTES_PER_STATE = 60  # about what a line takes


def find(instance: RFLCS, goal: Any, run: Run) -> Iterator[Proof]:
    (a, b), alphabet = encode(instance.strings)
    bound = min(coded_length(a, b, len(alphabet), run), instance.trivial_bound)
    if bound < instance.trivial_bound:
        yield Proof("recompute", bound)
    refuse_past_fixed(match_count(instance), MOST_MATCHES, "matches")
    multipliers = root_relaxation(Matches.of(a, b, len(b)), len(alphabet), run).multipliers
    common = list(dict.fromkeys(a[np.isin(a, b)].tolist()))
    lines = [UNIT, multipliers[common].tolist()]
    try:
        prices = Prices(a.tolist(), b.tolist(), _as_certificate(lines, run))
        if prices.bound < bound:
            yield Proof("prices", prices.bound, lines)
        for target in range(min(prices.bound, bound), goal, -1):
            # The lines refer to the checker's own graph, so the search runs on that.
            graph = Graph(prices, target, _as_certificate([], run))
            outcome = _searched(_arcs(graph, prices), target, run)
            if not outcome.is_proof:  # then the goal is no true bound, as this solution shows
                in_a, in_b = np.take(graph.i, outcome.path), np.take(graph.j, outcome.path)
                run.offer(instance.without_repeats(in_a, in_b))
                return
            yield Proof("closed-set", target - 1, chain(lines, [target], outcome.lines()))
    except Unreadable:
        raise TooLargeError("needs more steps than the checker allows") from None


def _searched(arcs: Arcs, target: int, run: Run) -> Outcome:
    """A proof that no path reaches the target, or a path that does, or else TooLargeError."""
    fitting = max(CERTIFICATE_BYTES.most // BYTES_PER_STATE, 0)
    most = min(fitting, MOST_WORDS // (2 * arcs.later.shape[1] + 12))
    outcome = rule_out(arcs, target, most, run)
    if not outcome.is_proof and not len(outcome.path):
        room = f"{CERTIFICATE_BYTES.most:,} bytes ({CERTIFICATE_BYTES.variable})"
        room = room if most == fitting else "the search's memory"
        raise TooLargeError(f"needs more states than fit in {room}")
    return outcome


def _as_certificate(lines: list[Any], run: Run) -> Certificate:
    return Certificate("\n".join(map(json.dumps, lines)).encode(), poll=run.checkpoint)


def _arcs(graph: Graph, prices: Prices) -> Arcs:
    return Arcs(
        start=np.cumsum([0, *map(len, graph.heads)]),
        heads=np.fromiter(chain.from_iterable(graph.heads), np.int64),
        symbol=np.array(graph.symbol, np.int64),
        after=np.array(graph.after, np.int64),
        later=bit_sets(graph.later, len(prices.price)),
        multipliers=np.array(prices.price, np.int64),
    )
