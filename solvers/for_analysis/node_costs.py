"""A sweep over the node cost of a summary tree.

One tree's error is a line in the node cost: nodes · cost + distance. The best known error is the
lower envelope of all trees found. The true one is concave, so a tree that is proved best at both
ends of a range is best throughout.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import groupby, pairwise
from typing import Any, NamedTuple

from seqopt.instances.problems.dsssp.instance import DSSSP
from seqopt.instances.problems.dsssp.tree import ROOT, SummaryTree
from seqopt.instances.values.document import Document, Record
from seqopt.instances.values.numbers import Cost, Number, Value, exact, shown
from seqopt.runtime.arguments import require_type, whole_number
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError
from seqopt.runtime.progress import as_counts
from seqopt.solvers.engine.solve import solve

USUAL_FACTORS = (0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.1, 1.5)  # times a name's mean length


class SweptTree(Record):
    """The best tree known from node cost `low` to `high`. `shape` nests the sequences' numbers."""

    low: Cost
    high: Cost
    nodes: int
    distance: Value
    proved: bool
    shape: str
    tree: SummaryTree


class NodeCostSweep(Document):
    """The best trees known, by rising node cost."""

    trees: list[SweptTree]

    @property
    def shapes(self) -> list[list[SweptTree]]:
        """The runs of trees that fork in the same way."""
        return [list(run) for _, run in groupby(self.trees, lambda tree: tree.shape)]

    def __str__(self) -> str:
        lines = [f"{'node cost':<16}{'nodes':<16}{'proved':<8}shape"]
        for run in self.shapes:
            first, last = run[0], run[-1]
            costs = f"{float(first.low):.3g} to {float(last.high):.3g}"
            nodes = f"{first.nodes:,} to {last.nodes:,}" if len(run) > 1 else f"{first.nodes:,}"
            proved = "yes" if all(tree.proved for tree in run) else "no"
            shape = first.shape if len(first.shape) <= 80 else first.shape[:80] + "…"
            lines.append(f"{costs:<16}{nodes:<16}{proved:<8}{shape}")
        return "\n".join(lines)


class _Line(NamedTuple):
    nodes: int
    distance: Number
    tree: SummaryTree

    def at(self, cost: Number) -> Number:
        return self.nodes * cost + self.distance


def sweep_node_cost(
    instance: DSSSP,
    node_costs: Iterable[Any] | None = None,
    *,
    refinements: int = 8,
    method: str = "auto",
    time_limit: float | None = 3,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[int, int], object] | None = None,
) -> NodeCostSweep:
    """Solve at each node cost, and then up to `refinements` times where the best tree changes.

    By default the costs run from a twentieth of a name's length to one and a half times it.
    `time_limit` is for each solve.

    >>> sweep = sweep_node_cost(DSSSP(["Ann Bob", "Ann Rob"], node_cost=1), [0.5, 2])
    >>> [(tree.high, tree.nodes, tree.proved) for tree in sweep.trees]
    [(1, 3, True), (2, 2, True)]
    """
    require_type(instance, DSSSP, "a DSSSP instance")
    given = _usual_costs(instance) if node_costs is None else node_costs
    waiting = sorted({instance.replace(node_cost=cost).node_cost for cost in given})
    if len(waiting) < 2:
        raise InputError("a sweep needs at least two different node costs")
    low, high = waiting[0], waiting[-1]
    most = len(waiting) + whole_number("refinements", refinements, 0)
    lines, bounds = list[_Line](), dict[Number, Any]()
    budget = Budget(task="solves", listener=as_counts(progress))
    while waiting and len(bounds) < most:
        cost = waiting.pop(0)
        start = min(lines, key=lambda line: line.at(cost)).tree if lines else None
        result: Any = solve(
            instance.replace(node_cost=cost),
            method,
            time_limit=time_limit,
            threads=threads,
            seed=seed,
            warm_start=start,
        )
        if result.solution is None:
            raise InputError(f"{method} found no tree at the node cost {shown(cost)}")
        nodes, bounds[cost] = len(result.solution.parent), result.bound
        lines.append(_Line(nodes, result.objective - nodes * cost, result.solution))
        waiting = waiting or _untried_change(_envelope(lines, low, high, bounds), bounds)
        budget.report(done=len(bounds), total=most)
    return NodeCostSweep(trees=_envelope(lines, low, high, bounds))


def _usual_costs(instance: DSSSP) -> list[Number]:
    lengths = [len(name) for names in instance.sequences for name in names] or [1]
    return [exact(f"{factor * sum(lengths) / len(lengths):.2g}") for factor in USUAL_FACTORS]


def _untried_change(trees: list[SweptTree], tried: dict[Number, Any]) -> list[Number]:
    """The next cost to try, if any: a breakpoint, by preference one between shapes."""
    changes = [
        (before.shape != after.shape, before.nodes - after.nodes, after.low)
        for before, after in pairwise(trees)
        if after.low not in tried
    ]
    return [max(changes)[-1]] if changes else []


def _envelope(
    lines: list[_Line], low: Number, high: Number, bounds: dict[Number, Any]
) -> list[SweptTree]:
    """The lower envelope of the lines, from `low` to `high`."""
    trees = []
    while low < high:
        line = min(lines, key=lambda line: (line.at(low), line.nodes))
        crossings = (
            Fraction(other.distance - line.distance) / (line.nodes - other.nodes)
            for other in lines
            if other.nodes < line.nodes
        )
        end = exact(min([high, *crossings]))
        proved = all(bounds.get(cost) == line.at(cost) for cost in (low, end))
        fields: Any = {"low": low, "high": end, "proved": proved, "shape": shape_of(line.tree)}
        trees.append(SweptTree(**fields, **line._asdict()))
        low = end
    return trees


def shape_of(tree: SummaryTree) -> str:
    """The tree's forks as nested sequence numbers from 1, such as ((1,3),2)."""
    children, ending, below = tree.children(), tree.endings(), dict[int, tuple[int, str]]()
    for node in [*reversed(tree.preorder()), ROOT]:
        parts = [below[child] for child in children[node] if child in below]
        parts = sorted(parts + [(number, str(number)) for number in ending.get(node, [])])
        if parts:
            nested = "(" + ",".join(text for _, text in parts) + ")"
            below[node] = parts[0] if len(parts) == 1 else (parts[0][0], nested)
    return below[ROOT][1]
