"""A SAT, MaxSAT, pseudo-Boolean or MIP solver's binary as a method."""

import contextlib
import math
import os
import shlex
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from seqopt.formulations.core.model import INCOMPLETE
from seqopt.instances.core.instance import Instance, Known
from seqopt.instances.core.result import Result
from seqopt.instances.values.option import Option
from seqopt.instances.values.output import write_text
from seqopt.runtime.errors import (
    InputError,
    InvalidSolutionError,
    SeqoptError,
    SolverError,
    UnsupportedError,
)
from seqopt.runtime.supervisor import supervise
from seqopt.solvers.checking.claims import Claimant, examine
from seqopt.solvers.engine.foreign import OWN_CLAIM
from seqopt.solvers.engine.method import Reproduction
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import Run
from seqopt.solvers.exchange.answer import Answer
from seqopt.solvers.exchange.export import (
    built,
    comments,
    find_formulation,
    is_yes_or_no,
    model_file,
)
from seqopt.solvers.exchange.model_file import LINEAR_SUFFIXES, Layout, ModelFile
from seqopt.solvers.exchange.own_limits import doubted, has_outrun_its_timer
from seqopt.solvers.exchange.process import MAY_BE_A_LIMIT, ProgramExit, filled_in, run_program
from seqopt.solvers.exchange.proof import report_refutation

LAYOUTS = {
    "cnf": Layout(".cnf"),
    "wcnf": Layout(".wcnf"),
    "old-wcnf": Layout(".wcnf", old_wcnf=True),
    "opb": Layout(".opb"),
    "lp": Layout(".lp"),
    "mps": Layout(".mps", minimize=True),  # CBC and GLPK do not read OBJSENSE
}
# The competitions' exit codes, with the statuses that each goes with.
EXIT_CODES = {
    0: {"optimal", "feasible", "infeasible", "unknown"},
    10: {"optimal", "feasible"},
    20: {"infeasible"},
    30: {"optimal", "feasible"},
    40: {"unknown", "feasible"},
}
FORMULATION = Option("formulation", str, None, "The formulation that is written for it.")
HEAVY = Option("heavy_costs", bool, False, "Scale the costs up, so that their sum passes 2^32.")
GREATEST_WEIGHT = 2**31 - 1  # what solvers with 32-bit weights can read
SECONDS_TO_TEST_A_NO = 5.0  # a round choice: a "no" that is not confirmed by then is dropped


@dataclass(frozen=True)
class ModelCommand:
    """A command that solves model files. Among its `words`, {placeholder} stands for the file."""

    words: list[str]
    placeholder: str
    formulation: str | None

    def perform(self, instance: Instance, run: Run, asked: list[ModelFile] | None = None) -> None:
        """Solve the instance with the command, and append each file that it gets to `asked`.

        A SAT solver optimises by being asked for a better solution until it has none.
        """
        with run.timing("build"):
            file = self._first_file(instance, run)
        while True:
            if asked is not None:
                asked.append(file)
            cost = self._ask(file, run)
            if cost is None or file.layout.suffix != ".cnf" or is_yes_or_no(instance):
                return
            run.checkpoint()
            file = model_file(file.formulated, replace(file.layout, most_cost=cost - 1))

    def reproduce(
        self, instance: Instance, options: Options, right: Result, stem: Path
    ) -> Reproduction | None:
        """Save the last file that the solver is given for this instance, with the right answer."""
        run, asked = Run(instance.bare(), options), list[ModelFile]()
        with contextlib.suppress(SeqoptError):
            supervise(lambda: self.perform(run.instance, run, asked), run)
        if not asked:
            return None
        file, answer = asked[-1], "not known"
        instance = instance.bare()
        if right.status != "unknown":
            known = Known(status=right.status, objective=right.objective)
            instance = instance.model_copy(update={"known": known})
            answer = file.right_answer(right.status, right.objective)
        command = shlex.join(self._words(stem, run))
        name = find_formulation(instance.problem, self._name(run), file.layout.suffix).name
        notes = [*comments(instance, name, file, blind=False), f"to repeat: {command}"]
        write_text(path := stem.with_suffix(file.layout.suffix), file.text(notes))
        return Reproduction(file=path, right_answer=answer, command=command)

    def _name(self, run: Run) -> str | None:
        return self.formulation or run.setting(FORMULATION)

    def _first_file(self, instance: Instance, run: Run) -> ModelFile:
        layout = LAYOUTS[self.placeholder]
        formulation = find_formulation(instance.problem, self._name(run), layout.suffix)
        formulated = built(formulation, instance, run, run.max_size)
        if not formulated.complete:
            run.note(INCOMPLETE)
        file = model_file(formulated, layout)
        run.model_size = file.form.size
        if run.setting(HEAVY):
            costs = abs(file.form.cost * (file.form.upper - file.form.lower))
            file.layout = replace(layout, weight=_heavy_weight(costs.tolist()))
        return file

    def _words(self, stem: Path, run: Run) -> list[str]:
        values = {
            self.placeholder: stem.with_suffix(LAYOUTS[self.placeholder].suffix),
            "solution": stem.with_suffix(".sol"),
            "proof": stem.with_suffix(".drat"),
            "seed": run.seed,
            "threads": run.threads,
            "seconds": math.ceil(min(max(run.remaining, 1), 1e6)),
        }
        return filled_in(self.words, values)

    def _has(self, placeholder: str) -> bool:
        return any(f"{{{placeholder}}}" in word for word in self.words)

    def _ask(self, file: ModelFile, run: Run) -> int | None:
        """Run the solver once, and report its answer. Returns the cost of its solution."""
        with tempfile.TemporaryDirectory(prefix="seqopt-") as folder:
            stem = Path(folder, "model")
            with run.timing("build"):
                (given := stem.with_suffix(file.layout.suffix)).write_text(file.text([]))
            ended = run_program(self._words(stem, run), given, run)
            if (answer := self._answer(file, ended, stem)) is None:
                return None
            if answer.status == "infeasible" and self._has("proof") and not answer.doubt:
                if not (proof := stem.with_suffix(".drat")).exists():
                    raise InvalidSolutionError("it says UNSATISFIABLE, but wrote no proof")
                report_refutation(file, proof.read_bytes(), run)
                return None
        if answer.status == "infeasible" and not answer.doubt:
            answer = _tested_no(answer, file, run)
        if answer.is_claim and not answer.doubt:
            run.note(OWN_CLAIM)
        try:
            return file.report(answer, run)
        except InputError as error:
            raise InvalidSolutionError(str(error)) from None

    def _answer(self, file: ModelFile, ended: ProgramExit, stem: Path) -> Answer | None:
        """The solver's answer, or None if it had to be stopped and left nothing whole."""
        solution = stem.with_suffix(".sol")
        written = solution.read_text(errors="replace") if solution.exists() else ""
        output = written if self._has("solution") else ended.printed
        command = " ".join(self.words)
        if ended.code is None or has_outrun_its_timer(command, ended.seconds):
            return _after_a_stop(file, output, ended)
        answer = _after_its_own_exit(file, output, ended, stem.parent)
        return doubted(answer, command, f"{ended.printed}\n{written}")


