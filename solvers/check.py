"""`check`: every method that fits on one instance, compared."""

import hashlib
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path

from seqopt.instances.base import Instance, require_instance
from seqopt.instances.errors import (
    Interrupted,
    InvalidSolutionError,
    MissingBackendError,
    SolverError,
    UnsupportedError,
)
from seqopt.instances.files.output import require_writable
from seqopt.solvers.agreement import Agreement, Attempt
from seqopt.solvers.contradictions import KNOWN, Contradiction, against_all
from seqopt.solvers.method import Method
from seqopt.solvers.options import Options
from seqopt.solvers.refusal import misfit, require_fit
from seqopt.solvers.run import is_settled
from seqopt.solvers.shrink import shrink
from seqopt.solvers.solve import Progress, run_method
from seqopt.solvers.table import choose_methods, methods_of

SHRINK_SECONDS = 30.0


def check(
    instance: Instance,
    methods: Iterable[str] | None = None,
    *,
    time_limit: float | None = 10.0,
    threads: int | None = None,
    seed: int = 0,
    max_size: float | None = None,
    save: str | PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Agreement:
    """Run every method that fits, each for at most `time_limit` seconds, and compare them.

    `methods` narrows the choice; a formulation's name stands for it on every back end. On a
    contradiction the instance is shrunk into `counterexample`, and written to `save` if given.

    >>> from seqopt import LCS
    >>> check(LCS(["ABAC", "BACA"]), ["dp", "brute-force"]).conclusion
    'Agreement: 2 methods proved the optimum 3.'
    """
    require_instance(instance)
    if save is not None:
        require_writable(save)
    options = Options(time_limit=time_limit, threads=threads, seed=seed, max_size=max_size)
    chosen = choose_methods(instance.problem, methods)
    if all(misfit(method, instance, max_size) for method in chosen):
        require_fit(chosen[0], instance, max_size)
    agreement = compare(instance, chosen, options, progress)
    if agreement.agree:
        return agreement
    small, _ = counterexample(instance, agreement.contradictions[0], chosen, options)
    if save is not None:
        small.save(save)
    return agreement.model_copy(update={"counterexample": small, "saved_to": save and Path(save)})


def compare(
    instance: Instance, methods: list[Method], options: Options, progress: Progress | None = None
) -> Agreement:
    """The table alone. Ctrl-C raises `Interrupted` with the rows so far."""
    rows: list[Attempt] = []
    try:
        for method in methods:
            rows.append(attempt(method, instance, options, progress))
    except KeyboardInterrupt as interruption:
        if isinstance(interruption, Interrupted):
            last = interruption.result
            rows.append(Attempt(method=last.method, status=last.status, result=last))
        raise Interrupted(_agreement(instance, rows)) from None
    return _agreement(instance, rows)


def attempt(
    method: Method, instance: Instance, options: Options, progress: Progress | None = None
) -> Attempt:
    """Run one method, and turn its errors into a row."""
    try:
        method.limit.enforce(instance, options.max_size)
        result = run_method(method, instance, options, progress)
    except (UnsupportedError, MissingBackendError) as error:
        return Attempt(method=method.name, status="skipped", reason=_cause(method, error))
    except InvalidSolutionError as error:
        return Attempt(method=method.name, status="invalid", reason=_cause(method, error))
    except SolverError as error:
        return Attempt(method=method.name, status="failed", reason=_cause(method, error))
    return Attempt(method=method.name, status=result.status, result=result)


def _cause(method: Method, error: Exception) -> str:
    return str(error).removeprefix(f"{method.name}: ")


def _agreement(instance: Instance, rows: list[Attempt]) -> Agreement:
    found = [
        Contradiction(methods=[row.method], message=f"{row.method} is invalid: {row.reason}")
        for row in rows
        if row.status == "invalid"
    ]
    known = instance.known.status if instance.known else "unknown"
    found += against_all(instance, [row.result for row in rows if row.result])
    return Agreement(
        problem=instance.problem,
        agree=not found,
        target=instance.target,
        known=known if is_settled(instance, known) else None,
        rows=rows,
        contradictions=found,
    )


def counterexample(
    instance: Instance, contradiction: Contradiction, methods: list[Method], options: Options
) -> tuple[Instance, Contradiction]:
    """A small instance on which the same method is still at fault, and how it is."""
    if contradiction.methods[0] == KNOWN:
        return instance, contradiction
    # Smaller instances have no known answer, so `auto` takes over as the evidence.
    names = [name if name != KNOWN else "auto" for name in contradiction.methods]
    everyone = {method.name: method for method in [*methods_of(instance.problem), *methods]}
    involved = [everyone[name] for name in dict.fromkeys(names)]
    hurried = replace(options, time_limit=min(options.time_limit or SHRINK_SECONDS, SHRINK_SECONDS))

    seen = [contradiction]

    def still_fails(candidate: Instance) -> bool:
        found = compare(candidate, involved, hurried).contradictions
        same = [other for other in found if other.methods[0] == contradiction.methods[0]]
        seen.extend(same)
        return bool(same)

    return shrink(instance, still_fails, SHRINK_SECONDS), seen[-1]


def save_by_content(instance: Instance, folder: Path) -> Path:
    """Save a counterexample under a name that no different one has."""
    digest = hashlib.sha256(instance.to_json().encode()).hexdigest()[:8]
    instance.save(path := folder / f"seqopt-disagreement-{digest}.json")
    return path
