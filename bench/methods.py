"""The methods that a suite's choices stand for, each as some fields of a `Job`."""

import os
import shlex
from collections.abc import Iterable, Iterator
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from seqopt.bench.identity import programs_digest
from seqopt.bench.job import CERTIFY, COMMAND
from seqopt.bench.reach import reach_digest
from seqopt.bench.suite import MethodChoice, Settings, as_list
from seqopt.formulations.core.formulation import Formulation
from seqopt.instances.core.instance import Instance
from seqopt.instances.core.problem import PROBLEMS
from seqopt.instances.core.registry import BUILT_IN, INSTALLED
from seqopt.instances.core.siblings import SourceFile
from seqopt.runtime.errors import InputError
from seqopt.solvers.engine.choosing import SOLVER
from seqopt.solvers.engine.method import Method
from seqopt.solvers.engine.solve import parameters_for
from seqopt.solvers.engine.table import METHODS, authors_of, choose_methods, entries, find_tuned
from seqopt.solvers.exchange.process import split_command
from seqopt.solvers.own.outside import register_command
from seqopt.solvers.own.register import unregister


class Plugins(NamedTuple):
    """The plugins' files, their registry authors, and the suite's folder."""

    files: tuple[SourceFile, ...]
    authors: set[str]
    folder: Path


Fields = dict[str, Any]


def labelled_methods(instance: Instance, settings: Settings, plugins: Plugins) -> dict[str, Fields]:
    """The job fields of each method, by label. By default, all that a runner can load."""
    everything = (MethodChoice(name=m.name) for m in choose_methods(instance.problem, None))
    labelled: dict[str, Fields] = {}
    expanded: Iterable[tuple[str, Fields]]
    for choice in settings.methods or everything:
        if choice.command is None and choice.formulation is None:
            expanded = _of_name(instance, choice, plugins, insist=bool(settings.methods))
        else:
            expanded = [_of_command(instance, choice, plugins)]
        for label, fields in expanded:
            if choice.max_size is not None:
                fields["options"]["max_size"] = choice.max_size
            if not settings.warm_up:
                fields["options"]["cold"] = True
            if settings.certify:
                fields["options"][CERTIFY] = True
            if labelled.setdefault(label, fields) != fields:
                raise InputError(f"two methods have the label {label!r}")
    return labelled


def _of_name(
    instance: Instance, choice: MethodChoice, plugins: Plugins, *, insist: bool
) -> Iterator[tuple[str, Fields]]:
    problem = instance.problem
    for named, params in product(choose_methods(problem, [choice.name]), choice.grid()):
        method, own, complaint = find_tuned(problem, named.name, choice.model_extra or {})
        if complaint:
            raise InputError(complaint)
        authors = (authors_of(problem, method.name) | _authors_of_sources(instance)) - {INSTALLED}
        if missing := authors - plugins.authors:
            if insist or PROBLEMS.author(problem) in missing:
                what = f"{method.name} for {problem}"
                raise InputError(f"{what} must be registered by a file listed under plugins")
            continue
        options = dict(sorted(own.items()))
        label = _label(choice, method, options, params)
        if params:
            options["params"] = parameters_for(method, params)
        if method.command:
            options["programs"] = programs_digest(method.command)
        backend = method.backend.name if method.backend else None
        fields: Fields = {"method": method.name, "options": options, "backend": backend}
        if authors:
            reach = _reach(problem, method.name, plugins)
            fields |= {"plugins": plugins.files, "reach": reach, "folder": os.getcwd()}
        yield label, {"plugins": ()} | fields


def _of_command(instance: Instance, choice: MethodChoice, plugins: Plugins) -> tuple[str, Fields]:
    if choice.command is None or choice.model_extra or choice.params:
        raise InputError(f"{choice.name}: a command takes a formulation, and no other option")
    # The runners work elsewhere, so files beside the suite get their full names.
    beside = [(word, (plugins.folder / word).absolute()) for word in split_command(choice.command)]
    words = [str(path) if os.path.isfile(path) else word for word, path in beside]
    # A trial registration shows any mistake before the runs start.
    register_command(instance.problem, COMMAND, words, formulation=choice.formulation)
    unregister(instance.problem, COMMAND)
    options = {
        "command": shlex.join(words),
        "formulation": choice.formulation,
        "programs": programs_digest(words),
    }
    fields = {"method": COMMAND, "options": options, "backend": None, "plugins": plugins.files}
    # Without a formulation, it may be given any of those that `solver` chooses from.
    reach = _reach(instance.problem, choice.formulation or SOLVER, plugins)
    return choice.label or choice.name, fields | {"reach": reach}


def _reach(problem: str, method: str, plugins: Plugins) -> str:
    """The hash of the plugins' code that can change this method's runs; empty if none can."""
    if not authors_of(problem, method) & plugins.authors:
        return ""
    stem, _, backend = method.partition("@")
    names = {stem, backend}
    if (problem, stem) not in METHODS:  # a default, which chooses among the others
        names |= {e.name for e in entries(problem) if stem != SOLVER or isinstance(e, Formulation)}
    return reach_digest(plugins.files, frozenset(names))


def _authors_of_sources(instance: Instance) -> set[str]:
    """The plugins that define the problems from which this instance was reduced."""
    if instance.reduced_from is None:
        return set()
    source = instance.reduced_from.instance
    return ({PROBLEMS.author(source.problem)} | _authors_of_sources(source)) - {BUILT_IN}


def _label(choice: MethodChoice, method: Method, own: Fields, params: Fields) -> str:
    """The method's name and options, or the given label with whatever varies under it."""
    name = method.name
    shown = own | choice.model_dump(include={"max_size"}, exclude_none=True) | params
    if choice.label is not None:
        _, at, backend = method.name.partition("@")
        name = choice.label if "@" in choice.name else choice.label + at + backend
        shown = {key: params[key] for key in params if len(as_list(choice.params[key])) > 1}
    values = (f"{k}={v:g}" if type(v) in (int, float) else f"{k}={v}" for k, v in shown.items())
    return " ".join([name, *values])
