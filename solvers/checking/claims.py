"""Testing what a result claims beyond its witness: a bound, an optimum, or that there is none."""

from collections.abc import Iterator
from typing import NamedTuple

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.parts import Part, names_of, with_foundations
from seqopt.instances.core.problem import PROBLEMS
from seqopt.instances.core.result import Result
from seqopt.instances.values.numbers import shown
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InvalidSolutionError, SolverError, UnsupportedError
from seqopt.solvers.checking.contradictions import (
    KNOWN,
    against_all,
    contradictions,
    has_checked_no,
)
from seqopt.solvers.checking.independence import Audits, parts_behind, unauditable
from seqopt.solvers.engine.choosing import SOLVER
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.refusal import misfit
from seqopt.solvers.engine.run import Run
from seqopt.solvers.engine.solve import run_method
from seqopt.solvers.engine.table import methods_of


class Claimant(NamedTuple):
    """The method that made a claim, and what it rested on, as far as that is known."""

    name: str
    parts: list[str]

    @classmethod
    def of(cls, result: Result, instance: Instance) -> "Claimant":
        parts = with_foundations(parts_behind(result, instance), instance)
        return cls(result.method, names_of(parts))


class Finding(NamedTuple):
    """The outcome of testing a claim. `confirmed` is None where nothing was claimed."""

    confirmed: bool | None
    remark: str
    by: str | None = None
    independent: bool | None = None


def examine(
    instance: Instance,
    claim: Result,
    claimant: Claimant,
    options: Options,
    settled: Finding | None = None,
) -> Finding:
    """Prove a consistent result's claim again, unless a certificate has `settled` it.

    A refuted claim raises InvalidSolutionError.
    """
    claim = claim.model_copy(update={"method": "it"})
    doubts = []
    for found in against_all(instance, [claim]):
        if found.methods[0] != KNOWN:
            raise InvalidSolutionError(found.message)
        doubts.append(f"the instance file is at fault: {found.message}")
    finding = settled or _finding(instance, claim, claimant, options, trusts_file=not doubts)
    return finding._replace(remark="; ".join([finding.remark, *doubts]))


def what_is_claimed(claim: Result) -> str:
    return {"optimal": "optimality", "infeasible": "infeasibility"}.get(claim.status, "the bound")


def with_claim_tested(
    instance: Instance, claim: Result, claimant: Claimant, options: Options
) -> Result:
    """The result with a note on what confirmed its claim, or else without that claim."""
    finding = examine(instance, claim, claimant, options)
    if finding.confirmed is None:
        return claim
    if finding.confirmed:
        note = f"the claim is not taken on trust: {finding.remark}"
        return claim.model_copy(update={"notes": [*claim.notes, note]})
    run = Run(instance, options)
    if claim.solution is not None:
        run.offer(claim.solution)
    claimed = "no solution" if claim.bound is None else f"the bound {shown(claim.bound)}"
    note = f"the claim of {claimed} is dropped, since {finding.remark}"
    return claim.model_copy(update={**run.findings(), "notes": [*claim.notes, note]})


def _finding(
    instance: Instance, claim: Result, claimant: Claimant, options: Options, *, trusts_file: bool
) -> Finding:
    """Confirm the claim by a certificate, by the trivial bound, or else by solving."""
    if claim.status == "infeasible":
        if claim.bound is not None:  # a claim of its own
            bound = claim.model_copy(update={"status": "unknown"})
            found = _finding(instance, bound, claimant, options, trusts_file=False)
            if not found.confirmed:
                return found
        if trusts_file and has_checked_no(instance):
            by = "the known answer's certificate"
            return Finding(True, f"infeasibility is confirmed by {by}", by, True)
        return _by_solving(instance, claim, "infeasibility", claimant, options)
    if claim.bound is None:
        return Finding(None, "nothing else is claimed")
    what = what_is_claimed(claim)
    trivial = instance.trivial_bound
    if trivial is not None and not instance.better(trivial, claim.bound):
        return Finding(True, f"{what} is confirmed by counting", "counting", True)
    # A bound speaks of all solutions, also of those below the k or threshold that was asked for.
    try:
        unasked = instance.as_optimisation()
    except UnsupportedError as error:
        return Finding(False, f"{what} is NOT confirmed: {error}")
    return _by_solving(unasked, claim, what, claimant, options)


def _by_solving(
    instance: Instance, claim: Result, what: str, claimant: Claimant, options: Options
) -> Finding:
    """Run our methods until one proves the claim independently of its claimant, or time is up."""
    budget = Budget(options.time_limit)
    audits = Audits(instance, options.time_limit)
    finding = Finding(False, f"{what} is NOT confirmed: no method could prove or refute it in time")
    for method in _examiners(instance, claimant):
        if (seconds := budget.remaining) <= 0:
            break
        try:
            ours = run_method(method, instance, Options(seconds, options.threads))
        except (UnsupportedError, SolverError):
            continue
        if found := contradictions(instance, [claim, ours]):
            raise InvalidSolutionError(found[0].message)
        if not _proves(instance, ours, claim):
            continue
        shared = _shared(parts_behind(ours, instance), claimant.parts, audits)
        if audits.faults:
            return Finding(False, f"{what} is NOT confirmed: {next(iter(audits.faults.values()))}")
        said = f"{what} is confirmed by {ours.method}"
        if not shared:
            apart = f", independently of {claimant.name}" if claimant.parts else ""
            return Finding(True, said + apart, ours.method, True)
        if not finding.confirmed:
            how = f"not independently: it shares {', '.join(sorted(shared))} with {claimant.name}"
            finding = Finding(True, f"{said}, but {how}", ours.method, False)
    return finding


def _shared(ours: list[Part], theirs: list[str], audits: Audits) -> set[str]:
    """The names of the parts that two proofs have in common, and that no audit has cleared."""
    audits.run(part for part in with_foundations(ours, audits.instance) if part.name in theirs)
    return set(audits.implied_by(ours)).intersection(theirs).difference(audits.passed)


def _examiners(instance: Instance, claimant: Claimant) -> Iterator[Method]:
    """The methods to test a claim with: `auto`, then the exact ones that could be independent."""
    own = [m for m in methods_of(instance.problem) if m.backend is None]
    if PROBLEMS.has_built_in(instance.problem):  # then a user's solver is no judge
        own = [m for m in own if not m.registered]
    for method in sorted(own, key=lambda m: (m.name != "auto", m.name != SOLVER)):
        is_apart = unauditable(method.rests_on, instance).isdisjoint(claimant.parts)
        wanted = method.name == "auto" or (method.exact and is_apart)
        if wanted and not misfit(method, instance, None):
            yield method


def _proves(instance: Instance, proof: Result, claim: Result) -> bool:
    if proof.status == "infeasible" or claim.status == "infeasible":
        return proof.status == "infeasible"
    if proof.bound is None or claim.bound is None:
        return False
    return not instance.better(proof.bound, claim.bound)
