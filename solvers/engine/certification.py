"""Finding a certificate for what a result claims."""

import json
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from seqopt.checker.check import FORMAT, Proved
from seqopt.formulations.core.formulation import Formulation
from seqopt.instances.core.instance import Instance, Solution
from seqopt.instances.core.result import Certified, ExactDuals, Result, Timings
from seqopt.instances.values.numbers import Number, as_json_number, exact, is_decimal, shown
from seqopt.instances.values.output import remove_file, write_text
from seqopt.runtime.errors import InputError, InvalidSolutionError, SolverError, TooLargeError
from seqopt.runtime.limits import CERTIFICATE_BYTES
from seqopt.solvers.engine.certifiers import (
    CERTIFIERS,
    Proof,
    blaming_users_code,
    check_certificate,
)
from seqopt.solvers.engine.duals import find_duals
from seqopt.solvers.engine.exact_model import ExactModel
from seqopt.solvers.engine.method import ANYTIME_SECONDS, Method
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import Run, is_settled

CERTIFICATE = "the certificate"  # its name where results are compared
SECONDS_FOR_AN_ANSWER = 300.0  # without a time limit; a mere bound gets as long as a heuristic


class Accepted(NamedTuple):
    """A file that the checker has accepted. With a formulation, it holds that model's duals."""

    data: bytes
    proved: Proved
    formulation: str | None


