"""Finding certificates for `dsssp`: the whole DP, where the checker can solve it.

Sizes are in the checker's steps, and follow what `checker/problems/dsssp.py` spends.
"""

from collections.abc import Iterator

from seqopt.checker.problems.dsssp import STEPS_PER_ENTRY, table_steps
from seqopt.checker.reading import MOST_STEPS
from seqopt.exact.dsssp.dp import optimal_tree
from seqopt.exact.dsssp.pair_bound_dp import Column, PairBoundDP
from seqopt.exact.dsssp.states import column_count
from seqopt.exact.dsssp.words import Encoded
from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.values.numbers import Number
from seqopt.runtime.errors import InputError, TooLargeError, UnsupportedError
from seqopt.solvers.engine.certifiers import Proof
from seqopt.solvers.engine.run import Run

BOUND_STEPS = MOST_STEPS * 3 // 4  # the rest is for the tree's error, and for columns of letters


def find(instance: DSSSP, goal: Number | None, run: Run) -> Iterator[Proof]:
    try:
        instance.exact_scale()
    except InputError as error:
        raise UnsupportedError(f"cannot start, since {error}") from None
    if (steps := _dp_steps(instance)) > BOUND_STEPS:
        raise TooLargeError("needs a table of states that is too large for the checker")
    if instance.labels == "input":
        yield Proof("recompute", run.offer(optimal_tree(Encoded(instance), run)))
    else:
        yield from _with_medians(Encoded(instance), goal, BOUND_STEPS - steps, run)


def _with_medians(encoded: Encoded, goal: Number | None, spare: int, run: Run) -> Iterator[Proof]:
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
            if column not in charged and table_steps(words) <= spare:
                charged.add(column)
                if dp.charge_median(column):
                    lines.append(words)
                    spare -= table_steps(words)
        if len(lines) == listed_before:
            break
        bound, columns = dp.solve()
    if charged.issuperset(columns):
        run.offer(dp.tree())
    yield Proof("recompute", encoded.unscaled(bound), lines)
    raise TooLargeError("needs more or larger medians than the checker can compute")


def _dp_steps(instance: DSSSP) -> int:
    """The work of the checker's DP, less that of the medians that are listed."""
    rows, names = [names for names in instance.sequences if names], instance.names
    if (steps := table_steps(rows)) > BOUND_STEPS:
        return steps
    per_column = len(rows) * (len(rows) + (len(names) if instance.labels == "input" else 0))
    return steps + column_count(instance) * (STEPS_PER_ENTRY + per_column) + _distance_steps(names)


def _distance_steps(names: list[str]) -> int:
    lengths = [len(name) for name in set(names)]
    return (sum(lengths) + 100 * len(lengths)) * (sum(lengths) + 5 * len(lengths))
