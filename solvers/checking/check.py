"""`check`: every method that fits on one instance, compared."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Literal

from seqopt.instances.core.instance import Instance, require_instance
from seqopt.instances.core.parts import with_foundations
from seqopt.instances.core.result import Result
from seqopt.instances.values.output import remove_file, require_writable
from seqopt.runtime.arguments import listed_names, whole_number
from seqopt.runtime.errors import Interrupted
from seqopt.solvers.checking.agreement import Agreement
from seqopt.solvers.checking.attempt import Attempt, attempt
from seqopt.solvers.checking.contradictions import KNOWN, Contradiction, against_all
from seqopt.solvers.checking.counterexamples import in_its_own_format, shrink
from seqopt.solvers.checking.independence import Audits, most_independent, parts_behind
from seqopt.solvers.checking.schedule import (
    LEADING_SECONDS,
    SHORT_SHARE,
    USUAL_SECONDS,
    PlannedRun,
    proofs_first,
)
from seqopt.solvers.engine.certification import CERTIFICATE, Certification
from seqopt.solvers.engine.certifiers import CERTIFIERS
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.refusal import misfit, require_fit
from seqopt.solvers.engine.run import is_settled
from seqopt.solvers.engine.solve import OnProgress, certify, require_file_name
from seqopt.solvers.engine.table import choose_methods, methods_of

SHRINK_SECONDS = 30.0  # a round choice: when it ends sooner, the counterexample is only larger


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
    certificate: str | PathLike[str] | None = None,
) -> Agreement:
    """Run the methods that fit, compare them, and count the independent proofs.

    methods: only these; a formulation's name stands for it on every back end. Otherwise the
        independent proofs come first, and formulations that have no chance are skipped.
    time_limit: seconds for each method. By default 10, but 60 for the two that lead.
    require: the agreement is false with fewer independent proofs than this.
    everything: give every method that fits its full time.
    certificate: a file for a certificate, whose search then gets as long as a method that leads.
        Otherwise it gets a fifth of a method's time, and none if `methods` are named.

    On a contradiction the instance is shrunk into `counterexample`, and written to `save` if given.

    >>> from seqopt import LCS
    >>> check(LCS(["ABAC", "BACA"]), ["dp", "brute-force"]).conclusion
    'Agreement: the optimum 3 is proved twice independently: dp and brute-force.'
    """
    require_instance(instance)
    required = whole_number("the number of proofs required", require, 0)
    if save is not None:
        require_writable(save)
    if certificate is not None:
        require_file_name(certificate)
    usual = USUAL_SECONDS if time_limit == "auto" else time_limit
    longer = LEADING_SECONDS if time_limit == "auto" else time_limit
    options = Options(time_limit=usual, threads=threads, seed=seed, max_size=max_size)
    leading = replace(options, time_limit=longer)
    named = listed_names(methods or ())
    chosen = choose_methods(instance.problem, named)
    if all(misfit(method, instance, max_size) for method in chosen):
        require_fit(chosen[0], instance, max_size)
    rows: list[Attempt] = []
    schedule = proofs_first(instance, chosen, options, leading, rows)
    if named or everything:
        schedule = (PlannedRun(method, options) for method in chosen)
    audits = Audits(instance, longer)
    try:
        agreement = _follow(schedule, rows, audits, progress)
    except Interrupted:
        if certificate is not None:
            remove_file(certificate)  # or an earlier one would pass for this run's
        raise
    if certificate is not None:
        agreement = _with_certificate(agreement, audits, leading, certificate, progress)
    elif not named and agreement.proved_by and instance.problem in CERTIFIERS:
        seconds = SHORT_SHARE * (usual if usual and usual < math.inf else USUAL_SECONDS)
        agreement = _with_certificate(
            agreement, audits, replace(options, time_limit=seconds), None, progress
        )
    agreement = agreement.model_copy(update={"required": required})
    if agreement.agree:
        return agreement
    small, _ = counterexample(instance, agreement.contradictions[0], chosen, options)
    agreement = agreement.model_copy(update={"counterexample": small})
    if save is None:
        return agreement
    small.save(save)
    return saved_as(agreement, Path(save), options)


def _with_certificate(
    agreement: Agreement,
    audits: Audits,
    options: Options,
    path: str | PathLike[str] | None,
    progress: OnProgress | None,
) -> Agreement:
    """The agreement after a search for a certificate of the best result."""
    instance, rows = audits.instance, agreement.rows
    nothing = Result(problem=instance.problem, status="unknown")
    claim = max(agreement.results, key=partial(_strength, instance), default=nothing)
    try:
        evidence = certify(Certification(instance, claim), options, path, progress)
    except Interrupted as interruption:
        raise Interrupted(_agreement(instance, rows, audits, interruption.result)) from None
    return _agreement(instance, rows, audits, evidence)


def _strength(instance: Instance, result: Result) -> tuple[float, bool, float]:
    """A key by which the best solution comes last, and then the strongest claim."""
    sign = 1 if instance.maximize else -1
    return (
        -math.inf if result.objective is None else sign * result.objective,
        is_settled(instance, result.status),
        -math.inf if result.bound is None else -sign * result.bound,
    )


def saved_as(agreement: Agreement, path: Path, options: Options) -> Agreement:
    """The agreement with its counterexample's path, and with a model file for a failing command."""
    assert agreement.counterexample
    at_fault, methods = agreement.contradictions[0].methods[0], methods_of(agreement.problem)
    own = in_its_own_format(at_fault, methods, agreement.counterexample, options, path)
    return agreement.model_copy(update={"saved_to": path, "reproduction": own})


