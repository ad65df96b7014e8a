"""`check`: every method that fits on one instance, compared."""

from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Literal

from seqopt.instances.core.instance import Instance, require_instance
from seqopt.instances.core.parts import names_of, with_foundations
from seqopt.instances.values.output import require_writable
from seqopt.runtime.arguments import whole_number
from seqopt.runtime.errors import (
    Interrupted,
    InvalidSolutionError,
    MissingBackendError,
    SolverError,
    TooLargeError,
    UnsupportedError,
)
from seqopt.solvers.checking.agreement import Agreement
from seqopt.solvers.checking.contradictions import KNOWN, Contradiction, against_all
from seqopt.solvers.checking.independence import Audits, most_independent, parts_behind
from seqopt.solvers.checking.outcome import Attempt
from seqopt.solvers.checking.reproduction import in_its_own_format
from seqopt.solvers.checking.schedule import (
    LEADING_SECONDS,
    USUAL_SECONDS,
    Schedule,
    Turn,
    as_listed,
    proofs_first,
)
from seqopt.solvers.checking.shrink import shrink
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.refusal import misfit, require_fit
from seqopt.solvers.engine.run import is_settled
from seqopt.solvers.engine.solve import OnProgress, run_method
from seqopt.solvers.engine.table import choose_methods, methods_of

SHRINK_SECONDS = 30.0


def check(
    instance: Instance,
    methods: Iterable[str] | None = None,
    *,
    time_limit: float | Literal["auto"] | None = "auto",
    threads: int | None = None,
    seed: int = 0,
    max_size: float | None = None,
    require: int = 0,
    everything: bool = False,
    save: str | PathLike[str] | None = None,
    progress: OnProgress | None = None,
) -> Agreement:
    """Run the methods that fit, compare them, and count the independent proofs.

    methods: only these; a formulation's name stands for it on every back end. Otherwise the
        independent proofs come first, and formulations that have no chance are skipped.
    time_limit: seconds for each method. By default 10, but 60 for the two that lead.
    require: the agreement is false with fewer independent proofs than this.
    everything: give every method that fits its full time.

    On a contradiction the instance is shrunk into `counterexample`, and written to `save` if given.

    >>> from seqopt import LCS
    >>> check(LCS(["ABAC", "BACA"]), ["dp", "brute-force"]).conclusion
    'Agreement: the optimum 3 is proved twice independently: dp and brute-force.'
    """
    require_instance(instance)
    required = whole_number("the number of proofs required", require, 0)
    if save is not None:
        require_writable(save)
    usual, longer = (USUAL_SECONDS, LEADING_SECONDS) if time_limit == "auto" else [time_limit] * 2
    options = Options(time_limit=usual, threads=threads, seed=seed, max_size=max_size)
    leading = replace(options, time_limit=longer)
    named = [methods] if isinstance(methods, str) else list(methods or ())
    chosen = choose_methods(instance.problem, named)
    if all(misfit(method, instance, max_size) for method in chosen):
        require_fit(chosen[0], instance, max_size)
    schedule = proofs_first(instance, chosen, options, leading)
    if named or everything:
        schedule = as_listed(chosen, options)
    agreement = _follow(schedule, instance, Audits(instance, longer), progress)
    agreement = agreement.model_copy(update={"required": required})
    if agreement.agree:
        return agreement
    small, _ = counterexample(instance, agreement.contradictions[0], chosen, options)
    agreement = agreement.model_copy(update={"counterexample": small})
    if save is None:
        return agreement
    small.save(save)
    return saved_as(agreement, Path(save), options)


def saved_as(agreement: Agreement, path: Path, options: Options) -> Agreement:
    """The agreement, once its counterexample is in this file. A solver's own file joins it."""
    assert agreement.counterexample
    at_fault = [
        m for m in methods_of(agreement.problem) if m.name == agreement.contradictions[0].methods[0]
    ]
    own = (
        in_its_own_format(at_fault[0], agreement.counterexample, options, path)
        if at_fault
        else None
    )
    return agreement.model_copy(update={"saved_to": path, "reproduction": own})


def compare(instance: Instance, methods: list[Method], options: Options) -> Agreement:
    """The table alone. Ctrl-C raises `Interrupted` with the rows so far."""
    return _follow(as_listed(methods, options), instance, Audits(instance, options.time_limit))


