"""The table of reductions, and the paths through it."""

from collections.abc import Iterable

from seqopt.hardness.reduction import Reduction
from seqopt.instances.core.problem import find_problem
from seqopt.instances.core.registry import Registry
from seqopt.instances.values.option import Option
from seqopt.runtime.arguments import require_type
from seqopt.runtime.errors import InputError

REDUCTIONS: Registry[tuple[str, str], Reduction] = Registry()


def register_reduction(reduction: Reduction) -> None:
    """Add an object of a `Reduction` subclass. `reduce`, `lift` and `validate` then use it."""
    require_type(reduction, Reduction, "an object of a subclass of seqopt.Reduction")
    source, target = (getattr(reduction, end, None) for end in ("source", "target"))
    for name in (source, target):
        find_problem(name)
    if source == target or REDUCTIONS.has_built_in(ends := (reduction.source, reduction.target)):
        raise InputError(f"there is already a way from {source} to {target}")
    REDUCTIONS.add(ends, reduction)


def paths_from(problem: str) -> dict[str, list[Reduction]]:
    """A shortest path to each problem that can be reached."""
    paths: dict[str, list[Reduction]] = {problem: []}
    reached = [problem]
    for source in reached:
        for step in REDUCTIONS.values():
            if step.source == source and step.target not in paths:
                paths[step.target] = [*paths[source], step]
                reached.append(step.target)
    return {target: path for target, path in paths.items() if path}


def find_path(source: str, target: str) -> list[Reduction]:
    find_problem(target)
    if target not in (paths := paths_from(source)):
        others = f"; it reduces to {', '.join(paths)}" if paths else ""
        raise InputError(f"there is no reduction from {source} to {target}{others}")
    return paths[target]


def options_of(steps: Iterable[Reduction]) -> dict[str, Option]:
    return {option.name: option for step in steps for option in step.options}
