"""Finding a certificate for what a result claims."""

import json
from typing import Any

from seqopt.checker.check import FORMAT, Proved
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.result import Certified, Result, Timings
from seqopt.instances.values.numbers import Number, as_json_number, is_decimal
from seqopt.runtime.errors import InputError, InvalidSolutionError, TooLargeError, UnsupportedError
from seqopt.runtime.limits import CERTIFICATE_BYTES
from seqopt.solvers.engine.certifiers import CERTIFIERS, Proof, check_certificate
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import Run

DEFAULT_SECONDS = 120.0


class Certification:
    """The search for one result's certificate, as a method that starts from that result.

    `best` is the best certificate that the checker has accepted, with what it proves. `obstacle`
    says why there is no better one, if the search knows.
    """

    def __init__(self, instance: Instance, result: Result) -> None:
        self.instance, self.result = instance, result
        self.goal = _goal(instance, result)
        self.best: tuple[bytes, Proved] | None = None
        self.obstacle = ""

    def method(self) -> Method:
        return Method(
            "certificate",
            "a proof that the checker accepts",
            self._perform,
            default_seconds=lambda instance: DEFAULT_SECONDS,
            rests_on=(),
        )

    @property
    def has_reached_goal(self) -> bool:
        if self.best is None:
            return False
        bound = self.best[1].bound
        return bound is None or (
            self.goal is not None and not self.instance.better(bound, self.goal)
        )

    def result_after(self, search: Result) -> Result:
        """The result with what the search added to it. A contradiction between them raises."""
        run = Run(self.instance, Options())
        for found in (self.result, search):
            if found.solution is not None:
                run.offer(found.solution)
            if found.bound is not None:
                run.prove(found.bound)
            if found.status == "infeasible":
                run.prove_infeasible()
        certified, notes = None, list(self.result.notes)
        if self.best:
            proved = self.best[1]
            certified = Certified(kind=proved.kind, status=proved.status, bound=proved.bound)
        if not self.has_reached_goal:
            what = "the certificate proves less than the result" if self.best else "no certificate"
            cause = self.obstacle or next(reversed(search.notes), "no better one was found")
            notes.append(f"{what}: {cause}")
        timings = {name: s + getattr(search.timings, name) for name, s in self.result.timings}
        changes = {"certified": certified, "notes": notes, "timings": Timings(**timings)}
        return Result(**{**dict(self.result), "fractions": {}, **run.findings(), **changes})

    def _perform(self, instance: Instance, run: Run) -> None:
        if not (certifier := CERTIFIERS.get(instance.problem)):
            self.obstacle = f"{instance.problem} has none; see register_certificates"
            return
        if instance.trivial_bound is not None and CERTIFIERS.has_built_in(instance.problem):
            self._try(Proof("counting", instance.trivial_bound), run)
        if certifier.find is None:
            self.obstacle = f"{instance.problem} has a checker, but nothing that finds certificates"
        if self.has_reached_goal or certifier.find is None:
            return
        try:
            for proof in certifier.find(instance, self.goal, run):
                self._try(proof, run)
                if self.has_reached_goal:
                    return
        except UnsupportedError as error:
            self.obstacle = f"the search for a better one {error}"

    def _try(self, proof: Proof, run: Run) -> None:
        """Keep the proof if it fits the size limit and the checker's limits."""
        poll = run.checkpoint if self.best else lambda: None  # the first is quick, and must exist
        try:
            data = _written(proof, run)
            self.best = data, check_certificate(run.instance, data, poll)
        except InputError as error:
            self.obstacle = str(error)
            return
        except InvalidSolutionError as error:
            raise InvalidSolutionError(f"the checker refuses what was found: {error}") from None
        if proof.bound is None:
            run.prove_infeasible()
        else:
            run.prove(proof.bound)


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


def _written(proof: Proof, run: Run) -> bytes:
    """The certificate's text, or TooLargeError as soon as it passes the size limit."""
    solution = None if run.solution is None else run.solution.model_dump(mode="json")
    head = {
        "format": FORMAT,
        "problem": run.instance.problem,
        "kind": proof.kind,
        "bound": _in_json(proof.bound),
        "solution": solution,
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


def _in_json(bound: Number | None) -> Any:
    if bound is None:
        return None
    return as_json_number(bound) if is_decimal(bound) else str(bound)
