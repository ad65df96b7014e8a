"""The result document, the same for every problem and method."""

import html
from typing import Any, ClassVar, Generic, Literal, Protocol, Self, cast

from pydantic import (
    ConfigDict,
    Field,
    JsonValue,
    ValidationInfo,
    field_validator,
    model_serializer,
    model_validator,
)
from typing_extensions import TypeAliasType, TypeVar

from seqopt.instances.core.problem import PROBLEMS, find_problem, problem_type
from seqopt.instances.values.document import Document, Record
from seqopt.instances.values.numbers import Value, exact, is_decimal, shown
from seqopt.instances.values.option import Option
from seqopt.runtime.counts import counted

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
SolutionT = TypeVar("SolutionT", covariant=True, default=Any)


class _DeclaresSolution(Protocol[SolutionT]):  # type: ignore[misc]  # nothing assigns to it
    solution_type: ClassVar[type[SolutionT]]


class _AssignsSolution(Protocol[SolutionT]):
    @property
    def solution_type(self) -> type[SolutionT]: ...


# An `Instance` with this solution type. Pyright tells an annotated `solution_type` from a bare one.
InstanceOf = TypeAliasType(
    "InstanceOf",
    _DeclaresSolution[SolutionT] | _AssignsSolution[SolutionT],
    type_params=(SolutionT,),
)


class Timings(Record):
    """Seconds of wall time. `solve` includes checking the witness; `startup` is the worker's."""

    build: float = 0.0
    compile: float = 0.0
    solve: float = 0.0
    startup: float = 0.0
    total: float = 0.0


class ModelSize(Record):
    """The size of a formulation as declared, before any presolve."""

    variables: int
    constraints: int
    nonzeros: int

    def summary(self) -> str:
        return f"{counted(self.variables, 'variable')}, {counted(self.constraints, 'constraint')}"


class Search(Record):
    """A solver's statistics. For CP-SAT, `nodes` are its branches."""

    nodes: int | None = None
    iterations: int | None = None
    presolved_variables: int | None = None
    presolved_constraints: int | None = None


class Certified(Record):
    """What a certificate proves, by the checker's own account. In a file it is only a claim."""

    kind: str
    status: Status
    bound: Value | None

    def summary(self, target: int | None = None) -> str:
        """What is certified, in words. `target` is that of a yes-or-no question."""
        what = f"the {'optimum' if self.status == 'optimal' else 'bound'} {shown(self.bound)}"
        if self.status == "infeasible":
            what = 'the answer "no solution"'
        elif self.status == "feasible" and target is not None:
            what = f'the answer "{target} can be reached", and {what}'
        return f'{what}, by a certificate of the kind "{self.kind}"'


class ExactDuals(Record):
    """The bound that exact duals prove for a formulation's model; None if it has no solution."""

    formulation: str
    bound: Value | None

    def summary(self) -> str:
        what = "no solution" if self.bound is None else f"the bound {shown(self.bound)}"
        return (
            f"the {self.formulation} model has {what}; that rests on the formulation and what it "
            "is built on, but not on the solver or its tolerances"
        )


# Seconds of building and solving, and the objective and the bound at that time.
Trace = list[tuple[float, float | None, float | None]]


def _shortened(text: str, most: int = 240) -> str:
    return text if len(text) <= most else text[:most] + "…"


def _summary_of(checked: object) -> str | None:
    return checked.summary() if isinstance(checked, Certified | ExactDuals) else None


def _is_empty(value: Any) -> bool:
    return not value