class Certification:
    """The search for a certificate of one result's claim, as a method that starts from that result.

    With a `formulation`, its exact duals are tried first. Without `may_search`, only what counting
    shows is certified. `goal` is the bound that the result claims, and `aim` the one at which the
    search ends. `obstacle` says why there is nothing better than `best`.
    """

    def __init__(
        self,
        instance: Instance,
        claim: Result,
        formulation: Formulation | None = None,
        *,
        may_search: bool = True,
    ) -> None:
        self.instance, self.claim, self.formulation = instance, claim, formulation
        self.may_search = may_search
        self.goal = self.aim = _goal(instance, claim)
        certifier = CERTIFIERS.get(instance.problem)
        has_gap = claim.status == "feasible" and instance.target is None
        if certifier and certifier.is_a_solver and has_gap and formulation is None:
            self.aim = claim.objective
        self.best: Accepted | None = None
        self.obstacle = self.why_no_duals = self.why_no_solution = ""

    def method(self) -> Method:
        is_answer = is_settled(self.instance, self.claim.status)
        is_users_model = self.formulation is not None and self.formulation.registered
        return Method(
            CERTIFICATE,
            "a proof that the checker accepts",
            self._perform,
            default_seconds=lambda _: SECONDS_FOR_AN_ANSWER if is_answer else ANYTIME_SECONDS,
            registered=is_users_model or not CERTIFIERS.has_built_in(self.instance.problem),
            rests_on=(),
        )

    def conclude(self, search: Result, path: str | PathLike[str] | None, stop: str) -> Result:
        """Write the best certificate, and return the search's solution with the checked bound.

        `stop` is the reason to give if the search met no obstacle.
        """
        best = self.best  # read once: a search that ignores its limit may still be running
        run, fields, notes = Run(self.instance, Options()), {}, []
        if search.solution is not None:
            run.offer(search.solution)
        if best:
            _report(best.proved.bound, run)
            fields = described(best.proved, best.formulation)
        if self.why_no_duals and not (best and best.formulation):
            notes.append(f"no exact duals: {self.why_no_duals}")
        if best and self.why_no_solution:
            notes.append(f"the certificate leaves the solution out: {self.why_no_solution}")
        if not (best and self._proves(best.proved.bound, self.goal)):
            what = "no certificate"
            if best:
                what = "the duals prove" if best.formulation else "the certificate proves"
                what += " less than the result"
            notes.append(f"{what}: {self.obstacle or stop}")
        if path is not None and best:
            write_text(path, best.data.decode())
        elif path is not None and remove_file(path):
            notes.append(f"the earlier {Path(path).name} is removed, since it is not this run's")
        fields |= {"timings": search.timings, "notes": notes}
        return Result(problem=search.problem, method=CERTIFICATE, **run.findings(), **fields)

    @property
    def _is_done(self) -> bool:
        return self.best is not None and self._proves(self.best.proved.bound, self.aim)

    def _proves(self, bound: Number | None, goal: Number | None) -> bool:
        target, better = self.instance.target, self.instance.better
        if bound is None or (target is not None and better(target, bound)):
            return True
        if self.claim.status == "infeasible":
            return False
        return self._is_yes or goal is None or not better(bound, goal)

    @property
    def _is_yes(self) -> bool:
        """Whether the claim is that a target can be reached, which its solution alone shows."""
        return self.instance.target is not None and self.claim.status == "feasible"

    def _perform(self, instance: Instance, run: Run) -> None:
        if CERTIFIERS.has_built_in(instance.problem) and instance.trivial_bound is not None:
            self._try_counting(Proof("counting", instance.trivial_bound), run)
        if not self.may_search:
            return
        try:
            if self.formulation and not (self._is_yes and self.best):
                self._try_duals(self.formulation, run)
            if not self._is_done:
                self._try_the_problems_own(run)
                self._update_the_solution(run)
        except MemoryError:
            self.obstacle = "the search ran out of memory"

    def _try_counting(self, proof: Proof, run: Run) -> None:
        """Counting takes no work, so this also shows whether the solution is within the limits."""
        self._try([proof], run)
        if self.best is None and run.solution is not None:
            self.why_no_solution, self.obstacle = self.obstacle, ""
            self._try([proof], run)

    def _update_the_solution(self, run: Run) -> None:
        """Write the best argument again, if the finder has improved on the solution since."""
        if self.best is None or self.best.formulation or self.why_no_solution:
            return
        if (proved := self.best.proved).objective != run.objective:
            lines = map(json.loads, self.best.data.splitlines()[1:])
            self._try([Proof(proved.kind, proved.bound, lines)], run)

    def _try_duals(self, formulation: Formulation, run: Run) -> None:
        """Keep the model's duals if they prove the claim, or if the problem has nothing else."""
        certifier = CERTIFIERS.get(self.instance.problem)
        has_own = certifier is not None and certifier.find is not None
        relaxation = f"the LP relaxation of {formulation.name}"
        self.why_no_duals = f"{relaxation} was not solved in time"
        try:
            with run.within(run.remaining / 2 if has_own else run.remaining) as part:
                model = ExactModel(run.instance, formulation, part)
                for proof in find_duals(model, part):
                    if self._proves(proof.bound, self.goal):
                        self._try([proof], run, model)
                        self.why_no_duals, self.obstacle = self.obstacle, ""
                        return
                    self.why_no_duals = f"{relaxation} proves only {shown(proof.bound)}"
                    if not has_own:
                        self._try([proof], run, model)
        except (InputError, SolverError) as error:
            self.why_no_duals = f"for {formulation.name}, {error}"

    def _try_the_problems_own(self, run: Run) -> None:
        problem = self.instance.problem
        if self.best and self.best.formulation:
            self.obstacle = self.why_no_duals
        elif not (certifier := CERTIFIERS.get(problem)):
            self.obstacle = f"{problem} has no certificates of its own; see register_certificates"
        elif certifier.find is None:
            self.obstacle = f"{problem} has a checker, but nothing that finds certificates"
        elif self.goal is None and self.claim.status != "infeasible":
            self.obstacle = "the result has neither a solution nor a bound"
        else:
            try:
                with blaming_users_code(problem, "finder"):
                    self._try(certifier.find(run.instance, self.aim, run), run)
                self.obstacle = self.obstacle or "the search found nothing better"
            except (InputError, SolverError) as error:
                self.obstacle = f"the search ended: {error}"

    def _try(self, proofs: Iterable[Proof], run: Run, model: ExactModel | None = None) -> None:
        """Check each proof and keep the best, until one is enough."""
        for proof in proofs:
            try:
                accepted = _checked(proof, run, model, with_solution=not self.why_no_solution)
            except InputError as error:
                self.obstacle = str(error)
                continue
            except InvalidSolutionError as error:
                self.obstacle = f"the checker refuses what was found: {error}"
                return
            if self.best is None or not self._is_weaker(accepted.proved, self.best.proved):
                self.best = accepted
            if self._is_done:
                return

    def _is_weaker(self, proved: Proved, other: Proved) -> bool:
        if proved.bound is None or other.bound is None:
            return proved.bound is not None
        return self.instance.better(proved.bound, other.bound)


