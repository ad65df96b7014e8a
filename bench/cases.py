"""The instances that a suite's group describes."""

import glob
import math
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from seqopt.bench.suite import Group, as_list
from seqopt.hardness.generate import generate
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.loading import asked_as, load_instance, read_instance
from seqopt.instances.core.problem import PROBLEMS, find_problem
from seqopt.runtime.errors import InputError


class Case(NamedTuple):
    """An instance and its place in the report. Those of one `series` are compared together."""

    series: str
    name: str
    size: float
    size_name: str
    instance: Instance


def case_count(group: Group, folder: Path) -> int:
    """How many cases there are, without making any."""
    points = math.prod(map(len, _grid(group).values()))
    files = sum(len(_sources(entry, folder)) for entry in group.files)
    return points * (len(group.instance_seeds) if group.family else files)


def _grid(group: Group) -> dict[str, list[Any]]:
    return {name: as_list(values) for name, values in (group.parameters | group.options).items()}


def cases_of(group: Group, folder: Path) -> Iterator[Case]:
    grid = _grid(group)
    if both := group.parameters.keys() & group.options.keys():
        raise InputError(f"{min(both)} is both a parameter and an option")
    if empty := [name for name, values in grid.items() if not values]:
        raise InputError(f"{empty[0]} is an empty list")
    varying = [name for name, values in grid.items() if len(values) > 1]
    numeric = [name for name in grid if all(type(v) in (int, float) for v in grid[name])]
    size_name = group.size or None
    if size_name is None and group.family:
        size_name = next((name for name in varying if name in numeric), None)
    if size_name is not None and size_name not in numeric:
        raise InputError(f"size must name a numeric parameter or option, not {size_name!r}")
    files = " ".join(" + ".join(as_list(entry)) for entry in group.files)
    for values in product(*grid.values()):
        point = dict(zip(grid, values, strict=True))
        others = [f"{name} = {point[name]}" for name in varying if name != size_name]
        for label, instance in _instances(group, point, folder):
            instance = instance.as_optimisation() if group.optimise else instance
            title = group.name or f"{instance.problem}, {group.family or files}"
            name = ", ".join([label, *(f"{name} = {point[name]}" for name in varying)])
            size = instance.extent if size_name is None else point[size_name]
            yield Case(", ".join([title, *others]), name, size, size_name or "size", instance)


def _instances(group: Group, point: dict[str, Any], folder: Path) -> Iterator[tuple[str, Instance]]:
    """The instances at one point of the grid, each with its label."""
    options = {name: point[name] for name in group.options}
    options = _with_files_found(options, group.problem, folder)
    if group.family:
        parameters = {name: point[name] for name in group.parameters}
        if "seed" in parameters:
            raise InputError("give a family's seeds as instance_seeds")
        for seed in group.instance_seeds:
            made = generate(group.family, seed=seed, **parameters)
            yield f"{group.family}, seed {seed}", asked_as(made, group.problem, options)
    for entry in group.files:
        for names in _sources(entry, folder):
            yield " + ".join(names), _read(names, group.problem, options, folder)


def _read(names: list[str], problem: str | None, options: dict[str, Any], folder: Path) -> Instance:
    paths = [folder / name for name in names]
    if problem is None and len(paths) > 1:
        raise InputError('several files for one instance need a problem, such as problem = "lcs"')
    try:
        if problem is None:
            return asked_as(load_instance(paths[0]), None, options)
        return read_instance(problem, *paths, **options)
    except InputError as error:
        message = str(error) if names[0] in str(error) else f"{' + '.join(names)}: {error}"
        if problem is None and paths[0].suffix != ".json":
            message += '; for any file but an instance\'s JSON, add a line such as problem = "lcs"'
        raise type(error)(message) from None


def _sources(entry: str | list[str], folder: Path) -> list[list[str]]:
    """The files of each instance. A pattern gives one for each file, and a list gives one."""
    if isinstance(entry, str):
        return [[name] for name in _files(entry, folder)]
    if not entry:
        raise InputError("files has an empty list")
    return [[name for pattern in entry for name in _files(pattern, folder)]]


def _files(pattern: str, folder: Path) -> list[str]:
    found = sorted(glob.glob(pattern, root_dir=folder, recursive=True))
    if not (names := [name for name in found if not (folder / name).is_dir()]):
        raise InputError(f"no file matches {pattern!r} (relative to {folder})")
    return names


def _with_files_found(options: dict[str, Any], problem: str | None, folder: Path) -> dict[str, Any]:
    """The options, with each file name taken as relative to the suite's folder."""
    problems = PROBLEMS.values() if problem is None else [find_problem(problem)]
    files = {option.name for p in problems for option in p.options if option.kind is Path}
    return {
        name: folder / value if name in files and isinstance(value, str) else value
        for name, value in options.items()
    }