def _after_a_stop(file: ModelFile, output: str, ended: ProgramExit) -> Answer | None:
    """A stopped solver's answer, which proves nothing; None if it is cut short or fractional."""
    try:
        answer = file.read(output, ended.printed)
        if answer.values is not None and file.layout.suffix in LINEAR_SUFFIXES:
            file.point(answer)
    except (InputError, InvalidSolutionError):
        return None
    return answer._replace(doubt="it was stopped")


def _after_its_own_exit(file: ModelFile, output: str, ended: ProgramExit, folder: Path) -> Answer:
    """The answer of a solver that ended by itself, if its exit code fits."""
    codes = {0: EXIT_CODES[0]} if file.layout.suffix in LINEAR_SUFFIXES else EXIT_CODES
    if ended.code not in codes and ended.code not in MAY_BE_A_LIMIT:
        raise ended.failure()
    if ended.code in (20, 40) and not output.strip():
        return Answer("infeasible" if ended.code == 20 else "unknown")
    try:
        answer = file.read(output, ended.printed)
    except UnsupportedError:
        raise
    except InputError as error:
        if ended.code in MAY_BE_A_LIMIT:
            raise ended.failure() from None
        cause = str(error).replace(str(folder) + os.sep, "")
        raise SolverError(f"the command gave no readable answer: {cause}") from None
    if ended.code in MAY_BE_A_LIMIT and answer.is_claim:
        raise ended.failure()
    if ended.code in codes and answer.status not in codes[ended.code]:
        raise InvalidSolutionError(f"its answer is {answer.status}, its exit code {ended.code}")
    return answer


def _tested_no(answer: Answer, file: ModelFile, run: Run) -> Answer:
    """The answer, doubted unless we confirm it: a hidden cut-off also says "infeasible"."""
    if is_yes_or_no(run.instance) or not file.has_objective or not file.formulated.complete:
        return answer
    claim = Result(problem=run.instance.problem, status="infeasible")
    options = Options(min(max(run.remaining, 0.01), SECONDS_TO_TEST_A_NO), run.threads)
    try:
        finding = examine(run.instance, claim, Claimant("the command", []), options)
    except InvalidSolutionError as error:
        raise InvalidSolutionError(f"{error}; is the solver wrong, or has it a cut-off?") from None
    return answer if finding.confirmed else answer._replace(doubt="it may come from a cut-off")


def _heavy_weight(costs: list[float]) -> int:
    """A factor that takes the costs' sum just past 2^32, while each cost fits in 31 bits."""
    greatest, total = max(int(max(costs, default=0)), 1), max(int(sum(costs)), 1)
    return max(min(-(-(2**32) // total), GREATEST_WEIGHT // 2 // greatest), 1)
