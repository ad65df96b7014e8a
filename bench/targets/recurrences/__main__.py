"""`NAME@search` beside each of didppy's exact solvers, on the same models. It needs didppy."""

from types import ModuleType
from typing import Any

from seqopt.bench.report.statistics import duration
from seqopt.bench.targets.measure import header, require, row, side_by_side, wall_time
from seqopt.bench.targets.recurrences import knapsack, many_strings, time_windows
from seqopt.exact.recurrence.best_first import best_first
from seqopt.instances.core.problem import PROBLEMS, register_problem
from seqopt.instances.values.stream import Stream
from seqopt.runtime.budget import Budget
from seqopt.runtime.reporter import Relay
from seqopt.solvers.engine.solve import solve
from seqopt.solvers.recurrences.register import register_recurrence

PEERS = ("ACPS", "BreadthFirstSearch", "CAASDy", "CABS", "CBFS", "APPS", "DFBB", "DBDFS")


def fastest_peer(example: ModuleType, instance: Any, optimum: int) -> tuple[float, str]:
    """Each solver gets as long as the fastest before it took. Building the model is not timed."""
    import didppy

    model, fastest = example.peers_model(instance, didppy), (600.0, "none")
    for name in PEERS:
        solver = getattr(didppy, name)(model, time_limit=fastest[0], quiet=True)
        solution, seconds = wall_time(solver.search)
        if solution.is_optimal:
            require(solution.cost == optimum, f"{name} on {example.TITLE}")
            fastest = min(fastest, (seconds, name))
    return fastest


def compare(example: ModuleType) -> None:
    instance = example.instance(Stream(1))
    if instance.problem not in PROBLEMS:
        register_problem(type(instance))
    register_recurrence(instance.problem, "declared", example.recurrence)
    result: Any = solve(instance, "declared@search", threads=1)
    require(result.status == "optimal", example.TITLE)
    one, two = side_by_side(
        lambda: solve(instance, "declared@search", threads=1),
        lambda: solve(instance, "declared@search", threads=2),
    )
    seconds, peer = fastest_peer(example, instance, result.objective)
    recurrence, silent = example.recurrence(instance), Relay(Budget(threads=1))
    search = best_first(recurrence, instance.maximize, result.objective, silent)
    states = search.store.count
    row(
        example.TITLE,
        f"{duration(seconds)} ({peer})",
        duration(one),
        f"{seconds / one:.1f}",
        f"{one / two:.2f}",
        f"{states:,}",
        round(search.bytes / states),
    )


if __name__ == "__main__":
    columns = "didppy's fastest", "`search`", "Ratio", "Gain of a second thread"
    header("Problem", *columns, "States", "Bytes per state")
    for module in (many_strings, knapsack, time_windows):
        compare(module)