class Result(Document, Generic[SolutionT]):
    """What one method found out about one instance.

    A problem may add fields of its own, such as `alignment_distance`. For others they are None.
    """

    # Other people's solvers may add fields of their own, and those survive a round trip.
    model_config = ConfigDict(extra="allow")

    problem: str
    method: str = "external"
    # The instance's own options, such as k, that the status and the bound refer to.
    question: dict[str, JsonValue] = Field(default_factory=dict, exclude_if=_is_empty)
    status: Status
    objective: Value | None = None
    bound: Value | None = None
    # Where a JSON number cannot hold them: "objective" and "bound" as text such as "7/3".
    fractions: dict[str, str] = Field(default_factory=dict, exclude_if=_is_empty)
    solution: SolutionT | None = None
    certified: Certified | None = Field(default=None, exclude_if=_is_empty)
    exact_duals: ExactDuals | None = Field(default=None, exclude_if=_is_empty)
    timings: Timings = Field(default_factory=Timings)
    # Some kernel ran as plain Python, so the timings say nothing about its compiled speed.
    uncompiled: bool = Field(default=False, exclude_if=_is_empty)
    model_size: ModelSize | None = None
    search: Search | None = Field(default=None, exclude_if=_is_empty)
    trace: Trace = Field(default_factory=list, exclude_if=_is_empty, repr=False)
    params: dict[str, JsonValue] = Field(default_factory=dict, exclude_if=_is_empty)
    seed: int | None = None
    threads: int | None = None
    time_limit: float | None = None
    versions: dict[str, str] = Field(default_factory=dict)
    notes: list[str] = Field(default_factory=list)

    @model_validator(mode="after")
    def _keep_fractions(self) -> Self:
        for name in ("objective", "bound"):
            if (value := getattr(self, name)) is None:
                continue
            precise = exact(self.fractions[name]) if name in self.fractions else None
            if precise is not None and float(precise) == float(value):
                self.__dict__[name] = precise
            elif not is_decimal(value):
                self.fractions[name] = str(value)
        return self

    @model_validator(mode="after")
    def _check_problems_fields(self) -> Self:
        extra = self.model_extra or {}
        for field in find_problem(self.problem).result_fields:
            if (value := extra.pop(field.name, None)) is not None:
                extra[field.name] = Option(field.name, field.kind).accept(value)
        return self

    @model_serializer(mode="wrap")
    def _leave_out_empty_extras(self, serialize: Any) -> Any:
        empty = {name for name, value in (self.model_extra or {}).items() if value is None}
        return {name: value for name, value in serialize(self).items() if name not in empty}

    def __getattr__(self, name: str) -> Any:
        try:
            return super().__getattr__(name)  # type: ignore[misc]
        except AttributeError:
            declared = (field.name for p in PROBLEMS.values() for field in p.result_fields)
            if name.startswith("_") or name not in declared:
                raise
            return None

    @field_validator(
        "search", "trace", "params", "uncompiled", "certified", "exact_duals", mode="wrap"
    )
    @classmethod
    def _ours_or_anyones(cls, value: Any, validate: Any) -> Any:
        """Other solvers' results may use these names in their own way, and keep what they have."""
        try:
            return validate(value)
        except ValueError:
            return value

    @field_validator("problem")
    @classmethod
    def _known_problem(cls, name: str) -> str:
        problem_type(name)
        return name

    @field_validator("solution")
    @classmethod
    def _typed_by_problem(cls, solution: Any, info: ValidationInfo) -> Any:
        if solution is None or "problem" not in info.data:
            return solution
        kind = problem_type(info.data["problem"]).solution_type
        is_ready = isinstance(solution, Record) or len(kind.model_fields) == 1
        return kind.of(solution) if is_ready else kind.model_validate(solution)

    def _repr_html_(self) -> str:
        size, solution = self.model_size, cast(Any, self.solution)
        own_fields = find_problem(self.problem).result_fields
        fields = {
            "problem": self.problem,
            "method": self.method,
            "status": self.status,
            "objective": self.objective,
            "bound": self.bound,
            **{field.name.replace("_", " "): getattr(self, field.name) for field in own_fields},
            "certified": _summary_of(self.certified),
            "exact duals": _summary_of(self.exact_duals),
            "model": size and size.summary(),
            "time": f"{self.timings.build + self.timings.solve:.3f} s",
            "notes": "; ".join(self.notes) or None,
            **({} if solution is None else solution.model_dump()),
        }
        texts = {name: shown(value) for name, value in fields.items() if value is not None}
        rows = (
            f"<tr><th>{name}</th><td style='text-align:left'>"
            f"{html.escape(_shortened(text))}</td></tr>"
            for name, text in texts.items()
        )
        return f"<table>{''.join(rows)}</table>"