def _follow(
    schedule: Schedule, instance: Instance, audits: Audits, progress: OnProgress | None = None
) -> Agreement:
    rows: list[Attempt] = []
    try:
        for turn in schedule(rows):
            rows.append(row := _take(turn, instance, rows, progress))
            if row.result:
                parts = parts_behind(row.result, instance, turn.method)
                audits.run(with_foundations(parts, instance))
                rows[-1] = row.model_copy(update={"rests_on": audits.implied_by(parts)})
    except KeyboardInterrupt as interruption:
        if isinstance(interruption, Interrupted):
            last = interruption.result
            rows.append(Attempt(method=last.method, status=last.status, result=last))
        raise Interrupted(_agreement(instance, rows, audits)) from None
    return _agreement(instance, rows, audits)


def _take(
    turn: Turn, instance: Instance, rows: list[Attempt], progress: OnProgress | None
) -> Attempt:
    for row in rows:
        if row.result and row.result.method == turn.method.name:  # `solver` chose it
            return row.model_copy(update={"method": turn.method.name})
    row = attempt(turn.method, instance, turn.options, progress)
    if turn.within_reach and row.skipped_for == "size":
        reason = "unlikely to finish in the time; name it with -m to run it"
        if not misfit(turn.method, instance, None):
            return row.model_copy(update={"skipped_for": "time", "reason": reason})
        return attempt(turn.method, instance, replace(turn.options, max_size=None))
    return row


def attempt(
    method: Method, instance: Instance, options: Options, progress: OnProgress | None = None
) -> Attempt:
    """Run one method, and turn its errors into a row."""
    try:
        method.limit.enforce(instance, options.max_size)
        result = run_method(method, instance, options, progress)
    except (UnsupportedError, MissingBackendError) as error:
        why: Literal["size", "kind"] = "size" if isinstance(error, TooLargeError) else "kind"
        reason = _cause(method, error)
        return Attempt(method=method.name, status="skipped", reason=reason, skipped_for=why)
    except InvalidSolutionError as error:
        return Attempt(method=method.name, status="invalid", reason=_cause(method, error))
    except SolverError as error:
        return Attempt(method=method.name, status="failed", reason=_cause(method, error))
    rests_on = names_of(with_foundations(parts_behind(result, instance, method), instance))
    return Attempt(method=method.name, status=result.status, result=result, rests_on=rests_on)


def _cause(method: Method, error: Exception) -> str:
    return str(error).removeprefix(f"{method.name}: ")


def _agreement(instance: Instance, rows: list[Attempt], audits: Audits) -> Agreement:
    found = [
        Contradiction(methods=[row.method], message=f"{row.method} is invalid: {row.reason}")
        for row in rows
        if row.status == "invalid"
    ]
    answered = {row.result.method: row for row in rows if row.result}
    found += against_all(instance, [row.result for row in answered.values() if row.result])
    for part, message in audits.faults.items():
        user = next(name for name, row in answered.items() if part in row.rests_on)
        found.append(Contradiction(methods=[part, user], message=message))
    proofs = {
        name: set(row.rests_on).difference(audits.passed)
        for name, row in sorted(answered.items(), key=lambda item: item[0] == "auto")
        if is_settled(instance, row.status) and row.rests_on
    }
    proved_by = [] if found else most_independent(proofs)
    known = instance.known.status if instance.known else "unknown"
    return Agreement(
        problem=instance.problem,
        agree=not found,
        independent_proofs=len(proved_by),
        proved_by=proved_by,
        checked_parts=audits.passed,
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
    involved = [everyone[name] for name in dict.fromkeys(names) if name in everyone]
    hurried = replace(options, time_limit=min(options.time_limit or SHRINK_SECONDS, SHRINK_SECONDS))

    seen = [contradiction]

    def still_fails(candidate: Instance) -> bool:
        found = compare(candidate, involved, hurried).contradictions
        same = [other for other in found if other.methods[0] == contradiction.methods[0]]
        seen.extend(same)
        return bool(same)

    return shrink(instance, still_fails, SHRINK_SECONDS), seen[-1]
