"""DIMACS CNF, WCNF and OPB files."""

import re
from abc import abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from seqopt.formulations.core.conditioning import conditioned
from seqopt.formulations.core.model import Formulated
from seqopt.formulations.core.pseudo_boolean import Constraint, PseudoBoolean
from seqopt.formulations.core.standard_form import StandardForm
from seqopt.instances.core.result import Status
from seqopt.instances.values.codes import Array
from seqopt.instances.values.numbers import Number, exact, shown
from seqopt.runtime.counts import counted
from seqopt.runtime.errors import InvalidSolutionError, UnsupportedError
from seqopt.solvers.backends.clauses import Clauses, Penalties
from seqopt.solvers.exchange.answer import Answer, OtherModelError
from seqopt.solvers.exchange.boolean_output import read_boolean_output
from seqopt.solvers.exchange.model_file import Layout, ModelFile

ANOTHER_MODEL = "is the solver wrong, or the output that of another model?"
ALWAYS_TRUE = "+1 x1 >= 0 ;"


class BooleanFile(ModelFile):
    """A model over Booleans. The file's cost is `layout.weight` · (form's cost - `constant`)."""

    def __init__(self, formulated: Formulated, layout: Layout) -> None:
        super().__init__(formulated, layout)
        declared = StandardForm(formulated.model)
        if "continuous" in declared.needs:
            raise UnsupportedError(
                f"has fractional numbers, which a {layout.suffix} file cannot hold"
            )
        self.form = conditioned(declared, exact=True)
        self.model = PseudoBoolean(self.form)
        self.constraints = list(self.model.constraints)
        if layout.most_cost is not None:
            self.constraints.append(self.model.cost_at_most(layout.most_cost))
        self.constant = self.model.constant

    def read(self, output: str, log: str = "") -> Answer:
        return read_boolean_output(output, log, self.count, self.used, self.layout.suffix)

    @property
    def count(self) -> int:
        """The number of variables in the file."""
        return max(self.model.count, 1)

    @property
    @abstractmethod
    def used(self) -> Sequence[int]:
        """The variables that a solver learns of, in the order in which it does."""

    def point(self, answer: Answer) -> Array:
        truth = np.zeros(max(self.count, self.model.count), np.bool_)
        truth[[int(name) - 1 for name, value in (answer.values or {}).items() if value]] = True
        self.require_satisfied(truth.tolist())
        point = self.model.point(truth)
        cost = self.layout.weight * (round(self.form.cost @ point) - self.constant)
        if self.has_objective and answer.objective not in (None, cost):
            raise InvalidSolutionError(f"it gives the cost {answer.objective}, but it is {cost}")
        return point

    def require_satisfied(self, truth: list[bool]) -> None:
        for number, (variables, weights, bound, equal) in enumerate(self.constraints, 1):
            total = sum(w for v, w in zip(variables, weights, strict=True) if truth[v - 1])
            if total > bound or (equal and total < bound):
                raise InvalidSolutionError(
                    f"its solution breaks constraint {number}; {ANOTHER_MODEL}"
                )

    def right_answer(self, status: Status, objective: Number | None) -> str:
        cost = None if objective is None else self._cost_of(objective)
        if (most := self.layout.most_cost) is not None and cost is not None and cost > most:
            return "s UNSATISFIABLE" if status == "optimal" else "not known"
        if cost is None or not self.has_objective:
            return "s UNSATISFIABLE" if status == "infeasible" else "s SATISFIABLE"
        in_file = self.layout.weight * (cost - self.constant)
        return (
            f"s OPTIMUM FOUND, o {in_file}"
            if status == "optimal"
            else f"a cost of at most {in_file}"
        )

    def explanations(self) -> list[str]:
        lines = []
        if self.layout.most_cost is not None:
            lines.append(f"asks for a model cost of at most {self.layout.most_cost}")
        if self.layout.weight != 1:
            lines.append(f"costs are multiplied by {self.layout.weight}")
        if self.has_objective:
            start = self.objective_at(self.constant)
            slope = (self.objective_at(self.constant + 1) - start) / self.layout.weight
            factor = "" if abs(slope) == 1 else f"{abs(slope)} * "
            sign = "+" if slope > 0 else "-"
            lines.append(f"the problem's objective is {shown(exact(start))} {sign} {factor}cost")
        return lines

    def _cost_of(self, objective: Number) -> int:
        form = self.form
        scaled = objective * self.formulated.scale - Fraction(form.offset)
        return round(scaled * form.sign / Fraction(form.cost_unit))