def compare(instance: Instance, methods: list[Method], options: Options) -> Agreement:
    """Run just these methods, without shrinking. Ctrl-C raises `Interrupted`."""
    schedule = (PlannedRun(method, options) for method in methods)
    return _follow(schedule, [], Audits(instance, options.time_limit))


def _follow(
    schedule: Iterable[PlannedRun],
    rows: list[Attempt],
    audits: Audits,
    progress: OnProgress | None = None,
) -> Agreement:
    """Carry out the runs, append a row for each, and audit the parts that their results rest on."""
    instance = audits.instance
    try:
        for planned in schedule:
            rows.append(row := _row_for(planned, instance, rows, progress))
            if row.status != "skipped":  # an audit may also show why a method went wrong
                method = planned.method
                parts = (
                    parts_behind(row.result, instance, method) if row.result else method.rests_on
                )
                audits.run(with_foundations(parts, instance))
                rows[-1] = row.model_copy(update={"rests_on": audits.implied_by(parts)})
    except KeyboardInterrupt as interruption:
        if isinstance(interruption, Interrupted):
            last = interruption.result
            rows.append(Attempt(method=last.method, status=last.status, result=last))
        raise Interrupted(_agreement(instance, rows, audits)) from None
    return _agreement(instance, rows, audits)


def _row_for(
    planned: PlannedRun, instance: Instance, rows: list[Attempt], progress: OnProgress | None
) -> Attempt:
    """The row of one planned run. A method that `solver` has already chosen is not run again."""
    method, options, within_reach = planned
    for row in rows:
        if row.result and row.result.method == method.name:
            return row.model_copy(update={"method": method.name})
    row = attempt(method, instance, options, progress)
    if within_reach and row.skipped_for == "size":
        reason = "unlikely to finish in the time; name it with -m to run it"
        if not misfit(method, instance, None):
            return row.model_copy(update={"skipped_for": "time", "reason": reason})
        return attempt(method, instance, replace(options, max_size=None))
    return row


def _agreement(
    instance: Instance, rows: list[Attempt], audits: Audits, evidence: Result | None = None
) -> Agreement:
    """The rows, with the contradictions among them and a largest set of independent proofs.

    `evidence` is what the search for a certificate found.
    """
    found = [
        Contradiction(methods=[part, _first_user(part, rows)], message=message)
        for part, message in audits.faults.items()
    ]
    found += [
        Contradiction(methods=[row.method], message=f"{row.method} is invalid: {row.reason}")
        for row in rows
        if row.status == "invalid"
    ]
    answered = {row.result.method: row for row in rows if row.result}
    results = [*(row.result for row in answered.values()), evidence]
    found += against_all(instance, [result for result in results if result])
    proofs = {
        name: set(row.rests_on).difference(audits.passed)
        for name, row in sorted(answered.items(), key=lambda item: item[0] == "auto")
        if is_settled(instance, row.status) and row.rests_on
    }
    proved_by = [] if found else most_independent(proofs)
    is_refuted = any(contradiction.methods[0] == CERTIFICATE for contradiction in found)
    known = instance.known.status if instance.known else "unknown"
    return Agreement(
        problem=instance.problem,
        agree=not found,
        independent_proofs=len(proved_by),
        proved_by=proved_by,
        certified=evidence.certified if evidence and not is_refuted else None,
        certificate_notes=evidence.notes if evidence else [],
        checked_parts=audits.passed,
        target=instance.target,
        known=known if is_settled(instance, known) else None,
        rows=rows,
        contradictions=found,
    )


def _first_user(part: str, rows: list[Attempt]) -> str:
    return next((row.label for row in rows if part in row.rests_on), part)


def counterexample(
    instance: Instance, contradiction: Contradiction, methods: list[Method], options: Options
) -> tuple[Instance, Contradiction]:
    """A small instance on which the same method is still at fault, and the contradiction there."""
    if contradiction.methods[0] in (KNOWN, CERTIFICATE):
        return instance, contradiction
    # Smaller instances have no known answer or certificate, so `auto` is the evidence.
    names = ["auto" if name in (KNOWN, CERTIFICATE) else name for name in contradiction.methods]
    everyone = {method.name: method for method in [*methods_of(instance.problem), *methods]}
    involved = [everyone[name] for name in dict.fromkeys(names) if name in everyone]
    limited = replace(options, time_limit=min(options.time_limit or SHRINK_SECONDS, SHRINK_SECONDS))

    seen = [contradiction]

    def still_fails(candidate: Instance) -> bool:
        found = compare(candidate, involved, limited).contradictions
        same = [other for other in found if other.methods[0] == contradiction.methods[0]]
        seen.extend(same)
        return bool(same)

    return shrink(instance, still_fails, SHRINK_SECONDS), seen[-1]
