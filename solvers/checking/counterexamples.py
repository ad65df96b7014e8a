"""Instances on which a method fails: shrinking them, and saving them."""

import contextlib
import hashlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from seqopt.instances.core.instance import Instance
from seqopt.runtime.budget import Budget
from seqopt.solvers.engine.choosing import AUTO
from seqopt.solvers.engine.method import Method, Reproduction
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.solve import run_method
from seqopt.solvers.engine.table import find_method


def save_by_content(instance: Instance, folder: Path) -> Path:
    """Save a counterexample under a name that no different one has."""
    digest = hashlib.sha256(instance.to_json().encode()).hexdigest()[:8]
    instance.save(path := folder / f"seqopt-disagreement-{digest}.json")
    return path


def in_its_own_format(
    name: str, methods: list[Method], instance: Instance, options: Options, saved: Path
) -> Reproduction | None:
    """If the named method reads model files, write the one that it fails on beside `saved`."""
    method = next((method for method in methods if method.name == name), None)
    if method is None or method.reproduce is None:
        return None
    right = run_method(find_method(instance.problem, AUTO), instance, replace(options, own={}))
    stem = f"{saved.stem}-{name}".replace(".", "-")
    return method.reproduce(instance, options, right, saved.with_name(stem))


def shrink(instance: Instance, still_fails: Callable[[Instance], bool], seconds: float) -> Instance:
    """Take the first smaller instance that fails, until none does, time is up, or Ctrl-C."""
    budget = Budget(seconds)
    with contextlib.suppress(KeyboardInterrupt):
        candidates = iter(instance.smaller())
        while budget.remaining >= 0 and (candidate := next(candidates, None)) is not None:
            if still_fails(candidate):
                instance, candidates = candidate, iter(candidate.smaller())
    return instance
