"""The suite file: what to run, and within which limits."""

import math
import re
import tomllib
from itertools import product
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from seqopt.instances.core.problem import PROBLEMS
from seqopt.instances.files.syntax import likely_cause
from seqopt.instances.files.text import read_text
from seqopt.instances.values.document import Document, Record, bytes_in
from seqopt.runtime.errors import InputError

MOST_RUNS = 2_000_000  # a round cap against a mistyped grid: the whole plan is held in memory


def as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


Seeds = Annotated[list[Annotated[int, Field(ge=0)]], BeforeValidator(as_list), Field(min_length=1)]
Names = Annotated[list[str], BeforeValidator(as_list)]


class MethodChoice(Record):
    """A method with options. A bare name will do; a formulation's stands for all its back ends.

    With a `command`, the method is that program, as for `register_command`. Lists in `params`
    span a grid.
    """

    # The other keys are the method's own options.
    model_config = ConfigDict(extra="allow")

    name: str
    label: str | None = None
    command: str | None = None
    formulation: str | None = None
    params: dict[str, Any] = Field(default_factory=dict)
    max_size: float | None = Field(default=None, gt=0)

    def grid(self) -> list[dict[str, Any]]:
        """Each combination of the solver's parameters."""
        values = [as_list(given) for given in self.params.values()]
        if not 0 < math.prod(map(len, values)) <= MOST_RUNS:
            raise InputError(f"{self.name}: params must have 1 to {MOST_RUNS:,} combinations")
        return [dict(zip(self.params, point, strict=True)) for point in product(*values)]


def _choices(methods: Any) -> list[Any]:
    return [{"name": method} if isinstance(method, str) else method for method in as_list(methods)]


class Settings(Record):
    """Methods and limits, given for the whole suite and again for any group that differs."""

    methods: Annotated[list[MethodChoice], BeforeValidator(_choices)] = Field(default_factory=list)
    time_limit: float = Field(default=60, gt=0)
    memory_limit: Annotated[int, BeforeValidator(bytes_in)] | None = None
    threads: int = Field(default=1, ge=1)
    seeds: Seeds = Field(default_factory=lambda: [0])
    repeats: int = Field(default=1, ge=1)
    warm_up: bool = True
    certify: bool = False


class Group(Settings):
    """Instances from files or from a family. Lists in `parameters` and `options` span a grid."""

    name: str | None = None
    # The files of an inner list form one instance.
    files: Annotated[list[str | list[str]], BeforeValidator(as_list)] = Field(default_factory=list)
    family: str | None = None
    parameters: dict[str, Any] = Field(default_factory=dict)
    instance_seeds: Seeds = Field(default_factory=lambda: [0])
    problem: str | None = None
    options: dict[str, Any] = Field(default_factory=dict)
    optimise: bool = False
    size: str | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.files) == bool(self.family):
            raise ValueError("give either files or a family")
        if self.files and self.model_fields_set & {"parameters", "instance_seeds"}:
            raise ValueError("parameters and instance_seeds go with a family, not with files")
        return self


class Suite(Settings, Document):
    name: str | None = None
    plugins: Names = Field(default_factory=list)
    instances: list[Group] = Field(min_length=1)

    def settings_of(self, group: Group) -> Settings:
        own = group.model_fields_set & Settings.model_fields.keys()
        return self.model_copy(update={name: getattr(group, name) for name in own})


def shipped_suites() -> dict[str, Path]:
    return {path.stem: path for problem in PROBLEMS.values() for path in problem.suites}


def read_suite(name: str | PathLike[str]) -> tuple[Suite, Path]:
    """The suite in a file, or a shipped one by name, and where it lies."""
    path = Path(name)
    if not path.exists() and not path.suffix:
        if str(name) not in (shipped := shipped_suites()):
            raise InputError(f"no suite {name}; give a .toml file, or one of {', '.join(shipped)}")
        path = shipped[str(name)]
    text = read_text(path).text
    try:
        return Suite(**tomllib.loads(text)), path
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        remark = likely_cause(text, int(place[1])) if place else ""
        raise InputError(f"{path}: {error}{remark}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
