"""Another program as a solver. It reads a model file in its own format, or our instance JSON."""

import os
import re
import shlex
import tempfile
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.loading import load_result
from seqopt.instances.core.parts import Part
from seqopt.runtime.errors import (
    InputError,
    InvalidSolutionError,
    SeqoptWarning,
    SolverError,
)
from seqopt.solvers.engine.foreign import report_result
from seqopt.solvers.engine.method import Method, Trial
from seqopt.solvers.engine.on_backend import model_parts
from seqopt.solvers.engine.run import Run
from seqopt.solvers.engine.table import register_method
from seqopt.solvers.exchange.command import FORMULATION, HEAVY, LAYOUTS, ModelCommand
from seqopt.solvers.exchange.export import find_formulation, formulations_for
from seqopt.solvers.exchange.process import MAY_BE_A_LIMIT, command_words, filled_in, run_program
from seqopt.solvers.own.register import own_method

# Most of `validate`'s trials are tiny. Solvers need larger ones to reach their limits.
TRIAL_SCALES = (1, 1, 2, 1, 1, 8, 1)
PLACEHOLDERS = (*LAYOUTS, "solution", "proof", "seed", "threads", "seconds", "instance", "result")
NO_PLACEHOLDER = "; with no placeholder such as {cnf}, it was sent JSON on standard input"


def register_command(
    problem: str, name: str, command: str | Sequence[str], *, formulation: str | None = None
) -> None:
    """Make a program a method of `solve`, `check` and `validate`. No shell is involved.

    In its arguments, one of {cnf}, {wcnf}, {old-wcnf}, {opb}, {opb-2024}, {lp} and {mps} stands
    for a model file, written from `formulation`. The program prints its answer or writes it to
    {solution}, and may write a DRAT proof to {proof}. It can be told {seed}, {threads} and
    {seconds}.

    Or {instance} and {result} stand for our JSON files. Without any file it gets the instance on
    standard input and prints the result. At the time limit it is ended.
    """
    words = command_words(command)
    used = set(re.findall(r"\{([\w-]+)\}", " ".join(words)))
    files = sorted(used & {*LAYOUTS, "instance"})
    if len(files) > 1:
        raise InputError(f"a command takes one input file, not {' and '.join(files)}")
    if "proof" in used and files != ["cnf"]:
        raise InputError("{proof} goes with {cnf}")
    _warn_of_likely_slips(words)
    if files and files[0] in LAYOUTS:
        method = _on_models(problem, name, ModelCommand(words, files[0], formulation))
    elif formulation is not None or "solution" in used:
        raise InputError("a formulation and {solution} go with a model file, such as {lp} or {cnf}")
    else:
        text = shlex.join(words)
        method = own_method(name, text, partial(_on_json, words), rests_on=[Part(text)])
    register_method(problem, replace(method, command=tuple(words)))


def _warn_of_likely_slips(words: list[str]) -> None:
    """Warn of shell syntax and unknown placeholders. A program may really want such a word."""
    for word in words:
        if word in ("<", ">", "|", "&&"):
            slip = f"the command runs without a shell, so {word} is passed on as a plain word"
        elif re.fullmatch(r"\{[\w-]+\}", word) and word[1:-1] not in PLACEHOLDERS:
            known = ", ".join(f"{{{name}}}" for name in PLACEHOLDERS)
            slip = f"{word} is passed on as it is; the placeholders are {known}"
        else:
            continue
        warnings.warn(slip, SeqoptWarning, stacklevel=3)


def _on_models(problem: str, name: str, command: ModelCommand) -> Method:
    """The method for a command that reads model files."""
    suffix, text = LAYOUTS[command.placeholder].suffix, shlex.join(command.words)
    first = find_formulation(problem, command.formulation, suffix)
    fitting = formulations_for(problem, suffix).values()
    formulations = [first] if command.formulation else list(fitting)
    shared = [part for f in formulations for part in model_parts(f)]
    method = own_method(name, text, command.perform, rests_on=[Part(text)])

    def trial(number: int) -> Trial:
        chosen = formulations[number % len(formulations)].name
        is_heavy = number % 5 == 1 and suffix in (".wcnf", ".opb")
        options = {FORMULATION.name: chosen, HEAVY.name: is_heavy}
        return Trial(options, TRIAL_SCALES[number % len(TRIAL_SCALES)], optimise=is_heavy)

    return replace(
        method,
        rests_on=(*method.rests_on, *shared),
        trial=trial,
        reproduce=command.reproduce,
    )


def _on_json(words: list[str], instance: Instance, run: Run) -> None:
    """Run a command that reads our instance JSON, and report the result that it writes."""
    with tempfile.TemporaryDirectory(prefix="seqopt-") as folder:
        question, answer = Path(folder, "instance.json"), Path(folder, "result.json")
        instance.save(question)
        command = filled_in(words, {"instance": question, "result": answer})
        ended = run_program(command, question, run)
        hint = NO_PLACEHOLDER if command == words else ""
        if ended.code and ended.code not in MAY_BE_A_LIMIT:
            raise SolverError(f"{ended.failure()}{hint}")
        if not any("{result}" in word for word in words):
            (answer := Path(folder, "output")).write_text(ended.printed)
        try:
            result = load_result(answer)
        except InputError as error:
            if ended.code is None:
                return
            cause = str(error).replace(folder + os.sep, "its ")
            unreadable = f"the command gave no readable result: {cause}"
            failure = ended.failure() if ended.code else unreadable
            raise SolverError(f"{failure}{hint}") from None
    if result.problem != instance.problem:
        raise InvalidSolutionError(f"the result is for {result.problem}")
    if ended.code and result.status in ("optimal", "infeasible"):
        raise ended.failure()
    if ended.code == 0:
        report_result(result, run)
    elif result.solution is not None:  # it was stopped, so it has proved nothing
        run.offer(result.solution)
