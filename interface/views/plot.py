"""`plot`: a result as a picture."""

from os import PathLike
from typing import TYPE_CHECKING

from seqopt.instances.core.instance import Instance
from seqopt.instances.core.problem import find_problem
from seqopt.instances.core.result import Result
from seqopt.instances.files.pictures import drawing
from seqopt.instances.values.numbers import shown
from seqopt.runtime.errors import InputError
from seqopt.solvers.checking.contradictions import require_same_problem

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def plot(instance: Instance, result: Result, path: str | PathLike[str] | None = None) -> "Figure":
    """Draw a result's solution, and save the picture if `path` (.png, .svg, .pdf) is given."""
    require_same_problem(instance, result)
    if (draw := find_problem(instance.problem).draw) is None:
        raise InputError(f"{instance.problem} has no plot")
    if result.solution is None:
        raise InputError(f"the result is {result.status}, so there is no solution to draw")
    solution, objective = instance.checked(result.solution)
    with drawing(path) as figure:
        draw(instance, solution, figure)
        figure.suptitle(
            f"{instance.problem}: {shown(objective)} ({result.status}, {result.method})\n"
            f"{instance.summary()}"
        )
    return figure
