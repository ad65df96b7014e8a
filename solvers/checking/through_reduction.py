"""Reduce, solve, lift: a closed loop as a method of the source problem."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any

from seqopt.hardness.paths import paths_from
from seqopt.hardness.reduce import reduce
from seqopt.hardness.reduction import Reduction
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.parts import Part
from seqopt.instances.core.problem import problem_type
from seqopt.runtime.errors import InvalidSolutionError, UnsupportedError, solver_failure
from seqopt.solvers.checking.lift import carried_back
from seqopt.solvers.engine.foreign import report_result
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.refusal import misfit
from seqopt.solvers.engine.run import Run
from seqopt.solvers.engine.solve import run_method
from seqopt.solvers.engine.table import choose_methods

# Solvers get only small targets, and nothing gets long, so that a trial stays quick.
MOST_SOLVER_SIZE = 60_000
MOST_SECONDS = 1.0


def closed_loops(problem: str, turn: int) -> list[Method]:
    """Each path and trial of its options, solved by an algorithm and by this turn's solver."""
    loops = []
    for target, path in paths_from(problem).items():
        known = [method for method in choose_methods(target, None) if method.exact]
        algorithms = sorted(known, key=lambda method: method.name != "dp")[:1]
        solvers = [method for method in known if method.backend and method.backend.installed]
        start = turn % max(len(solvers), 1)
        rivals = {m.name: [m] for m in algorithms} | {"solver": solvers[start:] + solvers}
        for (label, options), (name, methods) in product(_trials(problem, path), rivals.items()):
            perform = partial(_perform, target, options, methods)
            title = f"via {target}{label}: {name}"
            loops.append(
                Method(title, "reduce, solve, lift", perform, rests_on=(Part("reductions"),))
            )
    return loops


def _trials(problem: str, path: list[Reduction]) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each combination of trial values, and its label. The source keeps its own options."""
    values = {name: tried for step in path for name, tried in step.trial_values.items()}
    values = {name: values[name] for name in values if name not in problem_type(problem).options}
    for combination in product(*values.values()):
        options = dict(zip(values, combination, strict=True))
        varied = ", ".join(str(options[name]) for name in values if len(values[name]) > 1)
        yield f" ({varied})" if varied else "", options


def _perform(
    target: str, asked: dict[str, Any], choices: list[Method], instance: Instance, run: Run
) -> None:
    try:
        reduced = reduce(instance, target, **asked)
    except (UnsupportedError, InvalidSolutionError):
        raise
    except Exception as error:  # a user's reduction may fail in any way
        raise solver_failure(error, " (while reducing)") from error
    seconds = min(run.options.time_limit or MOST_SECONDS, MOST_SECONDS)
    for method in choices:
        max_size = MOST_SOLVER_SIZE if method.backend else None
        options = replace(run.options, max_size=max_size, time_limit=seconds)
        if not misfit(method, reduced, max_size):
            report_result(
                carried_back(reduced, run_method(method, reduced, options, outer=run)), run
            )
            return
    raise UnsupportedError("the reduced instance is too large for a quick trial")
