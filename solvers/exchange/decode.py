"""`decode`: an outside solver's output, as a checked result."""

import re
from collections.abc import Iterator
from dataclasses import replace
from os import PathLike

from seqopt.instances.core.instance import Instance, require_instance
from seqopt.instances.core.result import Result
from seqopt.instances.files.text import read_text
from seqopt.instances.values.output import format_suffix
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import InputError, InvalidSolutionError, UnsupportedError
from seqopt.solvers.checking.claims import Maker, tested
from seqopt.solvers.engine.on_backend import model_parts
from seqopt.solvers.engine.options import Options
from seqopt.solvers.engine.run import Run
from seqopt.solvers.exchange.export import built, formulations_for, model_file
from seqopt.solvers.exchange.model_file import BOOLEAN_SUFFIXES, LINEAR_SUFFIXES, Layout, ModelFile
from seqopt.solvers.exchange.proof import require_proof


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
    """
    require_instance(instance)
    options, printed = Options(time_limit, threads), read_text(output)
    name, file = _model_in(model, instance, max_size)
    if proof is not None and file.layout.suffix != ".cnf":
        raise InputError("a DRAT proof goes with a .cnf file")
    run = Run(instance.bare(), options)
    try:
        file.report(answer := file.read(printed.text), run)
    except InvalidSolutionError as error:
        raise InvalidSolutionError(f"{printed.name}: {error}") from None
    except InputError as error:
        raise InputError(f"{printed.name}: {error}") from None
    is_proved = proof is not None and answer.status == "infeasible"
    if proof is not None and is_proved:
        run.note(require_proof(file.body, read_text(proof).data))
    fields = {"model_size": file.form.size, "notes": run.notes, **run.findings()}
    claim = Result(problem=instance.problem, method=f"{name}@outside", **fields)
    if is_proved:
        return claim
    parts = model_parts(formulations_for(instance.problem, file.layout.suffix)[name])
    return tested(instance, claim, Maker(claim.method, list(parts)), options)


def _model_in(
    path: str | PathLike[str], instance: Instance, max_size: float | None
) -> tuple[str, ModelFile]:
    """The formulation and layout that give this file when it is written again."""
    if (suffix := format_suffix(path)) not in (suffixes := LINEAR_SUFFIXES + BOOLEAN_SUFFIXES):
        raise InputError(f"{path}: the name of a model file must end in {', '.join(suffixes)}")
    text = read_text(path).text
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
    """The lines that are no comments, whatever their order and spacing."""
    lines = (" ".join(line.split()) for line in text.splitlines())
    return sorted(line for line in lines if line and not re.match(r"c( |$)|[*\\]", line))
