"""`export`: a formulation as an LP or MPS file."""

import shutil
from os import PathLike
from pathlib import Path

from seqopt.formulations.formulation import Formulation
from seqopt.instances.base import Instance, require_instance
from seqopt.instances.budget import Budget
from seqopt.instances.errors import InputError
from seqopt.instances.files.output import require_writable, whole_file
from seqopt.instances.result import ModelSize
from seqopt.solvers.backends.table import BACKENDS
from seqopt.solvers.on_backend import on_every_backend
from seqopt.solvers.table import entries, require_fit
from seqopt.solvers.workers.export_job import ExportJob
from seqopt.solvers.workers.pool import borrow


def export(
    instance: Instance,
    formulation: str,
    path: str | PathLike[str],
    *,
    minimize: bool = False,
    max_size: float | None = None,
) -> ModelSize:
    """Write a linear formulation to a .lp or .mps file.

    `minimize` negates a maximised objective, for MPS readers that do not know OBJSENSE.
    """
    require_instance(instance)
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"{path}: the name of a model file must end in .lp or .mps")
    require_writable(path)
    chosen = _linear_formulation(instance.problem, formulation.partition("@")[0])
    require_fit(on_every_backend(chosen)[0], instance, max_size)
    budget = Budget()
    build = chosen.builder(instance, budget, max_size)
    with borrow(BACKENDS["pulp"]) as worker:
        worker.await_start(budget)
        worker.choose_log(None)
        draft = worker.scratch / f"model{suffix}"
        job = ExportJob(build, str(draft), minimize)
        size = worker.perform(job, budget, lambda kind, value: None)
        with draft.open("rb") as source, whole_file(path) as target:
            shutil.copyfileobj(source, target)
        draft.unlink()
    return size


def _linear_formulation(problem: str, name: str) -> Formulation:
    known = {entry.name: entry for entry in entries(problem) if isinstance(entry, Formulation)}
    linear = linear_formulations(problem)
    if name in linear:
        return known[name]
    cause = "uses constraints that LP and MPS cannot hold" if name in known else "is no formulation"
    raise InputError(f"{name!r} {cause}; for {problem}, export {' or '.join(linear)}")


def linear_formulations(problem: str) -> list[str]:
    return [
        e.name for e in entries(problem) if isinstance(e, Formulation) and "native" not in e.needs
    ]
