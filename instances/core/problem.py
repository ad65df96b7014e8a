"""The record of a problem: all that is particular to it, for the shared code to look up."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from seqopt.instances.core.registry import Registry, require_new_name
from seqopt.instances.values.option import Option, option_of_field
from seqopt.runtime.errors import InputError


class ResultField(NamedTuple):
    """A further field of a problem's results, which `compute(instance, objective)` gives.

    The terminal shows it as "label  value (meaning)".
    """

    name: str
    kind: type
    compute: Callable[[Any, Any], Any]
    label: str
    meaning: str


class Output(NamedTuple):
    """A file that `seqopt solve --NAME FILE` writes. Each suffix has a function of the solution."""

    name: str
    help: str
    writers: Mapping[str, Callable[[Any], str]]


@dataclass(frozen=True)
class Problem:
    """A registered problem; see `register_problem`. Its checker and reader are in its type."""

    instance_type: Any
    formats: tuple[str, ...]
    show: Callable[[Any, Any, int], Iterable[Any]] | None
    draw: Callable[[Any, Any, Any], None] | None
    compare: Callable[[Any, Any], str] | None
    result_fields: tuple[ResultField, ...]
    outputs: tuple[Output, ...]
    suites: tuple[Path, ...]

    @property
    def options(self) -> list[Option]:
        fields = self.instance_type.model_fields
        return [option_of_field(name, fields[name]) for name in self.instance_type.options]

    def derived_fields(self, instance: Any, objective: Any) -> dict[str, Any]:
        """The values of the `result_fields`; all None without an objective."""
        return {
            field.name: None if objective is None else field.compute(instance, objective)
            for field in self.result_fields
        }


PROBLEMS: Registry[str, Problem] = Registry()


def register_problem(
    instance_type: type,
    *,
    formats: Iterable[str] = (),
    show: Callable[[Any, Any, int], Iterable[Any]] | None = None,
    draw: Callable[[Any, Any, Any], None] | None = None,
    compare: Callable[[Any, Any], str] | None = None,
    result_fields: Iterable[ResultField] = (),
    outputs: Iterable[Output] = (),
    suites: Iterable[str | PathLike[str]] = (),
) -> None:
    """Add a problem: a subclass of `Instance`, with a default for `problem` and an `evaluate`.

    Give it at least one method, with `register_solver` or `register_formulation`.

    formats: the values of `--format` that its `read` knows, for the help.
    show: `show(instance, solution, width)` yields lines for the terminal; by default, the JSON.
    draw: `draw(instance, solution, figure)` draws on a matplotlib figure, for `--plot`.
    compare: `compare(solution, known_solution)` says how far apart they are, for `verify`.
    result_fields, outputs: further fields of its results, and further files that `solve` writes.
    suites: benchmark suites that `seqopt bench` should know by their file's stem.
    """
    require_new_name(PROBLEMS, "problem", name := _name_of(instance_type))
    problem = Problem(
        instance_type=instance_type,
        formats=tuple(formats),
        show=show,
        draw=draw,
        compare=compare,
        result_fields=tuple(result_fields),
        outputs=tuple(outputs),
        suites=tuple(Path(suite).absolute() for suite in suites),
    )
    PROBLEMS.add(name, problem)


def find_problem(name: object) -> Problem:
    if not isinstance(name, str) or name not in PROBLEMS:
        raise InputError(
            f"unknown problem {name!r}; the problems are {', '.join(PROBLEMS)}, "
            "and those that a plugin adds"
        )
    return PROBLEMS[name]


def problem_type(name: object) -> Any:
    """The instance type of the problem with this name."""
    return find_problem(name).instance_type


def _name_of(kind: Any) -> str:
    """The problem's name, once its type is known to be complete."""
    if not (isinstance(kind, type) and hasattr(kind, "solution_type")):
        raise InputError(f"a problem is a subclass of seqopt.Instance, not {kind!r}")
    fields = kind.model_fields  # type: ignore[attr-defined]
    if not isinstance(name := fields["problem"].default, str):
        raise InputError(f'{kind.__name__} needs a name: add the line problem: str = "NAME"')
    if inspect.isabstract(kind):
        raise InputError(f"{kind.__name__} needs a checker: the method evaluate(self, solution)")
    if missing := set(kind.options) - fields.keys():  # type: ignore[attr-defined]
        option = min(missing)
        raise InputError(f"{kind.__name__} lists the option {option!r}, but has no such field")
    return name
