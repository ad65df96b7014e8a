"""`decode`: an outside solver's output, as a checked result."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from os import PathLike

from seqopt.instances.core.instance import Instance, require_instance
from seqopt.instances.core.parts import names_of, with_foundations
from seqopt.instances.core.result import Result
from seqopt.instances.files.text import read_text
from seqopt.instances.values.output import format_suffix
from seqopt.runtime import uncompiled
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import (
    InputError,
    Interrupted,
    InvalidSolutionError,
    UnsupportedError,
)
from seqopt.runtime.supervisor import supervise
from seqopt.solvers.checking.claims import Claimant, with_claim_tested
from seqopt.solvers.engine.on_backend import built, model_parts
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import Run
from seqopt.solvers.exchange.answer import Answer
from seqopt.solvers.exchange.boolean_file import ALWAYS_TRUE
from seqopt.solvers.exchange.export import formulations_for, model_file
from seqopt.solvers.exchange.model_file import (
    LINEAR_SUFFIXES,
    Layout,
    ModelFile,
    require_model_suffix,
)
from seqopt.solvers.exchange.own_limits import doubted
from seqopt.solvers.exchange.proof import CHECKED, UNFINISHED, report_refutation

SMALL_PROOF_BYTES = 20_000  # a round choice: so small a proof is first checked without compiling


def decode(
    instance: Instance,
    model: str | PathLike[str],
    output: str | PathLike[str],
    *,
    proof: str | PathLike[str] | None = None,
    time_limit: float | None = 60.0,
    threads: int | None = None,
    max_size: float | None = None,
) -> Result:
    """Turn a solver's output for a model that `export` wrote into a result for the instance.

    The solution is tested against the model and by the checker. A claim of an optimum or of "no"
    is tested as by `verify`: a false one raises InvalidSolutionError, and one that cannot be
    proved within `time_limit` is dropped. A DRAT `proof` of a CNF file's "no" takes that place.
    If its check does not end within `time_limit`, the status is "unknown".
    """
    require_instance(instance)
    options, printed = Options(time_limit, threads), read_text(output)
    name, file = _model_in(model, instance, max_size)
    if proof is not None and file.layout.suffix != ".cnf":
        raise InputError("a DRAT proof goes with a .cnf file")
    try:
        answer = doubted(file.read(printed.text), "", printed.text)
        as_said = _reported(instance, name, file, answer._replace(doubt=None), options)
    except InvalidSolutionError as error:
        raise InvalidSolutionError(f"{printed.name}: {error}") from None
    except InputError as error:
        raise InputError(f"{printed.name}: {error}") from None
    if proof is not None and answer.status == "infeasible":
        data = read_text(proof).data
        check = partial(_by_proof, instance, name, file, data, options)
        try:
            return uncompiled.sooner(check, len(data) + len(file.body) <= SMALL_PROOF_BYTES)
        except UnsupportedError as error:
            raise UnsupportedError(f"{proof}: the solver {error}") from None
    parts = model_parts(formulations_for(instance.problem, file.layout.suffix)[name])
    claimant = Claimant(as_said.method, names_of(with_foundations(parts, instance)))
    if not answer.doubt:
        return with_claim_tested(instance, as_said, claimant, options)
    # It may be right all the same. If it is not, the solver is not at fault.
    with suppress(InvalidSolutionError):
        return with_claim_tested(instance, as_said, claimant, options)
    return _reported(instance, name, file, answer, options)


def _reported(
    instance: Instance, name: str, file: ModelFile, answer: Answer, options: Options
) -> Result:
    file.report(answer, run := Run(instance.bare(), options))
    return _result(name, file, run)


def _by_proof(
    instance: Instance, name: str, file: ModelFile, proof: bytes, options: Options
) -> Result:
    run = Run(instance.bare(), options)
    ending = supervise(lambda: report_refutation(file, proof, run), run)
    if CHECKED not in run.notes:  # also if the check was left behind before it could say so
        run.note(UNFINISHED)
    if ending.interrupted:
        raise Interrupted(_result(name, file, run))
    return _result(name, file, run)


def _result(name: str, file: ModelFile, run: Run) -> Result:
    fields = {"model_size": file.form.size, "notes": run.notes, **run.findings()}
    return Result(problem=run.instance.problem, method=f"{name}@outside", **fields)


def _model_in(
    path: str | PathLike[str], instance: Instance, max_size: float | None
) -> tuple[str, ModelFile]:
    """The formulation and layout that give this file when it is written again."""
    require_model_suffix(path)
    suffix, text = format_suffix(path), read_text(path).text
    fitting, content = formulations_for(instance.problem, suffix), _content(text)
    named = [name for name in re.findall(r"^. formulation: (\S+)", text, re.M) if name in fitting]
    for name in named[:1] or fitting:
        try:
            formulated = built(fitting[name], instance, Budget(), max_size)
            for layout in _layouts(suffix, text):
                if _content((file := model_file(formulated, layout)).body) == content:
                    return name, file
        except UnsupportedError:
            continue
    raise InputError(
        f"{path} is no model of this instance ({instance.summary()}): it was exported from "
        "another, or with another version, or it has been changed or cut short"
    )


def _layouts(suffix: str, text: str) -> Iterator[Layout]:
    """The layouts that a model file with this text may have been written in."""

    def number_after(words: str) -> int | None:
        found = re.search(rf"^. {words} (-?\d+)$", text, re.MULTILINE)
        return int(found[1]) if found else None

    layout = Layout(
        suffix,
        old_wcnf=bool(re.search(r"^p wcnf ", text, re.MULTILINE)),
        weight=number_after("costs are multiplied by") or 1,
        most_cost=number_after("asks for a model cost of at most"),
    )
    yield layout
    if suffix in LINEAR_SUFFIXES:
        yield replace(layout, minimize=True)


def _content(text: str) -> list[str]:
    """The lines that say something about the model, sorted and with their spacing made uniform."""
    lines = (" ".join(line.split()) for line in text.splitlines())
    meaningful = (line for line in lines if line not in ("", ALWAYS_TRUE))
    return sorted(line for line in meaningful if not re.match(r"c( |$)|[*\\]", line))
