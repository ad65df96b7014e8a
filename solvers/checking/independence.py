"""Which proofs are independent: those whose methods rest on no common part."""

import contextlib
from collections.abc import Iterable, Mapping
from functools import partial

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.parts import ASSEMBLY, Part
from seqopt.instances.core.result import Result
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InvalidSolutionError, UnsupportedError
from seqopt.runtime.supervisor import supervise
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.table import methods_of


def parts_of(method: Method, instance: Instance) -> list[Part]:
    """What the method may rest on for this instance."""
    return [part for part in method.rests_on if part.applies(instance)]


def parts_behind(result: Result, instance: Instance, method: Method | None = None) -> list[Part]:
    """What a result did rest on. Of a method that is not known here, nothing is known."""
    method = next((m for m in methods_of(instance.problem) if m.name == result.method), method)
    if method is None:
        return []
    unused = set()
    if method.name == "auto" and result.model_size is None:  # it needed no solver this time
        unused = {ASSEMBLY.name, *(backend.engine for backend in BACKENDS.values())}
        unused |= {
            f"{m.formulation.name} model" for m in methods_of(instance.problem) if m.formulation
        }
    return [part for part in parts_of(method, instance) if part.name not in unused]


def unauditable(parts: Iterable[Part]) -> set[str]:
    """The names of the parts that would stay shared whatever the audits found."""
    return {part.name for part in parts if part.audit is None}


class Audits:
    """The parts that separate plain code has checked on one instance, and the faults it found."""

    def __init__(self, instance: Instance, seconds: float | None) -> None:
        self.instance, self.seconds = instance, seconds
        self.passed: list[str] = []
        self.faults: dict[str, str] = {}
        self._tried: set[str] = set()

    def unchecked(self, parts: Iterable[Part]) -> set[str]:
        """The names of the parts that still count, once each that has an audit has had it."""
        for part in (listed := list(parts)):
            if part.audit and part.name not in self._tried:
                self._tried.add(part.name)
                budget = Budget(self.seconds)
                if supervise(partial(self._audit, part, budget), budget).interrupted:
                    raise KeyboardInterrupt
        return {part.name for part in listed}.difference(self.passed)

    def _audit(self, part: Part, budget: Budget) -> None:
        assert part.audit
        try:
            with contextlib.suppress(UnsupportedError):
                part.audit(self.instance, budget)
                self.passed.append(part.name)
        except InvalidSolutionError as error:
            self.faults[part.name] = f"the {part.name} is wrong: {error}"


def most_independent(proofs: Mapping[str, set[str]]) -> list[str]:
    """A largest set of the proofs that share no part; among those, one with the earliest."""
    names = list(proofs)
    best: list[str] = []
    for place, name in enumerate(names):
        if len(names) - place > len(best):
            others = {n: proofs[n] for n in names[place + 1 :] if not proofs[n] & proofs[name]}
            best = max(best, [name, *most_independent(others)], key=len)
    return best