class OpbFile(BooleanFile):
    comment_mark = "*"

    @cached_property
    def body(self) -> str:
        weight = self.layout.weight
        terms = " ".join(f"{weight * cost:+} x{v}" for v, cost in self.model.cost.items())
        objective = f"min: {terms} ;\n" if terms else ""
        # Some readers refuse a file with no constraint.
        return objective + ("".join(map(_opb_line, self.constraints)) or f"{ALWAYS_TRUE}\n")

    def text(self, comments: list[str]) -> str:
        return self._header() + super().text(comments)

    def _header(self) -> str:
        """The first line, with two more fields if it is for the competitions since 2024.

        They are not the default, because clasp 3.3 refuses them.
        `intsize` is the number of bits in the greatest sum of the absolute numbers on one line.
        """
        counts = f"* #variable= {self.count} #constraint= {self._constraint_count}"
        if not self.layout.opb_2024:
            return f"{counts}\n"
        numbers = (re.findall(r"(?<![x\d])\d+", line) for line in self.body.splitlines())
        bits = max(sum(map(int, line)) for line in numbers).bit_length()
        return f"{counts} #equal= {self.body.count(' = ')} intsize= {bits}\n"

    def explanations(self) -> list[str]:
        advice = "for the first line of the competitions since 2024, export with --opb-2024"
        return super().explanations() + ([] if self.layout.opb_2024 else [advice])

    @cached_property
    def used(self) -> Sequence[int]:
        return list(dict.fromkeys(map(int, re.findall(r"x(\d+)", self.body))))

    @property
    def _constraint_count(self) -> int:
        return max(len(self.constraints), 1)

    def size(self) -> str:
        return f"{counted(self.count, 'variable')}, {counted(self._constraint_count, 'constraint')}"


class ClauseFile(BooleanFile):
    comment_mark = "c"

    def __init__(self, formulated: Formulated, layout: Layout) -> None:
        super().__init__(formulated, layout)
        self.clauses = Clauses(self.model.count, self.constraints)
        penalties = Penalties.of(self.model)
        self.constant = penalties.constant
        self.soft = {} if layout.suffix == ".cnf" else penalties.weight_of

    @cached_property
    def count(self) -> int:
        if self.layout.suffix == ".cnf" or self.layout.old_wcnf:
            return self.clauses.count
        # This form declares no count, so solvers know only the variables that occur.
        return len(self.used)

    @cached_property
    def used(self) -> Sequence[int]:
        literals = (literal for clause in [*self.clauses.hard, self.soft] for literal in clause)
        return range(1, max(map(abs, literals), default=0) + 1)

    @cached_property
    def body(self) -> str:
        hard, weight = self.clauses.hard, self.layout.weight
        if self.layout.suffix == ".cnf":
            head, mark = f"p cnf {self.count} {len(hard)}\n", ""
        elif self.layout.old_wcnf:
            top = weight * sum(self.soft.values()) + 1
            head, mark = f"p wcnf {self.count} {len(hard) + len(self.soft)} {top}\n", f"{top} "
        else:
            head, mark = "", "h "
        lines = [mark + " ".join(map(str, [*clause, 0])) + "\n" for clause in hard]
        lines += [f"{weight * cost} {literal} 0\n" for literal, cost in self.soft.items()]
        return head + "".join(lines)

    def size(self) -> str:
        clauses = len(self.clauses.hard) + len(self.soft)
        return f"{counted(self.count, 'variable')}, {counted(clauses, 'clause')}"

    def read(self, output: str, log: str = "") -> Answer:
        # Many solvers echo the file's header, which shows even what a "no" was about.
        ours = self.body.partition("\n")[0].split()[:4]
        echoed = re.search(r"^c .*\b(p w?cnf \d+ \d+)", output, re.MULTILINE)
        if echoed and echoed[1].split() != ours:
            raise OtherModelError(f"it read '{echoed[1]}', and the model has {self.size()}")
        return super().read(output, log)

    def require_satisfied(self, truth: list[bool]) -> None:
        true = {number if value else -number for number, value in enumerate(truth, 1)}
        for number, clause in enumerate(self.clauses.hard, 1):
            if true.isdisjoint(clause):
                raise InvalidSolutionError(f"its solution breaks clause {number}; {ANOTHER_MODEL}")


def _opb_line(constraint: Constraint) -> str:
    """A constraint in OPB, which has only >= and =, and needs at least one term."""
    variables, weights, bound, equal = constraint
    if not variables:
        return "+1 x1 >= 2 ;\n" if bound < 0 or (equal and bound) else f"{ALWAYS_TRUE}\n"
    sign = 1 if equal else -1
    terms = " ".join(f"{sign * w:+} x{v}" for v, w in zip(variables, weights, strict=True))
    return f"{terms} {'=' if equal else '>='} {sign * bound} ;\n"
