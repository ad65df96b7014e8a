"""Solving an LP for its multipliers, inside a HiGHS worker."""

from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.values.codes import Array
from seqopt.solvers.backends.task import Task


def row_multipliers(
    form: StandardForm, deadline: float, threads: int, send: object
) -> Array | None:
    """The LP's optimal multipliers, if it has any. As a worker's job it gets `send`, unused."""
    from seqopt.solvers.backends.highs import multipliers

    return multipliers(Task(form, deadline, threads, 0, {}, False, _ignore, _ignore, _ignore))


def _ignore(*_: object) -> None:
    pass
