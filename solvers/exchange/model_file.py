"""A formulation as the text of a file, and the way back from a solver's answer about it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from os import PathLike
from typing import Any

from seqopt.formulations.core.model import Formulated
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.core.result import Status
from seqopt.instances.values.codes import Array
from seqopt.instances.values.numbers import Number
from seqopt.instances.values.output import format_suffix
from seqopt.runtime.errors import InputError, InvalidSolutionError
from seqopt.solvers.engine.run import Run
from seqopt.solvers.exchange.answer import Answer

LINEAR_SUFFIXES = (".lp", ".mps")
BOOLEAN_SUFFIXES = (".cnf", ".wcnf", ".opb")


def require_model_suffix(path: str | PathLike[str]) -> None:
    if format_suffix(path) not in (suffixes := LINEAR_SUFFIXES + BOOLEAN_SUFFIXES):
        raise InputError(f"{path}: the name of a model file must end in {', '.join(suffixes)}")


@dataclass(frozen=True)
class Layout:
    """How a model is written.

    `weight` multiplies the costs of a WCNF or OPB file. A CNF file with `most_cost` asks for a
    solution whose cost, in the model's terms, is at most that.
    """

    suffix: str
    minimize: bool = False
    old_wcnf: bool = False
    opb_2024: bool = False
    weight: int = 1
    most_cost: int | None = None


class ModelFile(ABC):
    """A model in one file format. `form` is the model that the file's variables belong to."""

    form: StandardForm
    comment_mark: str

    def __init__(self, formulated: Formulated, layout: Layout) -> None:
        self.formulated, self.layout = formulated, layout

    @property
    @abstractmethod
    def body(self) -> str:
        """The file without our comments."""

    @abstractmethod
    def size(self) -> str:
        """The file's size in words, such as "12 variables, 30 clauses"."""

    @abstractmethod
    def read(self, output: str, log: str = "") -> Answer:
        """A solver's answer about this file."""

    @abstractmethod
    def point(self, answer: Answer) -> Array:
        """The form's variables in an answer with a solution, once it agrees with the file."""

    @abstractmethod
    def right_answer(self, status: Status, objective: Number | None) -> str:
        """What a solver should say about the file, given the answer to the instance."""

    def explanations(self) -> list[str]:
        """Comments that say how to read the file."""
        return []

    def text(self, comments: list[str]) -> str:
        """The whole file: these comments, the explanations and the body."""
        lines = (line for text in [*comments, *self.explanations()] for line in text.splitlines())
        # Some readers take only ASCII, and only short lines.
        plain = (line.encode("ascii", "backslashreplace").decode()[:240] for line in lines)
        return "".join(f"{self.comment_mark} {line}\n" for line in plain) + self.body

    def objective_at(self, cost: float) -> Fraction:
        """The problem's objective where the form has this cost."""
        return self.form.objective_bound(cost, exact=True) / self.formulated.scale

    def report(self, answer: Answer, run: Run) -> int | None:
        """Hand the run the answer's solution and claims. Returns the solution's rounded cost."""
        cost = None
        if answer.values is not None:
            point = self.point(answer)
            cost = float(self.form.cost @ point)
            run.offer(self._decoded(point))
        if answer.is_claim and answer.doubt:
            run.note(f'the solver\'s "{answer.status}" is no proof: {answer.doubt}')
        elif not self.formulated.complete:
            pass  # it may lack the best solution, or all of them
        elif answer.status == "infeasible" and self.layout.most_cost is not None:
            run.prove_rounded(self.objective_at(self.layout.most_cost + 1))
        elif answer.status == "infeasible":
            run.prove_infeasible()
        elif answer.status == "optimal" and cost is not None and self.has_objective:
            run.prove_rounded(self.proved_by_optimum(cost))
        return None if cost is None else round(cost)

    @property
    def has_objective(self) -> bool:
        return self.form.model.maximizes is not None and self.layout.suffix != ".cnf"

    def proved_by_optimum(self, cost: float) -> Fraction:
        """The bound on the problem's objective that follows if this cost is optimal."""
        return self.objective_at(cost)

    def _decoded(self, point: Array) -> Any:
        try:
            return self.formulated.decode(point)
        except Exception as error:
            raise InvalidSolutionError(f"cannot decode the solution: {error}") from None
