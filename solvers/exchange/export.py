"""`export`: a formulation as an LP, MPS, CNF, WCNF or OPB file."""

import warnings
from dataclasses import replace
from os import PathLike

from seqopt.formulations.core.formulation import Formulation
from seqopt.formulations.core.model import INCOMPLETE, Formulated
from seqopt.instances.core.instance import Instance, require_instance
from seqopt.instances.core.result import ModelSize
from seqopt.instances.values.numbers import shown
from seqopt.instances.values.output import format_suffix, require_writable, write_text
from seqopt.runtime.budget import Budget
from seqopt.runtime.errors import (
    InputError,
    SeqoptWarning,
    UnsupportedError,
)
from seqopt.solvers.engine.on_backend import built, on_every_backend
from seqopt.solvers.engine.refusal import misfit, with_advice
from seqopt.solvers.engine.table import formulations_of
from seqopt.solvers.exchange.boolean_file import ClauseFile, OpbFile
from seqopt.solvers.exchange.linear_file import LinearFile
from seqopt.solvers.exchange.model_file import (
    LINEAR_SUFFIXES,
    Layout,
    ModelFile,
    require_model_suffix,
)


def export(
    instance: Instance,
    formulation: str | None,
    path: str | PathLike[str],
    *,
    minimize: bool = False,
    old_wcnf: bool = False,
    blind: bool = False,
    max_size: float | None = None,
) -> ModelSize:
    """Write a formulation to a .lp, .mps, .cnf, .wcnf or .opb file. `decode` reads the answer.

    formulation: its name; None for the problem's first one that the format can hold.
    minimize: negate a maximised objective, for MPS readers that do not know OBJSENSE.
    old_wcnf: write the form from before 2022, which has a `p wcnf` line.
    blind: leave out the comments that give the family, seed, formulation and known answer.
    """
    layout = Layout(format_suffix(path), minimize, old_wcnf)
    file, _ = write_model(instance, formulation, path, layout, blind=blind, max_size=max_size)
    return file.form.size


def write_model(
    instance: Instance,
    formulation: str | None,
    path: str | PathLike[str],
    layout: Layout,
    *,
    blind: bool = False,
    max_size: float | None = None,
) -> tuple[ModelFile, str]:
    """Write a model file, and return it with its formulation's name."""
    require_instance(instance)
    require_model_suffix(path)
    if layout.old_wcnf and layout.suffix != ".wcnf":
        raise InputError(f"--old-wcnf is for a .wcnf file, not {path}")
    require_writable(path)
    if layout.suffix == ".cnf" and not is_yes_or_no(instance):
        flags = " or ".join(f"--{name}" for name in instance.options) or "`reduce` can"
        raise InputError(
            f"a .cnf file holds only a yes-or-no question; ask one ({flags}), or write .wcnf"
        )
    chosen = find_formulation(instance.problem, formulation, layout.suffix)
    _require_fit(chosen, instance, layout.suffix, max_size)
    try:
        file = model_file(built(chosen, instance, Budget(), max_size), layout)
    except UnsupportedError as error:
        raise type(error)(f"{chosen.name} {error}") from None
    write_text(path, file.text(comments(instance, chosen.name, file, blind=blind)))
    if not file.formulated.complete:
        warnings.warn(f"{chosen.name}: {INCOMPLETE}", SeqoptWarning, stacklevel=3)
    return file, chosen.name


def is_yes_or_no(instance: Instance) -> bool:
    return instance.target is not None or instance.plain_bound is not None


def model_file(formulated: Formulated, layout: Layout) -> ModelFile:
    if layout.suffix in LINEAR_SUFFIXES:
        return LinearFile(formulated, layout)
    return (OpbFile if layout.suffix == ".opb" else ClauseFile)(formulated, layout)


def comments(instance: Instance, formulation: str, file: ModelFile, *, blind: bool) -> list[str]:
    """The comments at the top of a model file: where it came from, and its known answer."""
    lines = [] if file.formulated.complete else [INCOMPLETE]
    if blind:
        return lines
    lines += [f"seqopt: {instance.problem}, {instance.summary()}", f"formulation: {formulation}"]
    if origin := instance.origin:
        parameters = ", ".join(f"{name} = {value}" for name, value in origin.parameters.items())
        lines += [f"family: {origin.family} ({parameters})", f"seed: {origin.seed}"]
    if known := instance.known:
        value = "" if known.objective is None else f", objective {shown(known.objective)}"
        reason = f" ({known.reason})" if known.reason else ""
        lines.append(f"known answer: {known.status}{value}{reason}")
        is_definite = known.objective is not None or known.status == "infeasible"
        if is_definite and file.formulated.complete:
            lines.append(f"for this file: {file.right_answer(known.status, known.objective)}")
    return lines


def formulations_for(problem: str, suffix: str) -> dict[str, Formulation]:
    """The problem's formulations that the format can hold, with the linear ones first."""
    beyond = "native" if suffix in LINEAR_SUFFIXES else "continuous"
    fitting = (each for each in formulations_of(problem) if beyond not in each.needs)
    return {f.name: f for f in sorted(fitting, key=lambda f: "native" in f.needs)}


def find_formulation(problem: str, name: str | None, suffix: str) -> Formulation:
    if not (fitting := formulations_for(problem, suffix)):
        raise InputError(f"{problem} has no formulation that a {suffix} file can hold")
    stem = next(iter(fitting)) if name is None else name.partition("@")[0]
    if stem in fitting:
        return fitting[stem]
    is_known = any(each.name == stem for each in formulations_of(problem))
    cause = f"uses what a {suffix} file cannot hold" if is_known else "is no formulation"
    raise InputError(f"{stem!r} {cause}; for {problem}, export {' or '.join(fitting)}")


def _require_fit(
    chosen: Formulation, instance: Instance, suffix: str, max_size: float | None
) -> None:
    """Refuse too large an instance, with advice that names only what can be exported."""
    fitting = formulations_for(instance.problem, suffix)
    methods = {name: replace(on_every_backend(f)[0], name=name) for name, f in fitting.items()}
    if error := misfit(methods[chosen.name], instance, max_size):
        raise with_advice(chosen.name, instance, error, methods.values())
