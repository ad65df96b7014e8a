"""Finding certificates for `dsssp`: the whole DP where the checker can solve it, or else prices.

Sizes are in the checker's steps, and follow what `checker/problems/dsssp.py` spends.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import accumulate

import numpy as np

from seqopt.checker.problems.dsssp import MOST_SEQUENCES, MOST_STATES, STEPS_PER_ENTRY
from seqopt.checker.reading import MOST_STEPS
from seqopt.exact.dsssp.dp import optimal_tree
from seqopt.exact.dsssp.pair_bound_dp import Column, PairBoundDP, pair_medians
from seqopt.exact.dsssp.states import column_count
from seqopt.exact.dsssp.words import Encoded
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.values.numbers import Number
from seqopt.runtime.errors import InputError, TooLargeError, UnsupportedError
from seqopt.solvers.engine.certifiers import Proof
from seqopt.solvers.engine.run import Run

QUICK_STEPS = MOST_STEPS // 15  # round; some seconds
BOUND_STEPS = MOST_STEPS * 3 // 4  # the rest is for the tree's error, and for columns of letters


def find(instance: DSSSP, goal: Number | None, run: Run) -> Iterator[Proof]:
    try:
        instance.exact_scale()
    except InputError as error:
        raise UnsupportedError(f"cannot start, since {error}") from None
    best = instance.trivial_bound
    for proof in _proofs(instance, goal, run):
        if proof.bound is not None and proof.bound > best:
            best = proof.bound
            yield proof


def _proofs(instance: DSSSP, goal: Number | None, run: Run) -> Iterator[Proof]:
    steps = _dp_steps(instance)
    if steps > 5 * QUICK_STEPS:
        yield _by_prices(instance, QUICK_STEPS, run)
    if steps > BOUND_STEPS:
        yield _by_prices(instance, BOUND_STEPS, run)
        raise TooLargeError("needs a table of states that is too large for the checker")
    if instance.labels == "input":
        yield Proof("recompute", run.offer(optimal_tree(Encoded(instance), run)))
    else:
        yield from _with_medians(Encoded(instance), goal, BOUND_STEPS - steps, run)


def _with_medians(encoded: Encoded, goal: Number | None, spare: float, run: Run) -> Iterator[Proof]:
    """List each column of the DP's best tree whose pair bound is too low, until there is none."""
    dp = PairBoundDP(encoded, run)
    bound, columns = dp.solve()
    yield Proof("recompute", encoded.unscaled(bound))
    lines: list[list[str]] = []
    charged: set[Column] = set()
    while goal is None or encoded.unscaled(bound) < goal:
        listed_before = len(lines)
        for column in columns:
            words = [encoded.text[word] for word in column]
            if column not in charged and _table_steps(words) <= spare:
                charged.add(column)
                if dp.charge_median(column):
                    lines.append(words)
                    spare -= _table_steps(words)
        if len(lines) == listed_before:
            break
        bound, columns = dp.solve()
    if charged.issuperset(columns):
        run.offer(dp.tree())
    yield Proof("recompute", encoded.unscaled(bound), lines)
    raise TooLargeError("needs more or larger medians than the checker can compute")


def _by_prices(instance: DSSSP, most_steps: int, run: Run) -> Proof:
    """The prices of the names in as many sequences as the steps allow, the longest first."""
    sequences = instance.sequences
    chosen: list[int] = []
    names: list[str] = []
    for s in sorted(range(len(sequences)), key=lambda s: -len(sequences[s])):
        more = names + sequences[s]
        if not sequences[s] or _distance_steps(more) // 2 + 100 * len(more) ** 2 > most_steps:
            break
        chosen.append(s)
        names = more
    if len(chosen) < 2:
        return Proof("counting", instance.trivial_bound)
    encoded = Encoded(instance.replace(sequences=[sequences[s] for s in chosen], labels="any"))
    return Proof("prices", encoded.unscaled(math.ceil(_total_price(encoded, run))), [chosen])


def _total_price(encoded: Encoded, run: Run) -> Fraction:
    pairs = pair_medians(encoded, np.arange(encoded.input_words), run)
    nearest = np.array([pairs[words].min(axis=0) for words in encoded.sequences])
    node_cost, total = Fraction(encoded.node_cost), Fraction()
    for s, words in enumerate(encoded.sequences):
        run.checkpoint()
        for distances in np.delete(nearest, s, axis=0)[:, words].T.tolist():
            sums = enumerate(accumulate(sorted(distances)), 2)
            total += min(node_cost, *(node_cost / k + Fraction(d, 2 * (k - 1)) for k, d in sums))
    return total


def _dp_steps(instance: DSSSP) -> float:
    """The work of the checker's DP, less that of the medians that are listed."""
    rows, names = [names for names in instance.sequences if names], instance.names
    if (steps := _table_steps(rows)) == math.inf:
        return steps
    per_column = len(rows) * (len(rows) + (len(names) if instance.labels == "input" else 0))
    return steps + column_count(instance) * (STEPS_PER_ENTRY + per_column) + _distance_steps(names)


def _table_steps(rows: Sequence[Sequence[str]]) -> float:
    if len(rows) > MOST_SEQUENCES:
        return math.inf
    states = math.prod(len(row) + 1 for row in rows)
    moves = math.prod(2 * len(row) + 1 for row in rows)
    return 50 * states + 10 * moves if states <= MOST_STATES else math.inf


def _distance_steps(names: list[str]) -> int:
    lengths = [len(name) for name in set(names)]
    return (sum(lengths) + 100 * len(lengths)) * (sum(lengths) + 5 * len(lengths))