def described(proved: Proved, formulation: str | None) -> dict[str, Any]:
    """The field of a result that says what was checked. Duals certify nothing about an instance."""
    if formulation is not None:
        return {"exact_duals": ExactDuals(formulation=formulation, bound=proved.bound)}
    return {"certified": Certified(kind=proved.kind, status=proved.status, bound=proved.bound)}


def with_evidence(instance: Instance, result: Result, evidence: Result) -> Result:
    """The result with what the search for a certificate added. A contradiction raises."""
    run = Run(instance, Options())
    try:
        for found in (evidence, result):
            if found.solution is not None:
                run.offer(found.solution)
            if found.bound is not None or found.status == "infeasible":
                _report(found.bound, run)
    except InvalidSolutionError as error:
        cause = f"{result.method} and its certificate contradict each other: one {error}"
        raise InvalidSolutionError(cause) from None
    notes = [*result.notes, *evidence.notes]
    if any(run.findings()[key] != getattr(result, key) for key in ("status", "objective", "bound")):
        notes.append(f"the search for a certificate improved on the answer of {result.method}")
    timings = {name: round(s + getattr(evidence.timings, name), 6) for name, s in result.timings}
    changes: dict[str, Any] = {
        "certified": evidence.certified,
        "exact_duals": evidence.exact_duals,
        "notes": notes,
        "timings": Timings(**timings),
        "fractions": {},
    }
    return Result(**{**dict(result), **run.findings(), **changes})


def _report(bound: Number | None, run: Run) -> None:
    if bound is None:
        run.prove_infeasible()
    else:
        run.prove(bound)


def _goal(instance: Instance, result: Result) -> Number | None:
    """The bound that the result claims, or None if it claims that there is no solution at all."""
    if result.status == "infeasible":
        if instance.target is None:
            return None
        step = instance.objective_step or 1
        return instance.target - step if instance.maximize else instance.target + step
    if result.bound is None or (instance.target is not None and result.status == "feasible"):
        return instance.trivial_bound if instance.trivial_bound is not None else result.objective
    return result.bound


def _checked(proof: Proof, run: Run, model: ExactModel | None, *, with_solution: bool) -> Accepted:
    """The proof as a file that the checker accepts, with or without the run's best solution."""
    # What counting shows is checked even if the time is up, so that there is some certificate.
    poll = (lambda: None) if proof.kind == "counting" else run.checkpoint
    solution, objective = (run.solution, run.objective) if with_solution else (None, None)
    name = model.name if model else None
    data = _written(proof, solution, run, name)
    proved = model.check(data, poll) if model else check_certificate(run.instance, data, poll)
    if proved.objective != objective:
        raise InvalidSolutionError(f"it values the solution at {proved.objective}, not {objective}")
    return Accepted(data, proved, name)


def _written(proof: Proof, solution: Solution | None, run: Run, formulation: str | None) -> bytes:
    """The certificate's text, or TooLargeError as soon as it passes the size limit."""
    head = {
        "format": FORMAT,
        "problem": run.instance.problem,
        "kind": proof.kind,
        **({"formulation": formulation} if formulation else {}),
        "bound": None if proof.bound is None else _in_json(exact(proof.bound)),
        "solution": None if solution is None else solution.model_dump(mode="json"),
    }
    data, most = bytearray(_line(head)), CERTIFICATE_BYTES.most
    for line in proof.lines:
        run.checkpoint()
        data += _line(line)
        if len(data) > most:
            raise TooLargeError(
                f"a better one would pass {most:,} bytes ({CERTIFICATE_BYTES.variable})"
            )
    return bytes(data)


def _line(value: Any) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode() + b"\n"


def _in_json(bound: Number) -> Any:
    return as_json_number(bound) if is_decimal(bound) else str(bound)
