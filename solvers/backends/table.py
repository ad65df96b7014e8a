"""The table of back ends. Reading it imports no solver library."""

import importlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from importlib.util import find_spec

from seqopt.instances.core.registry import Registry, require_new_name
from seqopt.runtime.arguments import listed_names
from seqopt.runtime.errors import InputError, MissingBackendError
from seqopt.runtime.system import is_posix, needs_posix
from seqopt.solvers.backends.parameters import ParameterRules
from seqopt.solvers.backends.task import Task, Verdict

FEATURES = frozenset({"continuous", "native"})


@dataclass(frozen=True)
class Backend:
    """A solver for models. `register_backend` explains the fields."""

    name: str
    solve: Callable[[Task], Verdict] | str
    summary: str = ""
    packages: tuple[str, ...] = ()
    features: frozenset[str] = frozenset()
    engine: str = ""
    exact: bool = False
    pip_names: str = ""
    on_request: bool = False
    params: ParameterRules | None = None

    @cached_property
    def installed(self) -> bool:
        return is_posix() and all(find_spec(package) for package in self.packages)

    def mark_broken(self, cause: str) -> MissingBackendError:
        """Count it as not installed from now on, and return the error that says why."""
        self.__dict__.update(installed=False, cause=cause)
        return self.missing()

    def missing(self) -> MissingBackendError:
        cause = self.__dict__.get("cause", "is not installed")
        if not is_posix():
            return MissingBackendError(needs_posix(f"the {self.name} back end"))
        wanted = self.pip_names or " ".join(self.packages)
        return MissingBackendError(f"the {self.name} back end {cause}; run: pip install {wanted}")

    def solver(self) -> Callable[[Task], Verdict]:
        """The solve function. This imports the solver's library, so only a worker may call it."""
        if isinstance(self.solve, str):
            return importlib.import_module(self.solve).solve
        return self.solve


BACKENDS: Registry[str, Backend] = Registry()


def register_backend(
    name: str,
    solve: Callable[[Task], Verdict] | str,
    *,
    summary: str = "",
    packages: Iterable[str] = (),
    features: Iterable[str] = (),
    engine: str = "",
    exact: bool = False,
    pip_names: str = "",
    on_request: bool = False,
    harmless_params: str | None = None,
    gap_params: str = "",
) -> None:
    """Add a solver for models, so that every formulation it can take is a method NAME@BACKEND.

    solve: a function from a `Task` to a `Verdict`, or the name of an installed module that has one
        called `solve`. It runs in a worker process, so import the solver's library inside it.
    packages: the libraries that it imports. Results record their versions.
    features: "continuous" if it takes fractional numbers and variables, and "native" if it takes
        the constraints of `Model.all_different`, `element` and `automaton`.
    engine: the solver behind it. Back ends with one engine share its bugs.
    exact: whether it computes in integers alone. Otherwise its bounds are given some slack.
    pip_names: what to tell users to install, if that is not `packages`.
    on_request: use it only where it is named, and not wherever all back ends are meant.
    harmless_params: if it reads `task.params`, a pattern for those that only steer its search.
    gap_params: a pattern for those that let it stop early. With any other, it proves nothing.
    """
    require_new_name(BACKENDS, "back end", name)
    if not (callable(solve) or isinstance(solve, str)):
        raise InputError(f"{name}: a back end is a function from a Task to a Verdict")
    offered = frozenset(listed_names(features))
    if unknown := offered - FEATURES:
        raise InputError(f"{name}: a feature is continuous or native, not {min(unknown)!r}")
    described = "" if isinstance(solve, str) else (solve.__doc__ or "").strip().partition("\n")[0]
    backend = Backend(
        name=name,
        solve=solve,
        summary=summary or described,
        packages=tuple(listed_names(packages)),
        features=offered,
        engine=engine or name,
        exact=exact,
        pip_names=pip_names,
        on_request=on_request,
        params=None if harmless_params is None else ParameterRules(harmless_params, gap_params),
    )
    BACKENDS.add(name, backend)
