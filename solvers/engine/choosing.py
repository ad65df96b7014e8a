"""The methods that choose another: `solver`, and the `auto` of a problem that defines none."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from seqopt.formulations.core.formulation import Formulation
from seqopt.instances.core.instance import Instance
from seqopt.runtime.errors import UnsupportedError
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.on_backend import on_every_backend
from seqopt.solvers.engine.run import Run

AUTO, SOLVER, REFERENCE = "auto", "solver", "brute-force"


class Choice(NamedTuple):
    """A formulation, the back end that is best at it, and the instances that it is good for."""

    formulation: Formulation
    backend: str
    suits: Callable[[Any], bool] = lambda instance: True

    def method(self) -> Method:
        """The formulation on its preferred back end or, if that is missing, on another."""
        preferred = BACKENDS[self.backend]
        return min(
            on_every_backend(self.formulation),
            key=lambda m: (not (m.backend and m.backend.installed), m.backend != preferred),
        )


@dataclass(frozen=True)
class BestSolver:
    """The method `solver`: it runs the first choice that suits an instance and takes it."""

    choices: list[Choice]
    name: str = SOLVER

    def method(self) -> Method:
        def suited(instance: Instance) -> Iterator[Method]:
            return (choice.method() for choice in self.choices if choice.suits(instance))

        chosen = [choice.method() for choice in self.choices]
        return _chooser(SOLVER, chosen, suited)


def default_auto(methods: list[Method]) -> Method:
    """An `auto` that tries exact algorithms, then `solver`, brute force and the heuristics."""
    ranked = sorted(
        (method for method in methods if method.backend is None),
        key=lambda m: (not m.exact, m.name == REFERENCE, m.name == SOLVER),
    )
    return _chooser(AUTO, ranked, lambda instance: ranked)


def _chooser(
    name: str, methods: list[Method], candidates: Callable[[Any], Iterable[Method]]
) -> Method:
    """A method that runs the first of an instance's `candidates` that does not refuse it."""
    parts = dict.fromkeys(part for method in methods for part in method.rests_on)
    return Method(
        name,
        " or ".join(dict.fromkeys(method.name for method in methods)),
        partial(_run_the_first_that_takes_it, candidates),
        exact=any(method.exact for method in methods),
        registered=all(method.registered for method in methods),
        rests_on=tuple(parts),
    )


def _run_the_first_that_takes_it(
    candidates: Callable[[Any], Iterable[Method]], instance: Instance, run: Run
) -> None:
    refusals = []
    for method in candidates(instance):
        try:
            method.limit.enforce(instance, run.max_size)
            run.performed_by = method.name
            method.perform(instance, run)
        except UnsupportedError as error:
            refusals.append(type(error)(f"chose {method.name}, which {error}"))
            run.retract_claims()
        else:
            return
    raise refusals[0]
