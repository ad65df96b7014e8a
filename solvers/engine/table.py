"""The table of methods."""

import difflib
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from seqopt.formulations.core.formulation import Formulation
from seqopt.instances.core.parts import names_of, with_foundations
from seqopt.instances.core.problem import PROBLEMS, find_problem
from seqopt.instances.core.registry import BUILT_IN, Registry, require_name
from seqopt.instances.values.option import Option, flag_for
from seqopt.runtime.arguments import listed_names
from seqopt.runtime.errors import InputError
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.engine.choosing import AUTO, SOLVER, BestSolver, Choice, default_auto
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.on_backend import on_every_backend


class MethodFamily(NamedTuple):
    """Methods that are all named NAME@SOMETHING, and are listed anew when a back end is added."""

    name: str
    methods: Callable[[], list[Method]]
    formulation: Formulation  # the one that its methods on back ends solve


Entry = Method | Formulation | BestSolver | MethodFamily

# By problem and name. A formulation is one entry, and a method on each back end.
METHODS: Registry[tuple[str, str], Entry] = Registry()
# Users' programs may have given these names to their own methods, which then come first.
UNRESERVED = frozenset({"solver", "flow", "tuples", "hyperflow"})


def register_method(problem: str, entry: Entry) -> None:
    find_problem(problem)
    require_name("method", entry.name)
    if METHODS.has_built_in((problem, entry.name)) and entry.name not in UNRESERVED:
        raise InputError(f"{problem} already has a method named {entry.name}")
    METHODS.add((problem, entry.name), entry)


def entries(problem: str) -> list[Entry]:
    find_problem(problem)
    return [METHODS[key] for key in METHODS if key[0] == problem]


def formulations_of(problem: str) -> list[Formulation]:
    """A problem's formulations, with those of its families of methods last."""
    listed = entries(problem)
    of_families = [entry.formulation for entry in listed if isinstance(entry, MethodFamily)]
    return [entry for entry in listed if isinstance(entry, Formulation)] + of_families


def methods_of(problem: str) -> list[Method]:
    """A problem's methods, with a default `auto` and `solver` where it registers none."""
    find_problem(problem)
    return list(_methods_of(problem, METHODS.snapshot(), BACKENDS.snapshot()))


@lru_cache(maxsize=64)
def _methods_of(problem: str, *snapshots: object) -> list[Method]:
    """The snapshots serve only as the cache's key, so that a new registration is seen."""
    listed = entries(problem)
    names = {entry.name for entry in listed}
    formulations = [entry for entry in listed if isinstance(entry, Formulation)]
    formulations = formulations or formulations_of(problem)
    if formulations and SOLVER not in names:
        choices = [Choice(f, backend) for f in formulations for backend in ("cpsat", "highs")]
        listed.append(BestSolver(choices))
    found = [method for entry in listed for method in _as_methods(entry)]
    return [default_auto(found), *found] if found and AUTO not in names else found


def _as_methods(entry: Entry) -> list[Method]:
    if isinstance(entry, Formulation):
        return on_every_backend(entry)
    if isinstance(entry, MethodFamily):
        return entry.methods()
    return [entry.method() if isinstance(entry, BestSolver) else entry]


def authors_of(problem: str, method: str) -> set[str]:
    """Who, other than seqopt, registered the problem, the method or its back end."""
    stem, _, backend = method.partition("@")
    used: list[tuple[Registry[Any, Any], Any]] = [
        (PROBLEMS, problem),
        (METHODS, (problem, stem)),
        (BACKENDS, backend),
    ]
    authors = {table.author(key) for table, key in used if key in table}
    if (problem, stem) not in METHODS:  # a default, which chooses among all the others
        authors |= {METHODS.author((problem, entry.name)) for entry in entries(problem)}
    return authors - {BUILT_IN}


def methods(problem: str | None = None) -> list[dict[str, Any]]:
    """A description of each method of a problem, or of all problems."""
    return [
        {
            "problem": owner,
            "name": method.name,
            "summary": method.summary,
            "exact": method.exact,
            "formulation": method.formulation.name if method.formulation else None,
            "backend": method.backend.name if method.backend else None,
            "installed": method.backend is None or method.backend.installed,
            "uses_dp": method.formulation.uses_dp if method.formulation else None,
            "rests_on": names_of(with_foundations(method.rests_on)),
            "options": [option.name for option in method.options],
            "limit": str(method.limit),
        }
        for owner in (PROBLEMS if problem is None else [problem])
        for method in methods_of(owner)
    ]


def find_method(problem: str, name: str) -> Method:
    known = {method.name: method for method in _some_methods_of(problem)}
    if name in known:
        return known[name]
    stem, _, backend = str(name).partition("@")
    if siblings := [other for other in known if other.startswith(f"{stem}@")]:
        cause = f"there is no back end {backend!r}" if backend else f"{stem} needs a back end"
        if backend in BACKENDS:
            cause = f"the {backend} back end cannot run {stem}"
        raise InputError(f"{cause}; use {' or '.join(siblings)}")
    close = difflib.get_close_matches(str(name), known, 1)
    hint = f"did you mean {close[0]}?" if close else f"see `seqopt methods {problem}`"
    raise InputError(f"{problem} has no method {name!r}; {hint}")


def choose_methods(problem: str, names: Iterable[str] | None) -> list[Method]:
    """The named methods, or all. A formulation's name stands for it on the usual back ends."""
    known = [m for m in _some_methods_of(problem) if not (m.backend and m.backend.on_request)]
    chosen: dict[str, Method] = {}
    for name in listed_names(names or ()):
        family = [method for method in known if method.name.startswith(f"{name}@")]
        chosen |= {method.name: method for method in family or [find_method(problem, name)]}
    return list(chosen.values()) or known


def _some_methods_of(problem: str) -> list[Method]:
    if not (found := methods_of(problem)):
        raise InputError(f"{problem} has no method; see register_solver and register_formulation")
    return found


def method_options() -> list[tuple[str, Option]]:
    """Every option that some method declares, with that method's name."""
    algorithms = (entry for entry in METHODS.values() if isinstance(entry, Method))
    return [(method.name, option) for method in algorithms for option in method.options]


def find_tuned(
    problem: str, name: str, given: Mapping[str, Any]
) -> tuple[Method, dict[str, Any], str]:
    """The method, the checked values of these options, and a complaint if it ignores some.

    "auto" with an option means the method that takes it, if there is only one.
    """
    method = find_method(problem, name)
    if not given:
        return method, {}, ""
    takers = [other for other in methods_of(problem) if not _ignored_by(other, given)]
    if name == AUTO and len(takers) == 1:
        method = takers[0]
    declared = {option.name: option for _, option in method_options()}
    declared |= {option.name: option for option in method.options}
    if unknown := given.keys() - declared.keys():
        there_are = ", ".join(declared)
        raise InputError(f"no method has an option {min(unknown)!r}; there are {there_are}")
    values = {key: declared[key].accept(value) for key, value in given.items()}
    if not (ignored := _ignored_by(method, given)):
        return method, values, ""
    advice = f"; that is for {', '.join(other.name for other in takers)}" if takers else ""
    flags = " and ".join(map(flag_for, ignored))
    return method, values, f"{name} for {problem} ignores {flags}{advice}"


def _ignored_by(method: Method, names: Iterable[str]) -> list[str]:
    return sorted(set(names) - {option.name for option in method.options})
